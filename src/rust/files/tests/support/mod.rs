//! Runs a search and keeps all that it delivers.

use std::io::Cursor;

use rsregex_files::{Decode, Host, Line, Notice, Problem, Request, Source, search};

#[derive(Debug, Default)]
pub struct Kept {
    /// The source, number and text of each line, and whether it was selected.
    pub lines: Vec<(usize, u64, Vec<u8>, bool)>,
    pub notices: Vec<(usize, Notice)>,
}

impl Host for Kept {
    fn decoder(&self, _: &str) -> Option<Box<dyn Decode>> {
        None
    }

    fn take(&mut self, source: usize, _: usize, lines: &[Line]) -> bool {
        self.lines.extend(
            lines.iter().map(|line| (source, line.number, line.text.to_vec(), line.selected)),
        );
        true
    }

    fn notice(&mut self, source: usize, notice: Notice) {
        self.notices.push((source, notice));
    }
}

pub fn run(request: Request, sources: Vec<Source>) -> Result<Kept, (usize, Problem)> {
    let mut kept = Kept::default();
    search(request, sources, &mut kept, &|| false).map(|()| kept)
}

pub fn stream(bytes: &[u8]) -> Source<'static> {
    Source::Stream(Box::new(Cursor::new(bytes.to_vec())))
}
