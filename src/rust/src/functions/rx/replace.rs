//! `rx_replace`: a table of replacements, in one pass or in turn.

use rsregex_engine::{Gap, Output, RegexSet, Scan, Stepping, Template};

use crate::batch::searches::{LOST, REPLACED, UNCHANGED, replacer_in_turn};
use crate::batch::{Chunk, Found, Outcome, Search, sifted};
use crate::input::arguments::{Flags, Many, arguments};
use crate::input::entries::{Entries, Origin, Precedence};
use crate::input::reading::{Reading, Unit};
use crate::input::sets::SetQuery;
use crate::input::source::Source;
use crate::output::cut::columns_of;
use crate::output::growing::Numbers;
use crate::output::text::TextColumn;
use crate::output::vectors::{Unchanged, replaced};
use crate::r::new::{self, Field};
use crate::r::{Fallible, List, Mark, NativeEncoding, Piece, Recipe, Session, Value};

arguments! {
    Table { replacements, longest }
    Turns { replacements }
}

/// The compiled table. There is a template for each pattern whose replacement is not `NA`.
struct Rules<'s> {
    entries: Entries<'s>,
    query: SetQuery<'s>,
    templates: Vec<Option<Template>>,
}

impl<'s> Rules<'s> {
    fn read(
        session: &'s Session,
        Many { patterns, x }: Many<'s>,
        replacements: Value<'s>,
        precedence: Precedence,
        flags: Flags,
    ) -> Fallible<Self> {
        let replacements = replacements.strings(session, "replacements")?;
        let entries = Entries::read(session, patterns, flags, Origin::Argument)?;
        let query =
            entries.query(session, Source::of(session, x, "x")?, replacements, precedence)?;
        let templates = entries.templates(&query, replacements)?;
        Ok(Self { entries, query, templates })
    }

    fn run<S: Search>(
        &self,
        session: &'s Session,
        x: Value<'s>,
        searcher: impl Fn() -> S + Sync,
    ) -> Fallible<Value<'s>> {
        let SetQuery { set, texts } = &self.query;
        let mut out = TextColumn::like(session, x, texts.end)?;
        let build = |chunk: &Chunk| replaced(&mut out, texts, Unchanged::AsItIs, chunk);
        texts.run(session, set.is_linear(), searcher, build)?;
        out.finish(session)
    }
}

pub fn at_once<'s>(
    session: &'s Session,
    many: Many<'s>,
    Table { replacements, longest }: Table<'s>,
    flags: Flags,
) -> Fallible<Value<'s>> {
    let rules = Rules::read(session, many, replacements, Precedence::of(session, longest)?, flags)?;
    let set = &rules.query.set;
    let templates = &rules.templates;
    rules.run(session, many.x, || replacer_at_once(set, templates))
}

/// A text in which a pattern with no template wins is [`LOST`].
fn replacer_at_once(set: &RegexSet, templates: &[Option<Template>]) -> impl Search {
    let mut searcher = set.searcher();
    sifted(set.sieve(), move |text, notes, meter| {
        let mut state = REPLACED;
        let lose = &mut |_, _: &Scan, _: &mut Output| {
            state = LOST;
            Ok(())
        };
        let changed = searcher.replace(text, templates, lose, &mut notes.bytes, meter)?;
        notes.push([if changed { state } else { UNCHANGED }])
    })
}

/// Gives `NULL` where the steps of a chain of `gsub` calls might not all read the text alike. R then
/// makes those calls.
pub fn in_turn<'s>(
    session: &'s Session,
    many: Many<'s>,
    Turns { replacements }: Turns<'s>,
    flags: Flags,
) -> Fallible<Value<'s>> {
    let rules = Rules::read(session, many, replacements, Precedence::EarlierEntry, flags)?;
    if !is_read_alike_at_each_step(&rules.query.texts.reading) && !session.is_in_query() {
        return Ok(Value::null());
    }
    let set = &rules.query.set;
    let templates = &rules.templates;
    rules.run(session, many.x, || replacer_in_turn(set, templates, Stepping::Replace))
}

/// Each call of a chain picks its unit from the marks that the one before has left.
fn is_read_alike_at_each_step(reading: &Reading) -> bool {
    match reading.unit {
        Unit::Ascii => true,
        Unit::Unicode => reading.locale.encoding == NativeEncoding::Utf8,
        Unit::Bytes | Unit::NativeBytes => false,
    }
}

