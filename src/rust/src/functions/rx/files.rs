//! `rx_grep` and `rx_read`.

use std::sync::Arc;

use rsregex_engine::{Dialect, Options, Regex, RegexSet};
use rsregex_files::{Line, Note, Request};

use crate::batch::files;
use crate::batch::rows::Shape;
use crate::input::arguments::{Flags, arguments};
use crate::input::flags::{first_string, strict_flag};
use crate::input::reading::{Reading, Survey};
use crate::input::sets::SetQuery;
use crate::input::settings::Settings;
use crate::input::texts::Texts;
use crate::output::growing::{Grown, Numbers, StringList};
use crate::output::marks::mark_of;
use crate::output::table::Table;
use crate::r::new::{self, Field};
use crate::r::{Element, Fallible, Piece, Session, Value};

arguments! {
    /// `sources` is what `as_sources()` makes in R.
    Files { pattern, sources, record }
    Grep { invert, value, context, max_count }
    Read { kinds, all }
    Named { sources }
}

/// How `patterns` are compiled for files: as for strings marked UTF-8.
fn reading_for(session: &Session, settings: &Settings, patterns: &[Element]) -> Fallible<Reading> {
    Ok(Reading::for_base(Survey::for_files(session, &[patterns])?, settings.mode(), false))
}

/// The patterns, and the one for the first line of a record if there is one.
fn compile(
    session: &Session,
    Files { pattern, record, .. }: Files,
    flags: Flags,
) -> Fallible<(Arc<RegexSet>, Option<Arc<Regex>>)> {
    let settings = Settings::of_flags(session, pattern, flags)?;
    let patterns = pattern.strings(session, "pattern")?;
    let reading = reading_for(session, &settings, patterns)?;
    let set =
        SetQuery::new(session, patterns, settings.options_for(&reading), Texts::new(&[], reading))?
            .set;
    if record.is_null() {
        warn_of_line_ends(session, &set);
        return Ok((set, None));
    }
    let perl = flags.perl.is_true(session)?;
    let mut settings = Settings::of_rx(session, record)?.unwrap_or(Settings {
        options: Options { ignore_case: false, ..settings.options },
        ..settings
    });
    settings.options.dialect = match settings.options.dialect {
        Dialect::Fixed if !record.is_rx(session)? => {
            if perl {
                Dialect::Perl
            } else {
                Dialect::Extended
            }
        }
        Dialect::Terr if perl => Dialect::TerrPerl,
        dialect => dialect,
    };
    let settings = settings.with_named_groups();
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

    /// The column of files, from the `names` of the sources.
    fn files<'s>(&self, session: &'s Session, names: &[Element]) -> Fallible<Value<'s>> {
        let rows = self.lines.0.len();
        let ends = self.sources.iter().skip(1).map(|next| next.1).chain(std::iter::once(rows));
        let files = self.sources.iter().zip(ends).flat_map(|(&(source, start), end)| {
            (start..end).map(move |_| Piece::Existing(names[source]))
        });
        session.make(new::strings(rows, files))
    }
}

pub fn grep<'s>(
    session: &'s Session,
    files: Files<'s>,
    Grep { invert, value, context, max_count }: Grep,
    flags: Flags,
) -> Fallible<Value<'s>> {
    let (set, record) = compile(session, files, flags)?;
    let count = |count: Value| count.number(session).map(|count| count.unwrap_or(0.0) as u64);
    let request = Request {
        record: record.as_deref(),
        invert: strict_flag(session, invert, "invert")?,
        context: count(context)?,
        max_count: count(max_count)?,
        ..Request::new(&set)
    };
    let value = strict_flag(session, value, "value")?;
    let mut origins = Origins::default();
    let mut selected = Numbers::default();
    let mut texts = StringList::new(session);
    let names = files::search(session, request, files.sources, |source, lines| {
        for line in lines {
            origins.push(source, line)?;
            if request.context > 0 {
                selected.push(line.selected.into())?;
            }
        }
        if value {
            texts
                .extend(lines.iter().map(|line| Piece::Recurring(line.text, mark_of(line.text))))?;
        }
        Ok(())
    })?;
    session.make(new::record(&[
        ("file", Field::Value(origins.files(session, names)?)),
        ("line", Field::Value(origins.lines.to_integers(session)?)),
        ("text", Field::Value(texts.to_vector()?)),
        ("matched", Field::Value(selected.to_logicals(session)?)),
    ]))
}

pub fn read<'s>(
    session: &'s Session,
    files: Files<'s>,
    Read { kinds, all }: Read,
    flags: Flags,
) -> Fallible<Value<'s>> {
    let (set, record) = compile(session, files, flags)?;
    let shape = Shape::named(set.regexes(), strict_flag(session, all, "all")?)?;
    let mut table = Table::new(session, &shape, &shape.kinds(session, kinds)?);
    let note: Note = &|searcher, text, meter, notes| shape.note(searcher, text, meter, notes);
    let request = Request { record: record.as_deref(), note: Some(note), ..Request::new(&set) };
    let mut origins = Origins::default();
    let names = files::search(session, request, files.sources, |source, lines| {
        table.add_rows(|rows| {
            for line in lines {
                let added = rows.push(line.text, line.notes, None)?;
                (0..added).try_for_each(|_| origins.push(source, line))?;
            }
            Ok(())
        })
    })?;
    session.make(new::record(&[
        ("table", Field::Value(table.finish()?)),
        ("file", Field::Value(origins.files(session, names)?)),
        ("line", Field::Value(origins.lines.to_integers(session)?)),
    ]))
}

/// Whether the one source is an ordinary file. R cannot tell a FIFO from an empty one.
pub fn is_ordinary<'s>(session: &'s Session, Named { sources }: Named<'s>) -> Fallible<Value<'s>> {
    let path = first_string(session, sources.field(session, "paths")?, "path")?;
    Ok(Value::of_logical(files::paths::path_of(path.bytes()).is_file()))
}
