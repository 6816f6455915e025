//! `rx_grep` and `rx_read`.

use std::sync::Arc;

use rsregex_engine::{Dialect, Options, Regex, RegexSet};
use rsregex_files::{Line, Note, Request};

use crate::batch::files;
use crate::batch::rows::Shape;
use crate::input::flags::{first_string, strict_flag};
use crate::input::reading::{Reading, Survey};
use crate::input::sets::SetQuery;
use crate::input::settings::Settings;
use crate::input::texts::Texts;
use crate::output::growing::{Grown, Numbers, StringList};
use crate::output::pieces::{Pieces, mark_of};
use crate::output::table::Table;
use crate::r::{Element, Failure, Fallible, Heap, Mark, Session, Value};

/// How `patterns` are compiled for files: as for strings marked UTF-8.
fn reading_for(session: &Session, settings: &Settings, patterns: &[Element]) -> Fallible<Reading> {
    let survey = Survey::of(session, &[patterns])?;
    if survey.has(Mark::Bytes) {
        let message = "files are searched as text, so the pattern cannot be marked as bytes";
        return Err(Failure::encoding(message.into(), None));
    }
    Ok(Reading::for_base(survey.with(Mark::Utf8), settings.mode(), false))
}

/// The patterns, and the one for the first line of a record if there is one.
fn compile(
    session: &Session,
    [patterns, record, flags @ ..]: [Value; 5],
) -> Fallible<(Arc<RegexSet>, Option<Arc<Regex>>)> {
    let settings = Settings::of_flags(session, patterns, flags)?;
    let patterns = patterns.strings(session, "pattern")?;
    let reading = reading_for(session, &settings, patterns)?;
    let set =
        SetQuery::new(session, patterns, settings.options_for(&reading), Texts::new(&[], reading))?
            .set;
    if record.is_null() {
        warn_of_line_ends(session, &set);
        return Ok((set, None));
    }
    let perl = flags[1].is_true(session)?;
    let mut settings = Settings::of_rx(session, record)?.unwrap_or(Settings {
        options: Options { ignore_case: false, ..settings.options },
        ..settings
    });
    settings.options.dialect = match settings.options.dialect {
        Dialect::Fixed if !record.is_rx() => {
            if perl {
                Dialect::Perl
            } else {
                Dialect::Extended
            }
        }
        Dialect::Terr if perl => Dialect::TerrPerl,
        dialect => dialect,
    };
    let record = first_string(session, record, "record")?;
    let record =
        settings.compile(session, record, &mut reading_for(session, &settings, &[record])?)?;
    Ok((set, Some(record)))
}

fn warn_of_line_ends(session: &Session, set: &RegexSet) {
    let Some(index) = set.regexes().iter().position(Regex::needs_line_end) else { return };
    let which = if set.regexes().len() > 1 {
        format!("pattern {}", index + 1)
    } else {
        "the pattern".into()
    };
    session.warn_as(
        "rsregex_file_warning",
        format!("{which} needs a line end, and each line is searched without its own; to search several lines together, give `record` a pattern for the first"),
    );
}

/// The source and the line of each row.
#[derive(Default)]
struct Origins {
    /// Each source that has a row, with its first.
    sources: Vec<(usize, usize)>,
    lines: Numbers<i32>,
}

impl Origins {
    #[inline]
    fn push(&mut self, source: usize, line: &Line) -> Grown {
        if self.sources.last().is_none_or(|last| last.0 != source) {
            self.sources.push((source, self.lines.0.len()));
        }
        self.lines.push(line.number as i32)
    }

    /// The column of files and the column of lines, both kept.
    fn finish(&self, heap: Heap, names: &[Element]) -> [Value; 2] {
        let rows = self.lines.0.len();
        let files = heap.keep(heap.strings(rows));
        let ends = self.sources.iter().skip(1).map(|next| next.1).chain([rows]);
        for (&(source, start), end) in self.sources.iter().zip(ends) {
            (start..end).for_each(|row| files.set(row, names[source]));
        }
        [files.value, heap.keep(self.lines.to_integers(heap))]
    }
}

pub fn grep(session: &Session, arguments: [Value; 10]) -> Fallible<Value> {
    let [sources, invert, value, context, max_count, patterns @ ..] = arguments;
    let (set, record) = compile(session, patterns)?;
    let count = |count: Value| count.number(session).map(|count| count.unwrap_or(0.0) as u64);
    let request = Request {
        record: record.as_deref(),
        invert: strict_flag(session, invert, "invert")?,
        context: count(context)?,
        max_count: count(max_count)?,
        ..Request::new(&set)
    };
    let value = strict_flag(session, value, "value")?;
    let (mut origins, mut selected) = (Origins::default(), Numbers::default());
    let (mut texts, mut pieces) = (session.guard(StringList::new)?, Pieces::default());
    let names = files::search(session, request, sources, |heap, source, line| {
        origins.push(source, line)?;
        if request.context > 0 {
            selected.push(line.selected.into())?;
        }
        if value {
            texts.push(heap, || pieces.string(heap, line.text, mark_of(line.text)))?;
        }
        Ok(())
    })?;
    session.guard(|heap| {
        let ([files, lines], texts) =
            (origins.finish(heap, names), heap.keep(texts.to_vector(heap)));
        let matched = heap.keep(selected.to_logicals(heap));
        heap.record(&[("file", files), ("line", lines), ("text", texts), ("matched", matched)])
    })
}

pub fn read(
    session: &Session,
    [sources, kinds, all, patterns @ ..]: [Value; 8],
) -> Fallible<Value> {
    let (set, record) = compile(session, patterns)?;
    let shape = Shape::named(set.regexes(), strict_flag(session, all, "all")?)?;
    let mut table = Table::new(session, &shape, &shape.kinds(session, kinds)?)?;
    let note: Note = &|searcher, text, meter, notes| shape.note(searcher, text, meter, notes);
    let request = Request { record: record.as_deref(), note: Some(note), ..Request::new(&set) };
    let mut origins = Origins::default();
    let names = files::search(session, request, sources, |heap, source, line| {
        let rows = table.push(heap, line.text, line.notes, mark_of)?;
        Ok((0..rows).try_for_each(|_| origins.push(source, line))?)
    })?;
    session.guard(|heap| {
        let [files, lines] = origins.finish(heap, names);
        heap.record(&[("table", heap.keep(table.finish(heap))), ("file", files), ("line", lines)])
    })
}