/// What `splice` takes, for the matches whose replacement is `NA` here and will come from R. The other
/// matches are replaced already. `entry` has each match's, and `groups` the most that it can have.
pub fn cut<'s>(
    session: &'s Session,
    many: Many<'s>,
    Table { replacements, longest }: Table<'s>,
    flags: Flags,
) -> Fallible<Value<'s>> {
    let rules = Rules::read(session, many, replacements, Precedence::of(session, longest)?, flags)?;
    let Rules { entries, query: SetQuery { set, texts }, templates } = &rules;
    let mut groups = vec![0; replacements.len(session)?];
    for (number, regex) in set.regexes().iter().enumerate().filter(|&(n, _)| templates[n].is_none())
    {
        let most = &mut groups[entries.entry_of(number)];
        *most = regex.groups().max(*most);
    }
    let layout = GapLayout { groups: groups.iter().copied().max().unwrap_or(0) };

    let mut parts = List::new(session, texts.end)?;
    let mut entry = Numbers::default();

    let searcher = || layout.searcher(set, templates);
    texts.run_in_order(session, set.is_linear(), searcher, |chunk| {
        for (_, outcome) in chunk.outcomes() {
            let Outcome::Searched(found) = outcome else { continue };
            for gap in layout.gaps(found) {
                entry.push(entries.entry_of(gap[NUMBER] as usize) as i32 + 1)?;
            }
        }
        parts.take(chunk, |_, outcome| match outcome {
            Outcome::Searched(found) if !found.numbers.is_empty() => {
                Some(layout.parts(found, texts.reading.output))
            }
            _ => None,
        })
    })?;
    let parts = parts.finish();
    let groups = new::integers(groups.len(), groups.iter().map(|&most| most as i32));
    session.make(new::record(&[
        ("columns", Field::Value(columns_of(session, parts, layout.groups)?)),
        ("parts", Field::Value(parts)),
        ("in_bytes", Field::Flag(texts.reading.unit == Unit::Bytes)),
        ("entry", Field::Value(entry.to_integers(session)?)),
        ("groups", Field::Value(session.make(groups)?)),
    ]))
}

/// The row of a gap holds its pattern's number, its place in the new text, and then the spans of the
/// match and its groups.
const NUMBER: usize = 0;
const AT: usize = 1;
const SPANS: usize = 2;

/// A text with any match has a row for each gap, and then [`REPLACED`].
#[derive(Clone, Copy)]
struct GapLayout {
    groups: usize,
}

impl GapLayout {
    fn width(self) -> usize {
        SPANS + 2 * (self.groups + 1)
    }

    fn gaps(self, found: Found<'_>) -> std::slice::ChunksExact<'_, i32> {
        found.numbers.chunks_exact(self.width())
    }

    fn searcher<'r>(
        self,
        set: &'r RegexSet,
        templates: &'r [Option<Template>],
    ) -> impl Search + use<'r> {
        let mut searcher = set.searcher();
        sifted(set.sieve(), move |text, notes, meter| {
            let numbers = &mut notes.numbers;
            let note_gap = &mut |gap: Gap, scan: &Scan, out: &mut Output| {
                let own_groups = set.regexes()[gap.number].groups();
                numbers.try_reserve(self.width())?;
                numbers.extend(
                    [gap.number, out.written(), gap.span.start, gap.span.end].map(|n| n as i32),
                );
                for group in 1..=self.groups {
                    let span = (group <= own_groups).then(|| scan.group(group)).flatten();
                    numbers
                        .extend(span.map_or([0, 0], |span| [span.start as i32, span.end as i32]));
                }
                Ok(())
            };
            if searcher.replace(text, templates, note_gap, &mut notes.bytes, meter)? {
                notes.push([REPLACED])?;
            }
            Ok(())
        })
    }

    /// The new text before a gap, the match and its groups, again and again, and then the rest.
    fn parts(self, found: Found<'_>, mark: Mark) -> impl Recipe {
        let stride = self.groups + 2;
        let gaps = self.gaps(found).len();
        let noted =
            move |gap: usize, field: usize| found.numbers[gap * self.width() + field] as usize;
        let part = move |place: usize| {
            let gap = place / stride;
            let Some(span) = (place % stride).checked_sub(1) else {
                let start = gap.checked_sub(1).map_or(0, |last| noted(last, AT));
                let end = if gap < gaps { noted(gap, AT) } else { found.bytes.len() };
                return found.bytes.get(start..end);
            };
            found.text.get(noted(gap, SPANS + 2 * span)..noted(gap, SPANS + 2 * span + 1))
        };
        let pieces =
            (0..).map(move |place| Piece::Recurring(part(place).unwrap_or_default(), mark));
        new::strings(gaps * stride + 1, pieces)
    }
}
