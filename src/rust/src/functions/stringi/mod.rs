//! stringi's regex functions. They differ from base R's in how arguments recycle and in the shapes
//! of their results; searching, threads and the building of strings are shared.

pub mod detect;
pub mod extract;
pub mod locate;
pub mod replace;
pub mod split;

use std::sync::Arc;

use rsregex_engine::{Dialect, IcuFlags, Options, Regex, Stepping};

use super::positions::group_names_if_any;
use crate::batch::{Outcome, Search, Texts, Watch};
use crate::failure::{Failure, Fallible};
use crate::input::{Reading, Survey};
use crate::query::{Settings, compile};
use crate::r::{Element, Heap, Session, Value};

/// ICU counts its time limit in units of 10,000 of its steps, each worth several of ours.
const STEPS_PER_TIME_UNIT: f64 = 100_000.0;

pub const EMPTY_PATTERN: &str = "empty search patterns are not supported";

/// The arguments that all these functions share.
pub struct Call<'a> {
    texts: Texts,
    patterns: &'static [Element],
    options: Options,
    settled: &'a dyn Fn(usize, Element) -> bool,
    /// The length of the result.
    pub count: usize,
}

/// The indices of the result that have the same pattern and other arguments, but for the text.
pub struct Lane {
    /// `None` for a pattern that is `NA`, empty or not needed.
    pub regex: Option<Arc<Regex>>,
    pub texts: Texts,
}

/// What a function needs beyond text, pattern and options.
#[derive(Default)]
pub struct Extras<'a> {
    /// Its other strings, which take part in choosing the encoding.
    pub strings: &'a [Element],
    /// The lengths of its other recycled arguments.
    pub lengths: [Option<usize>; 2],
    pub drops_bom: bool,
    /// Whether the element at an index is settled without its pattern, which then need not be
    /// well formed. By default those with `NA` text are.
    pub settled: Option<&'a dyn Fn(usize, Element) -> bool>,
}

/// For the functions that compile every pattern.
pub const NEVER_SETTLED: &dyn Fn(usize, Element) -> bool = &|_, _| false;

