//! Runs a search and keeps all that it delivers.

use std::io::Cursor;

use rsregex_files::{
    Decode, Host, Line, Notice, Origin, Problem, Request, Source, Standing, search,
};

/// The source, number and text of a line, and whether it was selected.
pub type Row = (usize, u64, Vec<u8>, bool);

#[derive(Debug, Default)]
pub struct Kept {
    pub lines: Vec<Row>,
    pub notices: Vec<(usize, Notice)>,
    pub passed_over: Vec<(usize, Problem)>,
}

impl Host for Kept {
    fn decoder(&self, _: &str) -> Option<Box<dyn Decode>> {
        None
    }

    fn take(&mut self, source: usize, lines: &[Line]) -> bool {
        self.lines.extend(
            lines.iter().map(|line| (source, line.number, line.text.to_vec(), line.selected)),
        );
        true
    }

    fn pass_over(&mut self, source: usize, problem: Problem) {
        self.passed_over.push((source, problem));
    }

    fn notice(&mut self, source: usize, notice: Notice) {
        self.notices.push((source, notice));
    }
}

pub fn run<'a>(request: Request<'a>, sources: Vec<Source<'a>>) -> Result<Kept, (usize, Problem)> {
    let mut kept = Kept::default();
    search(request, sources, &mut kept, &|| false)?;
    Ok(kept)
}

pub fn stream(bytes: &[u8]) -> Source<'static> {
    Source {
        origin: Origin::Bytes(Box::new(Cursor::new(bytes.to_vec()))),
        standing: Standing::Named,
    }
}
