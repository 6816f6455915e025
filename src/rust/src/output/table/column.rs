//! One column of a table, with no R string for a value that is not text.
//! Benchmarks: `extract-typed-columns`, `file-typed-columns`.

use rsregex_arrow::Builder;
use rsregex_time::{Kind as TimeKind, read_date, read_time};
use rustc_hash::FxHashMap;

use super::convert::{Fault, to_integer, to_logical, to_real, unless_blank};
use crate::output::growing::{Numbers, StringList};
use crate::output::marks::mark_of;
use crate::output::text::set_row;
use crate::r::new::{self, Field};
use crate::r::{Failure, Fallible, Mark, NA, Piece, Session, Value, missing_real};

/// The text for one row of a column.
#[derive(Clone, Copy)]
pub struct Entry<'t> {
    /// `None` is `NA`.
    pub text: Option<&'t [u8]>,
    /// `None` if the text has to be looked at, as that of a file has.
    pub mark: Option<Mark>,
}

impl<'t> Entry<'t> {
    pub const MISSING: Self = Self { text: None, mark: None };

    #[inline]
    fn piece(self) -> Piece<'t> {
        self.text.map_or(Piece::missing(), |text| Piece::Recurring(text, self.mark_for(text)))
    }

    #[inline]
    fn mark_for(self, text: &[u8]) -> Mark {
        self.mark.unwrap_or_else(|| mark_of(text))
    }
}

enum Cells<'s> {
    Character(StringList<'s>),
    /// The same in an Arrow query.
    Arrow(Builder),
    Integer(Numbers<i32>),
    Double(Numbers<f64>),
    Logical(Numbers<i32>),
    Date(Numbers<f64>),
    /// With how R is to place each in the column's zone, and the abbreviations of zones that they have.
    Time(Numbers<f64>, Numbers<i32>, FxHashMap<Vec<u8>, i32>),
    /// For each row, the place from 1 of its text among the distinct ones.
    Coded(Numbers<i32>, StringList<'s>, FxHashMap<&'s [u8], i32>),
}

pub struct Column<'s> {
    cells: Cells<'s>,
    faults: usize,
    /// The first row with each kind of fault, and its text.
    examples: Vec<(Fault, usize, Vec<u8>)>,
    /// Room for a number that R is to read.
    scratch: Vec<u8>,
}

#[inline]
fn store<T>(
    cells: &mut Numbers<T>,
    read: Option<Result<T, Fault>>,
    na: T,
) -> Fallible<Option<Fault>> {
    let fault = read.as_ref().and_then(|read| read.as_ref().err().copied());
    cells.push(read.and_then(Result::ok).unwrap_or(na))?;
    Ok(fault)
}

impl<'s> Column<'s> {
    /// `kind` is as `column_kind()` names it in R.
    pub fn new(session: &'s Session, kind: &[u8]) -> Self {
        let cells = match kind {
            b"integer" => Cells::Integer(Numbers::default()),
            b"numeric" => Cells::Double(Numbers::default()),
            b"logical" => Cells::Logical(Numbers::default()),
            b"date" => Cells::Date(Numbers::default()),
            b"time" => Cells::Time(Numbers::default(), Numbers::default(), FxHashMap::default()),
            b"coded" => {
                Cells::Coded(Numbers::default(), StringList::new(session), FxHashMap::default())
            }
            _ if session.is_in_query() => Cells::Arrow(Builder::default()),
            _ => Cells::Character(StringList::new(session)),
        };
        Self { cells, faults: 0, examples: Vec::new(), scratch: Vec::new() }
    }

