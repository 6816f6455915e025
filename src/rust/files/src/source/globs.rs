//! Chooses among the files of a folder as ripgrep's `--glob` does.

use std::path::Path;

use globset::{GlobBuilder, GlobSet, GlobSetBuilder};

/// The last glob that matches a path decides. One with no slash matches a name at any depth, and any
/// other a path from the folder. With `!` it leaves out a file, or a folder with all that it holds. If
/// any has none, only the files that one of those matches are chosen.
#[derive(Default)]
pub struct Globs {
    set: GlobSet,
    rules: Vec<Rule>,
}

struct Rule {
    leaves_out: bool,
    is_for_folders: bool,
}

impl Globs {
    /// An error names the glob that is malformed.
    pub fn new<'g>(globs: impl IntoIterator<Item = &'g str>) -> Result<Self, globset::Error> {
        let mut set = GlobSetBuilder::new();
        let mut rules = Vec::new();
        for given in globs {
            let glob = given.strip_prefix('!').unwrap_or(given);
            rules.push(Rule {
                leaves_out: glob.len() < given.len(),
                is_for_folders: glob.ends_with('/'),
            });
            let glob = glob.strip_suffix('/').unwrap_or(glob);
            let from_folder = match glob.contains('/') {
                true => {
                    glob.strip_prefix("./").or(glob.strip_prefix('/')).unwrap_or(glob).to_owned()
                }
                false => format!("**/{glob}"),
            };
            set.add(
                GlobBuilder::new(&from_folder)
                    .literal_separator(true)
                    .backslash_escape(true)
                    .build()?,
            );
        }
        Ok(Self { set: set.build()?, rules })
    }

    /// Whether a file is chosen, or a folder looked into. The `path` is from the folder that was named.
    pub(super) fn choose(&self, path: &Path, is_folder: bool) -> bool {
        let matching = self.set.matches(path).into_iter().map(|number| &self.rules[number]);
        match matching.rev().find(|rule| is_folder || !rule.is_for_folders) {
            Some(rule) => !rule.leaves_out,
            None => is_folder || self.rules.iter().all(|rule| rule.leaves_out),
        }
    }
}
