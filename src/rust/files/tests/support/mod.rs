//! Runs a search and keeps all that it delivers.

use std::io::Cursor;

use rsregex_files::{Decode, Host, Line, Notice, Problem, Request, Source, search};

/// The source, number and text of a line, and whether it was selected.
pub type Row = (usize, u64, Vec<u8>, bool);

#[derive(Debug, Default)]
pub struct Kept {
    pub lines: Vec<Row>,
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
