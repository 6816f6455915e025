//! One column of a table, with no R string for a value that is not text.
//! Benchmarks: `extract-typed-columns`, `file-typed-columns`.

use rsregex_files::time::{read_date, read_time};
use rustc_hash::FxHashMap;

use super::convert::{Fault, to_integer, to_logical, to_real, unless_blank};
use crate::output::growing::{Numbers, StringList};
use crate::output::pieces::{Pieces, mark_of};
use crate::r::{Element, Failure, Fallible, Heap, Mark, NA, Value, missing_real};

enum Cells {
    Character(StringList),
    Integer(Numbers<i32>),
    Double(Numbers<f64>),
    Logical(Numbers<i32>),
    Date(Numbers<f64>),
    /// With whether each has no zone, and is for R to place in the column's.
    Time(Numbers<f64>, Numbers<i32>),
    /// For each row, the place from 1 of its text among the distinct ones.
    Coded(Numbers<i32>, StringList, FxHashMap<&'static [u8], i32>),
}

pub struct Column {
    cells: Cells,
    faults: usize,
    /// The first row with each kind of fault, and its text.
    examples: Vec<(Fault, usize, Vec<u8>)>,
}

/// What the columns of a table share.
#[derive(Default)]
pub struct Scratch {
    pieces: Pieces,
    number: Vec<u8>,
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

impl Column {
    /// `kind` is as `column_kind()` names it in R.
    pub fn new(heap: Heap, kind: &[u8]) -> Self {
        let cells = match kind {
            b"integer" => Cells::Integer(Numbers::default()),
            b"numeric" => Cells::Double(Numbers::default()),
            b"logical" => Cells::Logical(Numbers::default()),
            b"date" => Cells::Date(Numbers::default()),
            b"time" => Cells::Time(Numbers::default(), Numbers::default()),
            b"coded" => {
                Cells::Coded(Numbers::default(), StringList::new(heap), FxHashMap::default())
            }
            _ => Cells::Character(StringList::new(heap)),
        };
        Self { cells, faults: 0, examples: Vec::new() }
    }

    /// Adds row `row`, from 0. `mark` is asked only about text that becomes a string.
    #[inline(always)]
    pub fn push(
        &mut self,
        heap: Heap,
        scratch: &mut Scratch,
        row: usize,
        text: Option<&[u8]>,
        mark: impl Fn(&[u8]) -> Mark,
    ) -> Fallible<()> {
        let mut real = |text| to_real(heap, text, &mut scratch.number);
        let fault = match &mut self.cells {
            Cells::Character(strings) => {
                let string = |text| scratch.pieces.string(heap, text, mark(text));
                strings.push(heap, || text.map_or(Element::missing(), string))?;
                None
            }
            Cells::Integer(cells) => store(cells, text.map(|text| to_integer(real(text)?)), NA)?,
            Cells::Double(cells) => store(cells, text.map(real), missing_real())?,
            Cells::Logical(cells) => store(cells, text.map(to_logical), NA)?,
            Cells::Date(cells) => {
                let days = text.and_then(|text| unless_blank(text, read_date).transpose());
                store(cells, days.map(|days| Ok(days? as f64)), missing_real())?
            }
            Cells::Time(cells, are_local) => {
                let time = text.and_then(|text| unless_blank(text, read_time).transpose());
                are_local.push(matches!(time, Some(Ok(time)) if !time.has_zone).into())?;
                store(cells, time.map(|time| Ok(time?.seconds)), missing_real())?
            }
            Cells::Coded(codes, distinct, known) => {
                let code = match text.map(|text| (text, known.get(text))) {
                    None => NA,
                    Some((_, Some(&code))) => code,
                    Some((text, None)) => {
                        known.try_reserve(1)?;
                        let kept = distinct.push(heap, || heap.string(text, mark(text)))?;
                        *known.entry(kept.bytes()).or_insert(distinct.len() as i32)
                    }
                };
                codes.push(code)?;
                None
            }
        };
        fault.zip(text).map_or(Ok(()), |(fault, text)| self.note_fault(fault, row, text))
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

    /// A list of the cells, the distinct texts if the cells are codes, which times have no zone, the
    /// number of faults, the first row with one and examples of them.
    pub fn finish(&self, heap: Heap) -> Value {
        heap.scope(|| {
            let cells = heap.keep(match &self.cells {
                Cells::Character(strings) => strings.to_vector(heap),
                Cells::Integer(cells) | Cells::Coded(cells, ..) => cells.to_integers(heap),
                Cells::Double(cells) | Cells::Date(cells) | Cells::Time(cells, _) => {
                    heap.reals(&cells.0)
                }
                Cells::Logical(cells) => cells.to_logicals(heap),
            });
            let (distinct, are_local) = match &self.cells {
                Cells::Coded(_, distinct, _) => {
                    (heap.keep(distinct.to_vector(heap)), Value::null())
                }
                Cells::Time(_, are_local) => {
                    (Value::null(), heap.keep(are_local.to_logicals(heap)))
                }
                _ => (Value::null(), Value::null()),
            };
            let first = self.examples.first().map_or(0, |example| example.1 + 1);
            let [faults, first] =
                [self.faults, first].map(|count| heap.keep(heap.real(count as f64)));
            let examples = self.examples.iter().map(|(.., text)| heap.string(text, mark_of(text)));
            heap.record(&[
                ("cells", cells),
                ("distinct", distinct),
                ("are_local", are_local),
                ("faults", faults),
                ("first", first),
                ("examples", heap.keep(heap.strings_of(examples))),
            ])
        })
    }
}
