//! `rx_grep` and `rx_read`.

use std::sync::Arc;

use rsregex_engine::{Dialect, Options, Regex, RegexSet};
use rsregex_files::Listing;
use rsregex_files::search::{Line, Note, Query, search};

use crate::batch::files::{self, Given};
use crate::batch::rows::Shape;
use crate::input::arguments::{Flags, arguments};
use crate::input::entries::{Entries, Origin, Precedence};
use crate::input::flags::{first_string, strict_flag};
use crate::input::reading::{Reading, Survey};
use crate::input::settings::Settings;
use crate::output::growing::{Numbers, StringList};
use crate::output::marks::mark_of;
use crate::output::origins::Origins;
use crate::output::table::Table;
use crate::r::new::{self, Field};
use crate::r::{Fallible, Piece, Session, Value};

arguments! {
    /// `sources` is what `as_sources()` makes in R.
    Files { patterns, sources, record }
    Grep { invert, value, context, max_count }
    Read { kinds, all }
    Named { sources }
Head { bytes }
}

struct Compiled {
    set: Arc<RegexSet>,
    entries: usize,
    /// The pattern for the first line of a record.
    record: Option<Arc<Regex>>,
}

fn compile(
    session: &Session,
    Files { patterns, record, .. }: Files,
    flags: Flags,
) -> Fallible<Compiled> {
    let entries = Entries::read(session, patterns, flags, Origin::Argument)?;
    let set = entries.query_for_files(session, &[], Precedence::EarlierEntry)?.set;
    if record.is_null() {
        warn_of_line_ends(session, &set);
        return Ok(Compiled { set, entries: entries.count(), record: None });
    }
    let settings = entries.settings();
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
    let reading =
        &mut Reading::for_base(Survey::for_files(session, &[&[record]])?, settings.mode(), false);
    Ok(Compiled {
        set,
        entries: entries.count(),
        record: Some(settings.compile(session, record, reading)?),
    })
}

fn warn_of_line_ends(session: &Session, set: &RegexSet) {
    let Some(index) = set.regexes().iter().position(Regex::needs_line_end) else { return };
    let which = if set.regexes().len() > 1 {
        format!("pattern {}", set.entries()[index] + 1)
    } else {
        "the pattern".into()
    };
    session.warn_as(
        "rsregex_file_warning",
        format!("{which} needs a line end, and each line is searched without its own; to search several lines together, give `record` a pattern for the first"),
    );
}

/// Searches `sources`, and passes the lines of the result to `take` with the index of their source.
fn run<'s>(
    session: &'s Session,
    query: Query,
    sources: Value<'s>,
    mut take: impl FnMut(&files::Reading, usize, &[Line]) -> Fallible<()>,
) -> Fallible<files::Reading<'s>> {
    let given = Given::read(session, sources)?;
    let listing = Listing { globs: given.globs(session)?, ..Listing::default() };
    let (reading, listed) = files::Reading::new(session, given, &listing, "Searching")?;
    let sources = reading
        .connection(query.max_count < u64::MAX)?
        .map_or(listed, |connection| vec![connection]);
    let request =
        reading.request(query.patterns.is_linear() && query.record.is_none_or(Regex::is_linear))?;
    let outcome = search(query, request, sources, &reading, &mut |source, lines| {
        reading.goes_on_after(|| take(&reading, source, lines))
    });
    reading.conclude(outcome, |source, problem| reading.subject(source).refusal(problem))?;
    reading.warn_of_binary();
    Ok(reading)
}

pub fn grep<'s>(
    session: &'s Session,
    files: Files<'s>,
    Grep { invert, value, context, max_count }: Grep,
    flags: Flags,
) -> Fallible<Value<'s>> {
    let Compiled { set, record, .. } = compile(session, files, flags)?;
    let count = |count: Value| count.number(session).map(|count| count.unwrap_or(0.0) as u64);
    let query = Query {
        record: record.as_deref(),
        invert: strict_flag(session, invert, "invert")?,
        context: count(context)?,
        max_count: count(max_count)?,
        ..Query::new(&set)
    };
    let value = strict_flag(session, value, "value")?;
    let mut origins = Origins::default();
    let mut selected = Numbers::default();
    let mut texts = StringList::new(session);
    let reading = run(session, query, files.sources, |reading, source, lines| {
        for line in lines {
            origins.push(reading, source, line.number)?;
            if query.context > 0 {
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
        ("file", Field::Value(origins.files(session, &reading)?)),
        ("line", Field::Value(origins.lines(session)?)),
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
    let Compiled { set, entries, record } = compile(session, files, flags)?;
    let shape = Shape::named(&set, entries, strict_flag(session, all, "all")?)?;
    let mut table = Table::new(session, &shape, &shape.kinds(session, kinds)?);
    let note: Note = &|searcher, text, meter, notes| shape.note(searcher, text, meter, notes);
    let query = Query { record: record.as_deref(), note: Some(note), ..Query::new(&set) };
    let mut origins = Origins::default();
    let reading = run(session, query, files.sources, |reading, source, lines| {
        table.add_rows(|rows| {
            for line in lines {
                let added = rows.push(line.text, line.notes, None)?;
                (0..added).try_for_each(|_| origins.push(reading, source, line.number))?;
            }
            Ok(())
        })
    })?;
    session.make(new::record(&[
        ("table", Field::Value(table.finish()?)),
        ("file", Field::Value(origins.files(session, &reading)?)),
        ("line", Field::Value(origins.lines(session)?)),
    ]))
}

/// Whether the one source is an ordinary file. R cannot tell a FIFO from an empty one.
pub fn is_ordinary<'s>(session: &'s Session, Named { sources }: Named<'s>) -> Fallible<Value<'s>> {
    let path = first_string(session, sources.field(session, "paths")?, "path")?;
    Ok(Value::of_logical(files::paths::path_of(path.bytes()).is_file()))
}

/// Whether `readLines()` would make nonsense of what starts with these bytes.
pub fn is_packed_or_wide<'s>(session: &'s Session, Head { bytes }: Head) -> Fallible<Value<'s>> {
    Ok(Value::of_logical(rsregex_files::is_packed_or_wide(bytes.raw(session, "bytes")?)))
}
