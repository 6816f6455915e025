//! Rewrites files by some fixed rules.

use std::path::PathBuf;

use rsregex_engine::{Options, Regex, RegexSet, Template};
use rsregex_files::rewrite::{Disk, Pair, Rewrite, Rules, plan};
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
    replacements: Vec<&'static str>,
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
        Self { set: RegexSet::new(regexes), templates, replacements }
    }

    /// Writes each of `from` to its path in `to`, and gives the numbers of lines changed.
    pub fn rewrite(
        &self,
        from: &[PathBuf],
        to: &[PathBuf],
        request: Request,
        disk: &dyn Disk,
    ) -> Result<Vec<Option<u64>>, (usize, Problem)> {
        let listing = Listing { is_for_rewriting: true, ..Listing::default() };
        let listed = list(from, &listing, &|| false);
        let sources: Vec<_> = listed.into_iter().map(|one| one.source).collect();
        let pair = |(from, to): (&PathBuf, &PathBuf)| Pair {
            from: from.clone(),
            to: to.clone(),
            is_in_folder: false,
        };
        let mut drafts = plan(from.iter().zip(to).map(pair).collect(), disk)?;
        let rules = Rules {
            patterns: &self.set,
            templates: &self.templates,
            rule_of: &Vec::from_iter(0..self.templates.len()),
            replacements: &self.replacements,
            answers: &Vec::from_iter(self.templates.iter().map(|_| None)),
            in_turn: false,
            whole: false,
        };
        Rewrite { rules, request, sources: &sources, host: &Quiet }.write(&mut drafts)?;
        let changed = drafts.changed.clone();
        drafts.publish().map(|()| changed)
    }
}
