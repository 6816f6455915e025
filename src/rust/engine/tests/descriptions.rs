//! What a pattern or a set says about itself.

use rsregex_engine::{Dialect, Options, Regex, RegexSet};

fn perl(pattern: &str) -> Regex {
    Regex::new(pattern.as_bytes(), Options { dialect: Dialect::Perl, ..Options::default() })
        .unwrap()
}

#[test]
fn what_rules_linear_time_out_is_named_and_holds_for_its_set() {
    assert_eq!(perl(r"(a)\1").why_not_linear(), Some("a back reference"));
    assert_eq!(perl("(a)a").why_not_linear(), None);
    assert!(!RegexSet::new(vec![perl("a"), perl(r"(a)\1")]).is_linear());
    assert!(RegexSet::new(vec![perl("a"), perl("b")]).is_linear());
}

#[test]
fn a_plan_says_what_each_filter_looks_for() {
    let has_step = |pattern, text: &str| {
        perl(pattern)
            .explain()
            .into_iter()
            .any(|step| step.outcome.is_ok_and(|said| said.contains(text)))
    };
    assert!(has_step(r"\w+@\w+", r#"lacks "@""#));
    assert!(has_step(r"(?i)\w+@x", "in either case"));
    assert!(has_step("(?<=, )[a-z]+", "checks 3 of the characters"));
}
