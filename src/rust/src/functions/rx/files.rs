//! `rx_grep` and `rx_read`.

use std::sync::Arc;

use rsregex_engine::Regex;
use rsregex_files::{Line, Note, Request};

use crate::batch::files;
use crate::batch::rows::Shape;
use crate::input::flags::strict_flag;
use crate::input::reading::{Reading, Survey};
use crate::input::settings::Settings;
use crate::output::growing::{Numbers, StringList, build};
use crate::output::pieces::mark_of;
use crate::output::table::Table;
use crate::r::{Element, Failure, Fallible, Heap, Mark, Session, Value};

/// Compiles the pattern as for strings marked UTF-8.
fn compile(session: &Session, pattern: Value, flags: [Value; 3]) -> Fallible<Arc<Regex>> {
    let settings = Settings::of_flags(session, pattern, flags)?;
    let pattern = pattern.strings(session, "pattern")?[0];
    if pattern.mark() == Mark::Bytes {
        let message = "files are searched as text, so the pattern cannot be marked as bytes";
        return Err(Failure::encoding(message.into(), None));
    }
    let survey = Survey::of(session, &[&[pattern]])?.with(Mark::Utf8);
    settings.compile(session, pattern, &mut Reading::for_base(survey, settings.mode(), false))
}

/// The source and the line of each row.
#[derive(Default)]
struct Origins {
    /// Each source that has a row, with its first.
    sources: Vec<(usize, usize)>,
    lines: Numbers<i32>,
    rows: usize,
}

impl Origins {
    #[inline]
    fn push(&mut self, source: usize, line: &Line) {
        if self.sources.last().is_none_or(|last| last.0 != source) {
            self.sources.push((source, self.rows));
        }
        self.lines.push(line.number as i32);
        self.rows += 1;
    }

    /// The column of files and the column of lines, both kept.
    fn finish(&self, heap: Heap, names: &[Element]) -> Option<[Value; 2]> {
        let files = heap.keep(heap.strings(self.rows));
        let ends = self.sources.iter().skip(1).map(|next| next.1).chain([self.rows]);
        for (&(source, start), end) in self.sources.iter().zip(ends) {
            (start..end).for_each(|row| files.set(row, names[source]));
        }
        Some([files.value, heap.keep(self.lines.to_integers(heap)?)])
    }
}

pub fn grep(session: &Session, arguments: [Value; 9]) -> Fallible<Value> {
    let [pattern, files, invert, value, context, max_count, flags @ ..] = arguments;
    let regex = compile(session, pattern, flags)?;
    let count = |count: Value| count.number(session).map(|count| count.unwrap_or(0.0) as u64);
    let request = Request {
        invert: strict_flag(session, invert, "invert")?,
        context: count(context)?,
        max_count: count(max_count)?,
        ..Request::new(&regex)
    };
    let value = strict_flag(session, value, "value")?;
    let (mut origins, mut selected) = (Origins::default(), Numbers::default());
    let mut texts = session.guard(StringList::new)?;
    let names = files::search(session, request, files, |heap, source, lines| {
        for line in lines {
            origins.push(source, line);
            if request.context > 0 {
                selected.push(line.selected.into());
            }
            if value {
                texts.push(heap, Some(line.text), mark_of(line.text));
            }
        }
    })?;
    let names = names.strings(session, "files")?;
    build(session, |heap| {
        let ([files, lines], texts) =
            (origins.finish(heap, names)?, heap.keep(texts.to_vector(heap)));
        let matched = heap.keep(selected.to_logicals(heap)?);
        Some(heap.record(&[
            ("file", files),
            ("line", lines),
            ("text", texts),
            ("matched", matched),
        ]))
    })
}

pub fn read(
    session: &Session,
    [pattern, files, kinds, all, flags @ ..]: [Value; 7],
) -> Fallible<Value> {
    let regex = compile(session, pattern, flags)?;
    let shape = Shape::named(&regex, strict_flag(session, all, "all")?);
    let mut table = Table::new(session, &shape, &shape.kinds(session, kinds)?)?;
    let note: Note = &|searcher, text, meter, notes| shape.note(searcher, text, meter, notes);
    let request = Request { note: Some(note), ..Request::new(&regex) };
    let mut origins = Origins::default();
    let names = files::search(session, request, files, |heap, source, lines| {
        for line in lines {
            (0..table.push(heap, line.text, line.notes, mark_of))
                .for_each(|_| origins.push(source, line));
        }
    })?;
    let names = names.strings(session, "files")?;
    build(session, |heap| {
        let [files, lines] = origins.finish(heap, names)?;
        Some(heap.record(&[
            ("table", heap.keep(table.finish(heap)?)),
            ("file", files),
            ("line", lines),
        ]))
    })
}
