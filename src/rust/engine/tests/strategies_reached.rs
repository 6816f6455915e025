//! Each kind of pattern reaches the strategy that is meant for it, as the trace shows.

use std::sync::Arc;

use rsregex_engine::{
    Admission, Change, Dialect, Event, Meter, Options, Regex, RegexSet, Stepping, Text, Trace,
    Tuning, Want, switchable,
};

const LINE: &str = "It was the best of times, and the worst of times, said Mr Holmes in 1859 ";

fn traced(pattern: &str, dialect: Dialect, trace: &Arc<Trace>) -> Regex {
    let tuning = Tuning { trace: Some(Arc::clone(trace)), ..Tuning::default() };
    let options = Options { dialect, ..Options::default() };
    Regex::new(pattern.as_bytes(), options).unwrap().with_tuning(tuning.into())
}

/// The trace of finding every match in so many copies of `haystack`, and the steps that it took.
fn search(
    pattern: &str,
    dialect: Dialect,
    want: Want,
    haystack: &str,
    copies: usize,
) -> (Vec<Event>, u64) {
    let trace = Arc::default();
    let regex = traced(pattern, dialect, &trace);
    let mut searcher = regex.searcher();
    let mut meter = Meter::default();
    for _ in 0..copies {
        let mut scan = searcher.scan(Text::from_utf8(haystack), want, &mut meter);
        scan.each(Stepping::Replace, |_, _| Ok(())).unwrap();
    }
    (trace.events(), meter.steps())
}

fn last_change(events: &[Event], strategy: &str) -> Option<Change> {
    events.iter().rfind(|event| event.strategy == strategy).map(|event| event.change)
}

#[test]
fn a_pattern_in_long_use_ends_with_its_strategy() {
    let words: Vec<String> =
        (0..900).map(|number| format!("{}{number}", &LINE[number % 60..][..4])).collect();
    let cases = [
        ("Holmes", "direct"),
        (r"^(\w+) (\w+)", "direct"),
        (r"\w+/\w+", "marks"),
        (r"\w+\s+worsted", "prefilter"),
        (r"(?<![a-z])[a-z]{4}(?![a-z])", "window"),
        (r"[a-z]+[0-9]*\s*$", "from_end"),
        (&words.join("|"), "word_list"),
        ("[a-z]+ [a-z]+ [a-z]{9}", "dfa"),
    ];
    for (pattern, strategy) in cases {
        let (events, _) = search(pattern, Dialect::Perl, Want::Span, LINE, 20_000);
        assert_eq!(
            last_change(&events, strategy),
            Some(Change::TakenUp),
            "{strategy}: {events:#?}"
        );
    }
}

#[test]
fn a_pattern_that_is_used_once_builds_nothing() {
    let (events, _) = search(r"\w+\s+Watson", Dialect::Perl, Want::Span, LINE, 1);
    assert_eq!(last_change(&events, "prefilter"), None);
    assert_eq!(last_change(&events, "dfa"), None);
    assert_eq!(last_change(&events, "from_end"), Some(Change::Declined));
}

#[test]
fn only_groups_that_could_lie_in_several_ways_are_placed_again() {
    let is_placed = |pattern, want| {
        last_change(&search(pattern, Dialect::Extended, want, LINE, 2).0, "posix").is_some()
    };
    assert!(is_placed("(t|ti)(imes|mes)", Want::Groups));
    assert!(!is_placed("(t|ti)(imes|mes)", Want::Span));
    assert!(!is_placed("(.*) of (.*)", Want::Groups));
}

#[test]
fn a_longest_match_that_has_stalled_the_backtracker_is_next_left_to_the_tagged_dfa() {
    let cases = [
        (r"\b(.+ )*", Want::Span, LINE.replace('e', "é") + "end"),
        (r".*(\S+ )+(Mr|ok)", Want::Groups, LINE.to_owned() + &LINE[..50].repeat(100)),
    ];
    for (pattern, want, haystack) in cases {
        let (_, steps) = search(pattern, Dialect::Extended, want, &haystack, 200);
        assert!(steps < 20 * 200 * haystack.len() as u64, "{pattern}: {steps} steps");
    }
}

#[test]
fn that_is_not_done_if_its_repeats_would_be_too_many_to_write_out() {
    let line = LINE.replace('e', "é") + "end";
    let (events, _) = search(r"\b(.+ )*|(a{30000}){400}", Dialect::Extended, Want::Span, &line, 3);
    assert_eq!(last_change(&events, "memo"), Some(Change::TakenUp));
    assert_eq!(last_change(&events, "posix"), None);
}

