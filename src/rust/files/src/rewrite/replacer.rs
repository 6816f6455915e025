//! Replaces in one text, which is in UTF-8.

use rsregex_engine::{
    Gap, Meter, Output, Scan, SearchError, SetSearcher, Span, Stepping, Text, Turned,
    needs_dictionary,
};

use super::edits::{Edits, Goal};
use super::rules::{Place, Rules};
use crate::problem::Problem;

pub struct Replacer<'a> {
    rules: Rules<'a>,
    pub goal: &'a Goal,
    searcher: SetSearcher<'a>,
    pub meter: Meter<'a>,
    segments_words: bool,
    /// For each rule that has matched in this text, which of its answers comes next.
    next_answers: Vec<(usize, usize)>,
}

impl<'a> Replacer<'a> {
    pub fn new(rules: Rules<'a>, goal: &'a Goal, meter: Meter<'a>) -> Self {
        let segments_words = rules.patterns.regexes().iter().any(|regex| regex.segments_words());
        Self {
            rules,
            goal,
            searcher: rules.patterns.searcher(),
            meter,
            segments_words,
            next_answers: Vec::new(),
        }
    }

    /// Appends what the `text` at `place` becomes, if that differs from it.
    #[inline]
    pub fn replace(
        &mut self,
        text: Text,
        place: Place,
        out: &mut Vec<u8>,
        edits: &mut Edits,
    ) -> Result<bool, Problem> {
        let Self { rules, goal, searcher, meter, next_answers, .. } = self;
        let line = edits.lines;
        let start = out.len();
        let mut lacks_answer = false;
        next_answers.clear();
        let fill = &mut |gap: Gap, scan: &Scan, out: &mut Output| {
            let rule = rules.rule_of[gap.number];
            let haystack = scan.haystack().bytes;
            let piece = |span: Option<Span>| {
                span.and_then(|span| haystack.get(span.range())).unwrap_or_default()
            };
            let Some(answers) = &rules.answers[rule] else {
                if matches!(goal, Goal::Ask(asked) if asked.contains(&rule)) {
                    let groups = (1..=rules.patterns.regexes()[gap.number].groups())
                        .map(|group| scan.group(group));
                    edits.note_question(
                        rule,
                        place,
                        [Some(gap.span)].into_iter().chain(groups).map(piece),
                    )?;
                }
                return Ok(());
            };
            let known = next_answers.iter().position(|next| next.0 == rule).unwrap_or_else(|| {
                next_answers.push((rule, answers.places.partition_point(|&other| other < place)));
                next_answers.len() - 1
            });
            let index = next_answers[known].1;
            next_answers[known].1 += 1;
            let answer =
                answers.texts.get(index).filter(|_| answers.places.get(index) == Some(&place));
            lacks_answer |= answer.is_none();
            out.append(answer.unwrap_or_default(), &mut Meter::default())
        };
        let mut search = || -> Result<bool, SearchError> {
            meter.pass(1)?;
            if !rules.in_turn {
                return searcher.replace(text, rules.templates, fill, out, meter);
            }
            let turned = searcher.replace_in_turn(
                text,
                rules.templates,
                Stepping::Replace,
                Some(fill),
                out,
                meter,
            )?;
            Ok(turned == Turned::Replaced)
        };
        let has_match = search().map_err(|error| Problem::Search(error, line))?;
        if lacks_answer {
            return Err(Problem::Changed);
        }
        edits.oddities.needs_dictionary |= self.segments_words && needs_dictionary(text);
        let is_changed = has_match && out[start..] != *text.bytes && !matches!(goal, Goal::Ask(_));
        if !is_changed {
            out.truncate(start);
        }
        Ok(is_changed)
    }
}