fn gcd(a: usize, b: usize) -> usize {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// `First` or `IcuLast` for 1 and -1, and every match for 0.
pub fn stepping(session: &Session, which: Value) -> Fallible<Stepping> {
    Ok(match which.integers(session)? {
        Some([1]) => Stepping::First,
        Some([-1]) => Stepping::IcuLast,
        _ => Stepping::Icu,
    })
}

/// The settings of `stri_opts_regex`, and its time limit in steps.
fn read_options(
    session: &Session,
    list: Value,
    mut options: Options,
) -> Fallible<(Options, Option<u64>)> {
    if list.len() == 0 {
        return Ok((options, None));
    }
    if !list.is_list() || list.names().is_null() {
        return Err(Failure::argument(
            "argument `opts_regex` should be a named list, as stri_opts_regex() makes",
        ));
    }
    let mut limit = None;
    for (name, &value) in
        list.names().strings(session, "opts_regex")?.iter().zip(list.list(session, "opts_regex")?)
    {
        let name = String::from_utf8_lossy(name.bytes());
        let setting = match &*name {
            "case_insensitive" => &mut options.ignore_case,
            "comments" => &mut options.icu.comments,
            "dotall" => &mut options.icu.dotall,
            "literal" => &mut options.icu.literal,
            "multiline" => &mut options.icu.multiline,
            "unix_lines" => &mut options.icu.unix_lines,
            "uword" => &mut options.icu.uword,
            "error_on_unknown_escapes" => &mut options.icu.error_on_unknown_escapes,
            "time_limit" | "stack_limit" => {
                let amount = value.number(session)?.filter(|amount| !amount.is_nan());
                let amount = amount.ok_or_else(|| {
                    Failure::argument(format!("argument `{name}` should be a single number"))
                })?;
                limit = limit.or((name == "time_limit" && amount >= 1.0)
                    .then_some((amount * STEPS_PER_TIME_UNIT) as u64));
                continue;
            }
            _ => {
                session.warn(format!("incorrect opts_regex setting: '{name}'; ignoring"));
                continue;
            }
        };
        *setting |= single_flag(session, value, &name)?;
    }
    if options.dialect != Dialect::Icu && options.icu != IcuFlags::default() {
        return Err(Failure::argument(
            "`opts_regex` sets a flag of ICU's, which contradicts the dialect of this rx() pattern",
        ));
    }
    Ok((options, limit))
}

/// A logical argument, as stringi reads one.
pub fn single_flag(session: &Session, value: Value, name: &str) -> Fallible<bool> {
    if value.len() > 1 {
        session.warn(format!(
            "argument `{name}` should be a single logical value; only the first element is used"
        ));
    }
    value.logical(session)?.ok_or_else(|| {
        Failure::argument(format!(
            "argument `{name}` should be TRUE or FALSE; missing values are not supported"
        ))
    })
}

impl<'a> Call<'a> {
    pub fn read(
        session: &Session,
        [x, pattern, options]: [Value; 3],
        extras: &Extras<'a>,
    ) -> Fallible<Self> {
        let (x, pattern) = (x.coerced(session, c"as_stri")?, pattern.coerced(session, c"as_stri")?);
        let icu = Options { dialect: Dialect::Icu, ..Options::default() };
        let settings = Settings::of_rx(session, pattern)?;
        let (options, work_limit) =
            read_options(session, options, settings.map_or(icu, |settings| settings.options))?;
        let (x, patterns) = (x.strings(session, "str")?, pattern.strings(session, "pattern")?);
        let lengths = || [patterns.len()].into_iter().chain(extras.lengths.into_iter().flatten());
        let count = if lengths().any(|length| length == 0) || x.is_empty() {
            0
        } else {
            lengths().fold(x.len(), usize::max)
        };
        if count > 1 && lengths().chain([x.len()]).any(|length| count % length != 0) {
            session.warn("longer object length is not a multiple of shorter object length");
        }
        // The arguments beside the text come round again after this many elements.
        let step = lengths().fold(1, |step, length| {
            if length <= 1 {
                step
            } else {
                (step / gcd(step, length)).saturating_mul(length).min(count.max(1))
            }
        });
        let reading = Reading::for_stringi(
            Survey::of(session, &[x, patterns, extras.strings])?,
            extras.drops_bom,
        )?;
        let options = Settings { options, ..settings.unwrap_or_default() }.options_for(&reading);
        let texts = Texts { step, end: count, work_limit, ..Texts::new(session, x, reading)? };
        Ok(Self {
            texts,
            patterns,
            options,
            count,
            settled: extras.settled.unwrap_or(&|_, text| text.is_missing()),
        })
    }

    pub fn has_empty_pattern(&self) -> bool {
        self.patterns.iter().any(|pattern| pattern.bytes().is_empty())
    }

    pub fn has_one_pattern(&self) -> bool {
        self.patterns.len() == 1
    }

    /// Whether the pattern for `index` is neither `NA` nor empty.
    pub fn has_pattern(&self, index: usize) -> bool {
        let pattern = self.patterns[index % self.patterns.len()];
        !pattern.is_missing() && !pattern.bytes().is_empty()
    }

    /// The compiled pattern for `index`, if it has one.
    pub fn regex(&self, session: &Session, index: usize) -> Fallible<Option<Arc<Regex>>> {
        let pattern = self.patterns[index % self.patterns.len()];
        let compiled =
            || compile(&self.texts.reading.argument(session, pattern, "`pattern`")?, self.options);
        self.has_pattern(index).then(compiled).transpose()
    }

    /// The most groups that any pattern has.
    pub fn most_groups(&self, session: &Session) -> Fallible<usize> {
        (0..self.patterns.len()).try_fold(0, |most, index| {
            Ok(self.regex(session, index)?.map_or(most, |regex| most.max(regex.groups())))
        })
    }

    pub fn each_lane(
        &self,
        session: &Session,
        mut visit: impl FnMut(&Lane) -> Fallible<()>,
    ) -> Fallible<()> {
        if self.count > 0 && self.has_empty_pattern() {
            session.warn(EMPTY_PATTERN);
        }
        let watch = Watch::new(session);
        for first in 0..self.texts.step.min(self.count) {
            let texts = Texts { first, ..self.texts };
            let unused = texts.indices().all(|index| (self.settled)(index, texts.element(index)));
            visit(&Lane { regex: if unused { None } else { self.regex(session, first)? }, texts })?;
            if first % 64 == 63 {
                watch.check()?;
            }
        }
        Ok(())
    }
}

impl Lane {
    /// Runs the search that `searcher` makes from the pattern. With no pattern every text is missing.
    #[inline]
    pub fn run<'l, S: Search>(
        &'l self,
        session: &Session,
        searcher: impl Fn(&'l Regex) -> S + Sync,
        mut build: impl FnMut(Heap, usize, Outcome),
    ) -> Fallible<()> {
        match self.regex.as_deref() {
            Some(regex) => self.texts.run(session, regex.is_linear(), || searcher(regex), build),
            None => session.guard(|heap| {
                self.texts.indices().for_each(|index| build(heap, index, Outcome::Missing))
            }),
        }
    }

    pub fn groups(&self) -> usize {
        self.regex.as_ref().map_or(0, |regex| regex.groups())
    }

    /// The names of the groups after `leading` empty ones, or `NULL` if none has a name.
    pub fn group_names(&self, heap: Heap, leading: usize) -> Value {
        self.regex.as_ref().map_or(Value::null(), |regex| group_names_if_any(heap, regex, leading))
    }
}
