//! Runs a search and keeps all that it delivers.

use std::cell::RefCell;
use std::io::Cursor;

use rsregex_files::search::{Line, Query, search};
use rsregex_files::{Host, Notice, Origin, Problem, Request, Source, Standing};

/// The source, number and text of a line, and whether it was selected.
pub type Row = (usize, u64, Vec<u8>, bool);

#[derive(Debug, Default)]
pub struct Kept {
    pub lines: Vec<Row>,
    pub notices: Vec<(usize, Notice)>,
    pub passed_over: Vec<(usize, Problem)>,
}

#[derive(Default)]
struct Keeper(RefCell<Kept>);

impl Host for Keeper {
    fn pass_over(&self, source: usize, problem: Problem) {
        self.0.borrow_mut().passed_over.push((source, problem));
    }

    fn notice(&self, source: usize, notice: Notice) {
        self.0.borrow_mut().notices.push((source, notice));
    }
}

pub fn run(query: Query, request: Request, sources: Vec<Source>) -> Result<Kept, (usize, Problem)> {
    let keeper = Keeper::default();
    let mut take = |source: usize, lines: &[Line]| {
        let rows =
            lines.iter().map(|line| (source, line.number, line.text.to_vec(), line.selected));
        keeper.0.borrow_mut().lines.extend(rows);
        true
    };
    search(query, request, sources, &keeper, &mut take)?;
    Ok(keeper.0.into_inner())
}

pub fn stream(bytes: &[u8]) -> Source<'static> {
    Source {
        origin: Origin::Bytes(Box::new(Cursor::new(bytes.to_vec()))),
        standing: Standing::Named,
    }
}
