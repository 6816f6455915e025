//! The guarantees on time, tested by counting steps.

use std::cell::Cell;

use rsregex_engine::{
    Dialect, Meter, Options, Regex, RegexSet, SearchError, Stepping, Template, Text, Want,
};

fn compile(pattern: &str, dialect: Dialect) -> Regex {
    Regex::new(pattern.as_bytes(), Options { dialect, ..Options::default() }).unwrap()
}

/// The steps taken to find all matches with their groups, and then to split.
fn steps(pattern: &str, dialect: Dialect, text: &str) -> u64 {
    let (regex, text, mut meter) =
        (compile(pattern, dialect), Text::from_utf8(text), Meter::new(1, &|| false));
    assert!(regex.is_linear(), "{pattern}");
    regex
        .searcher()
        .scan(text, Want::Groups, &mut meter)
        .each(Stepping::Replace, |_, _| Ok(()))
        .unwrap();
    regex.searcher().scan(text, Want::Span, &mut meter).split(|_| Ok(())).unwrap();
    meter.steps()
}

/// Each case is a pattern, a unit of text to repeat, and what comes last.
fn assert_linear(dialect: Dialect, cases: &[(&str, &str, &str)]) {
    for (pattern, unit, last) in cases {
        let [short, long] =
            [3_000, 30_000].map(|count| steps(pattern, dialect, &(unit.repeat(count) + last)));
        // Quadratic time would be a hundredfold. Trying out a strategy can double the steps once.
        assert!(
            long <= 20 * short + 100_000,
            "{pattern}: {short} steps, then {long} for ten times the text"
        );
    }
}

#[test]
fn nested_and_overlapping_repeats() {
    let cases = [
        (r"^(\w+\s?)*$", "a", "!"),
        ("(a*)*b", "a", ""),
        ("(a|aa)+$", "a", "!"),
        ("^(a|a?)+(b)", "a", "cb"),
        ("(.*)(.*)(.*)(.*)x", "é", "x"),
        (r"\s+$", " ", "b "),
        (r"(\w+)\s(\d)", "é", " a"),
        ("((a|ab)(b?))*(c*)", "ab", "c"),
        ("(a+?)+?(b|bc)", "a", "bc"),
        ("(a|a.*z)*", "a", ""),
        ("(a|ab)(.*)b(.*)(.*)(c|cc)", "ab", "cc"),
        ("(b|ba)[^c]*c", "b", ""),
        ("([ab])[^c]*c(d)", "a", "cxd"),
    ];
    for dialect in [Dialect::Extended, Dialect::Perl, Dialect::Icu] {
        assert_linear(dialect, &cases);
    }
}

#[test]
fn look_around_and_atomic_groups() {
    let cases = [
        ("^(?=a)(a+)+$", "a", "!"),
        ("a(?=.*z)", "a", "z"),
        ("a(?=(.*)z)", "é a", "z"),
        ("(?!(a*)*b)a(?=c)", "a", ""),
        ("(?>a+)(?<!b)c|x", "a", "\n"),
        ("(?:(?>a*)|b)*?(?=c)", "a", "!"),
        ("(a++|b)*(?<=c)", "a", ""),
        ("(?<=(a|a){1,20}b)c|(?<=a)x", "a", ""),
        (r"(?=(?=(a*)*$)a)\w", "a", "!"),
    ];
    for dialect in [Dialect::Perl, Dialect::Icu] {
        assert_linear(dialect, &cases);
    }
}

#[test]
fn all_matches_in_one_long_text() {
    let cases = [
        ("é", "café ", ""),
        (r"\b\w+\b", "café ", ""),
        ("<(b)>", "<b>文字</b>", ""),
        ("^c|x*", "café ", ""),
        (r"\s*,\s*$|,", "é, ", "\n"),
    ];
    for dialect in [Dialect::Extended, Dialect::Perl, Dialect::Icu] {
        assert_linear(dialect, &cases);
    }
}