#[test]
fn a_search_that_no_filter_can_settle_memoises() {
    let (events, _) = search("(?:a|aa)*(?!a*$)", Dialect::Perl, Want::Span, &"a".repeat(200), 1);
    assert_eq!(last_change(&events, "memo"), Some(Change::TakenUp));
}

#[test]
fn a_dfa_with_too_many_states_is_given_up() {
    let mut rng = fastrand::Rng::with_seed(1);
    let haystack: String = (0..300_000).map(|_| if rng.bool() { 'a' } else { 'b' }).collect();
    let (events, _) = search(r"a[ab]{24}a\b", Dialect::Perl, Want::Span, &haystack, 1);
    assert!(events.iter().any(|event| event.strategy == "dfa" && event.change == Change::GivenUp));
}

#[test]
fn the_first_search_of_a_long_haystack_moves_on_while_it_runs() {
    let page = format!("<td>Part A</td>{}", "<td>some text</td><td>17 net</td>\n".repeat(20_000));
    for ending in [r"Net\s+total", r"[a-z]\d"] {
        let pattern = format!(r"(?si)<td[^>]*>.*?Part\s+A.*?</td>.*?<td[^>]*>.*?{ending}.*?</td>");
        let (events, steps) = search(&pattern, Dialect::Perl, Want::Existence, &page, 1);
        assert_eq!(last_change(&events, "memo"), None);
        assert!(steps < 3 * page.len() as u64, "{steps} steps: {events:#?}");
    }
}

#[test]
fn a_long_first_haystack_gets_the_prefilter_after_one_short_round() {
    let haystack = LINE.repeat(5000);
    let (_, steps) = search(r"\b\w+.*the timid", Dialect::Perl, Want::Existence, &haystack, 1);
    assert!(steps < haystack.len() as u64 / 10, "{steps} steps");
}

#[test]
fn a_run_with_no_closing_mark_is_read_once() {
    let haystack = "a < b ".repeat(20_000);
    let (events, steps) = search(r"<[^>]*>|\s+", Dialect::Perl, Want::Span, &haystack, 1);
    assert_eq!(last_change(&events, "memo"), None);
    assert!(steps < 20 * haystack.len() as u64, "{steps} steps");
}

#[test]
fn an_anchored_pattern_gets_no_prefilter_for_a_long_first_haystack() {
    let haystack = LINE.repeat(5000);
    let (events, _) = search(r"^(he|she) .*timid", Dialect::Perl, Want::Existence, &haystack, 1);
    assert_eq!(last_change(&events, "prefilter"), None);
}

#[test]
fn a_set_earns_its_index_and_a_dfa_for_what_that_cannot_tell_apart() {
    let strategies_of = |patterns: Vec<String>| {
        let trace = Arc::default();
        let set = RegexSet::new(
            patterns.iter().map(|pattern| traced(pattern, Dialect::Perl, &trace)).collect(),
        );
        let mut searcher = set.searcher();
        for _ in 0..5000 {
            searcher.matching(Text::from_utf8(LINE), &mut Meter::default(), |_| Ok(true)).unwrap();
        }
        ["set_index", "set_dfa"]
            .map(|name| last_change(&trace.events(), name) == Some(Change::TakenUp))
    };
    assert_eq!(strategies_of(vec!["cat".into(), "dog".into()]), [false, false]);
    assert_eq!(
        strategies_of((0..200).map(|number| format!(r"N{number}\s+times")).collect()),
        [true, false]
    );
    assert_eq!(
        strategies_of((5..60).map(|digits| format!("[0-9]{{{digits}}}[a-z]")).collect()),
        [true, true]
    );
}

#[test]
fn what_can_be_switched_off_is_then_never_taken_up() {
    let admissions = switchable().map(|name| (name.into(), Admission::Never)).collect();
    let trace = Arc::<Trace>::default();
    let tuning = Tuning { admissions, trace: Some(Arc::clone(&trace)), ..Tuning::default() };
    let regex =
        Regex::new(b"Holmes in 1860", Options::default()).unwrap().with_tuning(tuning.into());
    let haystack = LINE.repeat(5000);
    assert_eq!(
        regex.searcher().is_match(Text::from_utf8(&haystack), &mut Meter::default()),
        Ok(false)
    );
    let taken_up = trace.events().into_iter().filter(|event| event.change == Change::TakenUp);
    assert!(taken_up.map(|event| event.strategy).eq(["backtrack"]));
}
