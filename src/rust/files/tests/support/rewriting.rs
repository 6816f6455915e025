//! Rewrites files by some fixed rules.

use std::path::PathBuf;

use rsregex_engine::{Options, Regex, RegexSet, Template};
use rsregex_files::rewrite::{Answers, Disk, Pair, Rewrite, Rules, plan};
use rsregex_files::{Host, Listing, Notice, Problem, Request, list};

struct Quiet;

impl Host for Quiet {
    fn pass_over(&self, _: usize, problem: Problem) {
        panic!("no file is to be passed over: {problem:?}");
    }

    fn notice(&self, _: usize, _: Notice) {}
}

pub struct Table {
    pub set: RegexSet,
    pub templates: Vec<Option<Template>>,
    pub answers: Vec<Option<Answers>>,
    pub whole: bool,
    pub replacements: Vec<&'static str>,
}

impl Table {
    pub fn new(rules: &[(&str, &'static str)]) -> Self {
        let compile = |(pattern, replacement): &(&str, &str)| {
            let regex = Regex::new(pattern.as_bytes(), Options::default()).unwrap();
            let template = Template::for_base(replacement.as_bytes(), &regex).ok();
            (regex, template)
        };
        let (regexes, templates) = rules.iter().map(compile).unzip();
        let replacements = rules.iter().map(|rule| rule.1).collect();
        let answers = rules.iter().map(|_| None).collect();
        Self { set: RegexSet::new(regexes), templates, answers, whole: false, replacements }
    }

    /// Has `act` make a pass over the files `from`.
    pub fn pass<T>(&self, from: &[PathBuf], request: Request, act: impl FnOnce(Rewrite) -> T) -> T {
        let listing = Listing { is_for_rewriting: true, ..Listing::default() };
        let sources: Vec<_> =
            list(from, &listing, &|| false).into_iter().map(|one| one.source).collect();
        let rules = Rules {
            patterns: &self.set,
            templates: &self.templates,
            rule_of: &Vec::from_iter(0..self.templates.len()),
            replacements: &self.replacements,
            answers: &self.answers,
            in_turn: false,
            whole: self.whole,
        };
        act(Rewrite { rules, request, sources: &sources, host: &Quiet })
    }

    /// Writes each of `from` to its path in `to`, and gives the numbers of lines changed.
    pub fn rewrite(
        &self,
        from: &[PathBuf],
        to: &[PathBuf],
        request: Request,
        disk: &dyn Disk,
    ) -> Result<Vec<Option<u64>>, (usize, Problem)> {
        let pair = |(from, to): (&PathBuf, &PathBuf)| Pair {
            from: from.clone(),
            to: to.clone(),
            is_in_folder: false,
        };
        let mut drafts = plan(from.iter().zip(to).map(pair).collect(), disk)?;
        self.pass(from, request, |rewrite| rewrite.write(&mut drafts))?;
        let changed = drafts.changed.clone();
        drafts.publish().map(|()| changed)
    }
}
