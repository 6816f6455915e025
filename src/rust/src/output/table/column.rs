//! One column of a table, converted from text as R would, with no R string for each value.
//! Benchmarks: `extract-typed-columns`, `file-typed-columns`.

use rustc_hash::FxHashMap;

use crate::output::growing::{Numbers, StringList};
use crate::output::pieces::mark_of;
use crate::r::{Heap, Mark, NA, Value, missing_real, read_real};

/// Why a value became `NA`. R words a warning for each.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fault {
    Malformed,
    OutOfRange,
}

enum Cells {
    Character(StringList),
    Integer(Numbers<i32>),
    Double(Numbers<f64>),
    Logical(Numbers<i32>),
    /// For each row, the place from 1 of its text among the distinct ones.
    Coded(Numbers<i32>, StringList, FxHashMap<&'static [u8], i32>),
}

pub struct Column {
    cells: Cells,
    faults: usize,
    /// The first row with each kind of fault, and its text.
    examples: Vec<(Fault, usize, Vec<u8>)>,
    scratch: Vec<u8>,
}

/// As the C library's `iswspace` has it, which leaves out the spaces that do not break.
fn is_blank(text: &[u8]) -> bool {
    let is_space =
        |c: char| c.is_whitespace() && !matches!(c, '\u{85}' | '\u{A0}' | '\u{2007}' | '\u{202F}');
    text.is_empty() || std::str::from_utf8(text).is_ok_and(|text| text.chars().all(is_space))
}

#[inline]
fn to_real(heap: Heap, text: &[u8], scratch: &mut Vec<u8>) -> Result<f64, Fault> {
    /// A whole number of this many digits is exact in a double.
    const EXACT_DIGITS: usize = 15;
    let add_digit =
        |sum: i64, byte: &u8| byte.is_ascii_digit().then(|| 10 * sum + i64::from(byte - b'0'));
    let whole =
        (1..=EXACT_DIGITS).contains(&text.len()).then(|| text.iter().try_fold(0, add_digit));
    whole.flatten().map_or_else(|| to_real_by_r(heap, text, scratch), |whole| Ok(whole as f64))
}

fn to_real_by_r(heap: Heap, text: &[u8], scratch: &mut Vec<u8>) -> Result<f64, Fault> {
    match read_real(heap, text, scratch) {
        _ if is_blank(text) => Ok(missing_real()),
        (number, used) if is_blank(&text[used..]) => Ok(number),
        _ => Err(Fault::Malformed),
    }
}

#[inline]
fn to_integer(number: f64) -> Result<i32, Fault> {
    match number {
        _ if number.is_nan() => Ok(NA),
        _ if number.abs() < -f64::from(NA) => Ok(number as i32),
        _ => Err(Fault::OutOfRange),
    }
}

fn to_logical(text: &[u8]) -> Result<i32, Fault> {
    match text {
        b"T" | b"TRUE" | b"true" | b"True" => Ok(1),
        b"F" | b"FALSE" | b"false" | b"False" => Ok(0),
        _ if is_blank(text) => Ok(NA),
        _ => Err(Fault::Malformed),
    }
}

impl Column {
    /// `kind` is as `column_kind()` names it in R.
    pub fn new(heap: Heap, kind: &[u8]) -> Self {
        let cells = match kind {
            b"integer" => Cells::Integer(Numbers::default()),
            b"numeric" => Cells::Double(Numbers::default()),
            b"logical" => Cells::Logical(Numbers::default()),
            b"coded" => {
                Cells::Coded(Numbers::default(), StringList::new(heap), FxHashMap::default())
            }
            _ => Cells::Character(StringList::new(heap)),
        };
        Self { cells, faults: 0, examples: Vec::new(), scratch: Vec::new() }
    }

    /// Adds row `row`, from 0. `mark` is asked only about text that becomes a string.
    #[inline(always)]
    pub fn push(
        &mut self,
        heap: Heap,
        row: usize,
        text: Option<&[u8]>,
        mark: impl Fn(&[u8]) -> Mark,
    ) {
        #[inline]
        fn store<T>(
            cells: &mut Numbers<T>,
            read: Option<Result<T, Fault>>,
            na: T,
        ) -> Option<Fault> {
            let fault = read.as_ref().and_then(|read| read.as_ref().err().copied());
            cells.push(read.and_then(Result::ok).unwrap_or(na));
            fault
        }
        let mut real = |text| to_real(heap, text, &mut self.scratch);
        let fault = match &mut self.cells {
            Cells::Character(strings) => {
                return strings.push(heap, text, text.map_or(Mark::Ascii, mark));
            }
            Cells::Integer(cells) => store(cells, text.map(|text| to_integer(real(text)?)), NA),
            Cells::Double(cells) => store(cells, text.map(real), missing_real()),
            Cells::Logical(cells) => store(cells, text.map(to_logical), NA),
            Cells::Coded(codes, distinct, known) => {
                return codes.push(text.map_or(NA, |text| {
                    known.get(text).copied().unwrap_or_else(|| {
                        distinct.push(heap, Some(text), mark(text));
                        // With no room to remember it, a text is listed again, which R allows for.
                        if known.try_reserve(1).is_ok() {
                            let kept = distinct.get(distinct.len() - 1).bytes();
                            known.insert(kept, distinct.len() as i32);
                        }
                        distinct.len() as i32
                    })
                }));
            }
        };
        if let Some((fault, text)) = fault.zip(text) {
            self.faults += 1;
            if self.examples.iter().all(|example| example.0 != fault) {
                self.examples.push((fault, row, text.to_vec()));
            }
        }
    }

    /// A list of the cells, the distinct texts if the cells are codes, the number of faults, the
    /// first row with one and examples of them. `None` if memory ran out.
    pub fn finish(&self, heap: Heap) -> Option<Value> {
        heap.scope(|| {
            let cells = heap.keep(match &self.cells {
                Cells::Character(strings) => strings.to_vector(heap),
                Cells::Integer(cells) | Cells::Coded(cells, ..) => cells.to_integers(heap)?,
                Cells::Double(cells) => heap.reals(cells.all()?),
                Cells::Logical(cells) => cells.to_logicals(heap)?,
            });
            let distinct = heap.keep(match &self.cells {
                Cells::Coded(_, distinct, _) => distinct.to_vector(heap),
                _ => Value::null(),
            });
            let first = self.examples.first().map_or(0, |example| example.1 + 1);
            let [faults, first] =
                [self.faults, first].map(|count| heap.keep(heap.real(count as f64)));
            let examples = self.examples.iter().map(|(.., text)| heap.string(text, mark_of(text)));
            Some(heap.record(&[
                ("cells", cells),
                ("distinct", distinct),
                ("faults", faults),
                ("first", first),
                ("examples", heap.keep(heap.strings_of(examples))),
            ]))
        })
    }
}
