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

/// The arguments that all these functions share.
pub struct Call {
    texts: Texts,
    patterns: &'static [Element],
    options: Options,
    needs_groups: bool,
    /// The length of the result.
    pub count: usize,
}

/// The indices of the result that have the same pattern and other arguments, but for the text.
pub struct Lane {
    /// `None` for a pattern that is `NA` or empty.
    pub regex: Option<Arc<Regex>>,
    pub texts: Texts,
}

/// What a function needs beyond text, pattern and options.
#[derive(Default)]
pub struct Extras<'a> {
    /// Its other strings, which take part in choosing the encoding.
    pub strings: &'a [Element],
    /// The lengths of its other recycled arguments.
    pub lengths: &'a [usize],
    pub drops_bom: bool,
    /// Whether it reports groups, and so compiles a pattern even for `NA` text.
    pub needs_groups: bool,
}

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

impl Call {
    pub fn read(
        session: &Session,
        [x, pattern, options]: [Value; 3],
        extras: &Extras,
    ) -> Fallible<Self> {
        let (x, pattern) = (x.coerced(session, c"as_stri")?, pattern.coerced(session, c"as_stri")?);
        let icu = Options { dialect: Dialect::Icu, ..Options::default() };
        let settings = Settings::of_rx(session, pattern)?;
        let (options, work_limit) =
            read_options(session, options, settings.map_or(icu, |settings| settings.options))?;
        let (x, patterns) = (x.strings(session, "str")?, pattern.strings(session, "pattern")?);
        let lengths = || [patterns.len()].into_iter().chain(extras.lengths.iter().copied());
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
        Ok(Self { texts, patterns, options, count, needs_groups: extras.needs_groups })
    }

    pub fn has_one_pattern(&self) -> bool {
        self.patterns.len() == 1
    }

    /// The compiled pattern for index `index`; `None` if it is `NA` or empty.
    pub fn regex(&self, session: &Session, index: usize) -> Fallible<Option<Arc<Regex>>> {
        match self.patterns.get(index % self.patterns.len().max(1)) {
            Some(&pattern) if !pattern.is_missing() && !pattern.bytes().is_empty() => {
                compile(&self.texts.reading.argument(session, pattern, "`pattern`")?, self.options)
                    .map(Some)
            }
            _ => Ok(None),
        }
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
        let watch = Watch::new(session);
        for first in 0..self.texts.step.min(self.count) {
            let texts = Texts { first, ..self.texts };
            if self.patterns.get(first).is_some_and(|pattern| pattern.bytes().is_empty()) {
                session.warn("empty search patterns are not supported");
            }
            let unused = !self.needs_groups
                && texts.indices().all(|index| texts.element(index).is_missing());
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