    /// Adds `entries`, of which the first is for row `first_row`, from 0.
    #[inline]
    pub fn extend<'t>(
        &mut self,
        first_row: usize,
        entries: impl ExactSizeIterator<Item = Entry<'t>>,
    ) -> Fallible<()> {
        match &mut self.cells {
            Cells::Character(strings) => return strings.extend(entries.map(Entry::piece)),
            Cells::Arrow(strings) => {
                strings.grow_to(first_row + entries.len())?;
                return (first_row..)
                    .zip(entries)
                    .try_for_each(|(row, entry)| set_row(strings, row, entry.piece()));
            }
            _ => {}
        }
        for (row, entry) in (first_row..).zip(entries) {
            if let Some((fault, text)) = self.convert(entry)?.zip(entry.text) {
                self.note_fault(fault, row, text)?;
            }
        }
        Ok(())
    }

    /// Adds one row to a column that is not text, and says if it did not convert.
    #[inline(always)]
    fn convert(&mut self, entry: Entry) -> Fallible<Option<Fault>> {
        let text = entry.text;
        let mut real = |text| to_real(text, &mut self.scratch);
        match &mut self.cells {
            Cells::Character(_) | Cells::Arrow(_) => unreachable!("text is not converted"),
            Cells::Integer(cells) => store(cells, text.map(|text| to_integer(real(text)?)), NA),
            Cells::Double(cells) => store(cells, text.map(real), missing_real()),
            Cells::Logical(cells) => store(cells, text.map(to_logical), NA),
            Cells::Date(cells) => {
                let days = text.and_then(|text| unless_blank(text, read_date).transpose());
                store(cells, days.map(|days| Ok(days? as f64)), missing_real())
            }
            Cells::Time(cells, placings, zones) => {
                let time = text.and_then(|text| unless_blank(text, read_time).transpose());
                // `R/table-zones.R` reads these numbers.
                placings.push(match time.and_then(Result::ok).map(|time| time.kind) {
                    None | Some(TimeKind::Zoned) => 0,
                    Some(TimeKind::Local) => 1,
                    Some(TimeKind::Day) => 2,
                    Some(TimeKind::Abbreviated(zone)) => match zones.get(zone) {
                        Some(&placing) => placing,
                        None => {
                            let placing = 3 + zones.len() as i32;
                            zones.try_reserve(1)?;
                            *zones.entry(zone.into()).or_insert(placing)
                        }
                    },
                })?;
                store(cells, time.map(|time| Ok(time?.seconds)), missing_real())
            }
            Cells::Coded(codes, distinct, known) => {
                let code = match text.map(|text| (text, known.get(text))) {
                    None => NA,
                    Some((_, Some(&code))) => code,
                    Some((text, None)) => {
                        known.try_reserve(1)?;
                        let kept = distinct.push(Piece::Text(text, entry.mark_for(text)))?;
                        *known.entry(kept.bytes()).or_insert(distinct.len() as i32)
                    }
                };
                codes.push(code)?;
                Ok(None)
            }
        }
    }

    #[cold]
    fn note_fault(&mut self, fault: Fault, row: usize, text: &[u8]) -> Fallible<()> {
        if fault == Fault::Memory {
            return Err(Failure::memory("a field that is read as a number"));
        }
        self.faults += 1;
        if self.examples.iter().all(|example| example.0 != fault) {
            let mut copy = Vec::new();
            copy.try_reserve_exact(text.len())?;
            copy.extend_from_slice(text);
            self.examples.push((fault, row, copy));
        }
        Ok(())
    }

    /// A list of the cells, the distinct texts if the cells are codes or the zones if they are times, which times have no zone, the
    /// number of faults, the first row with one and examples of them.
    pub fn finish(&self, session: &'s Session) -> Fallible<Value<'s>> {
        let cells = match &self.cells {
            Cells::Character(strings) => strings.to_vector()?,
            Cells::Arrow(strings) => session.arrow_array(strings)?,
            Cells::Integer(cells) | Cells::Coded(cells, ..) => cells.to_integers(session)?,
            Cells::Double(cells) | Cells::Date(cells) | Cells::Time(cells, ..) => {
                session.make(new::reals(&cells.0))?
            }
            Cells::Logical(cells) => cells.to_logicals(session)?,
        };
        let distinct = match &self.cells {
            Cells::Coded(_, distinct, _) => distinct.to_vector()?,
            Cells::Time(.., zones) => {
                let mut zones: Vec<_> = zones.iter().collect();
                zones.sort_unstable_by_key(|(_, placing)| **placing);
                session.make(new::strings(
                    zones.len(),
                    zones.iter().map(|(zone, _)| Piece::Text(zone, Mark::Utf8)),
                ))?
            }
            _ => Value::null(),
        };
        let placings = match &self.cells {
            Cells::Time(_, placings, _) => placings.to_integers(session)?,
            _ => Value::null(),
        };
        let first = self.examples.first().map_or(0, |example| example.1 + 1);
        let examples = self.examples.iter().map(|(.., text)| Piece::Text(text, mark_of(text)));
        let examples = session.make(new::strings(examples.len(), examples))?;
        session.make(new::record(&[
            ("cells", Field::Value(cells)),
            ("distinct", Field::Value(distinct)),
            ("placings", Field::Value(placings)),
            ("faults", Field::Number(self.faults as f64)),
            ("first", Field::Number(first as f64)),
            ("examples", Field::Value(examples)),
        ]))
    }
}