#[test]
fn all_matches_when_each_search_reads_far_past_its_own() {
    let cases = [
        (r"<[^>]*>|\s+", "a < b ", ""),
        (r"\w+\d|\w", "a", ""),
        ("a.*z|a", "é a", ""),
        (r"\ba.*z|^a|(a)", "a ", "\n"),
        ("(a|ab)(.*z)?", "ab", ""),
    ];
    for dialect in [Dialect::Extended, Dialect::Perl, Dialect::Icu] {
        assert_linear(dialect, &cases);
    }
    let cases = [
        (r#",(?=(?:[^"]*"[^"]*")*[^"]*$)"#, r#"1,"a,b","#, ""),
        (r#"(?<=\w),(?=([^"]*)$)"#, "é,", ""),
        (r"\Ga.*z|a", "a", ""),
        (r"\w(?=.*END)", "a ", "END"),
    ];
    for dialect in [Dialect::Perl, Dialect::Icu] {
        assert_linear(dialect, &cases);
    }
}

#[test]
fn all_matches_of_a_set() {
    let sets: [&[&str]; 7] = [
        &["ba", r"b\K.*"],
        &["a", r"b\K.*|x"],
        &["a", r"(?:b\K.*|x)z"],
        &["ba", "a.*z"],
        &["ba", r"\w.*z"],
        &["b", "a.*y|a"],
        &["ba", "[a ]+[^z]*", "[^b]+"],
    ];
    for (patterns, dialect) in
        sets.iter().flat_map(|set| [(set, Dialect::Extended), (set, Dialect::Perl)])
    {
        let set = RegexSet::new(patterns.iter().map(|pattern| compile(pattern, dialect)).collect());
        let [short, long] =
            [3_000, 30_000].map(|count| steps_to_remove(&set, &("ba".repeat(count) + "z")));
        assert!(long <= 15 * short + 100_000, "{patterns:?}: {short} steps, then {long}");
    }
}

#[test]
fn a_dfa_with_too_many_states_is_given_up() {
    let mut rng = fastrand::Rng::with_seed(1);
    let text: String = (0..1_000_000).map(|_| if rng.bool() { 'a' } else { 'b' }).collect();
    let steps = steps(r"a[ab]{24}a\b", Dialect::Perl, &text);
    assert!(steps < 30 * text.len() as u64, "{steps} steps");
}

#[test]
fn ambiguous_groups_take_a_few_steps_for_each_byte() {
    let text = "the other day-to-day theme, é ".repeat(3000);
    for pattern in ["(.+ )+", r".*\b([^ ]+-)*the(\w+).*", r".*(\w+,)*(e|me).*", r"^\w?(.+,){2}"] {
        let (regex, mut meter) = (compile(pattern, Dialect::Extended), Meter::default());
        let mut searcher = regex.searcher();
        assert!(
            searcher
                .scan(Text::from_utf8(&text), Want::Groups, &mut meter)
                .find(0)
                .unwrap()
                .is_some()
        );
        assert!(meter.steps() < 3 * text.len() as u64, "{pattern}: {} steps", meter.steps());
    }
}

#[test]
fn all_approximate_matches() {
    assert_linear(Dialect::Extended, &[("(abc){~1}", "abd ", "")]);
}

#[test]
fn other_patterns_stop_at_the_work_limit() {
    let (regex, text) = (compile(r"^(a|aa)+\1\1b\1$", Dialect::Perl), "a".repeat(90) + "bc");
    let mut meter = Meter::new(1_000_000, &|| false);
    assert_eq!(
        regex.searcher().is_match(Text::from_utf8(&text), &mut meter),
        Err(SearchError::WorkLimit)
    );
    assert!(meter.steps() < 1_100_000);
}

#[test]
fn every_engine_can_be_interrupted() {
    let text = "aé ".repeat(1_000_000);
    let patterns = [
        r"\d",
        "aé ",
        r"[^x]+?\d{2}",
        r"(\w+ )*\d",
        r"(\w)\1",
        "(xyz){~1}",
        r"[\w ]+",
        "((a|aé)(é?) )*",
    ];
    for pattern in patterns {
        let polls = Cell::new(0);
        let should_stop = || polls.replace(polls.get() + 1) == 0;
        let (regex, mut meter) =
            (compile(pattern, Dialect::Extended), Meter::new(u64::MAX, &should_stop));
        let outcome = regex
            .searcher()
            .scan(Text::from_utf8(&text), Want::Groups, &mut meter)
            .each(Stepping::Replace, |_, _| Ok(()));
        assert_eq!(outcome, Err(SearchError::Interrupted), "{pattern}");
    }
}

#[test]
fn a_required_character_before_every_start_ends_the_search() {
    let text = format!("N{}", "ACGT".repeat(250_000));
    let steps = steps("A[ACGT]{24}N", Dialect::Perl, &text);
    assert!(steps < text.len() as u64 / 4, "{steps} steps");
}

#[test]
fn the_work_limit_has_no_history() {
    let regex = compile(r"(*UCP)^(\w+\s?)+\1\w{3}$", Dialect::Perl);
    let (hard, mut searcher) = (format!("é{}!", "a".repeat(40)), regex.searcher());
    let mut ask = |text: &str| {
        searcher.is_match(Text::from_utf8(text), &mut Meter::new(1_000_000, &|| false))
    };
    for number in 0..3000 {
        assert_eq!(ask(&hard), Ok(false), "after {number} other texts");
        assert_eq!(ask(&format!("éaaaaaa{number}!")), Ok(false));
    }
}

#[test]
fn a_table_with_a_resuming_pattern() {
    let set =
        RegexSet::new([r"(?!\G)a", "b"].map(|pattern| compile(pattern, Dialect::Perl)).into());
    let steps = steps_to_remove(&set, &"b".repeat(20_000));
    assert!(steps < 100 * 20_000, "{steps} steps");
}

fn steps_to_remove(set: &RegexSet, text: &str) -> u64 {
    let templates: Vec<_> = set.regexes().iter().map(|_| Some(Template::default())).collect();
    let mut meter = Meter::default();
    set.searcher()
        .replace(
            Text::from_utf8(text),
            &templates,
            &mut |_, _, _| Ok(()),
            &mut Vec::new(),
            &mut meter,
        )
        .unwrap();
    meter.steps()
}
