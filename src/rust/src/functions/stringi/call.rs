//! The arguments that stringi's functions share, and how they recycle.

use std::sync::Arc;

use rsregex_engine::{Dialect, Options, Regex, Stepping};

use super::options::read_options;
use super::utf8::prepared;
use crate::batch::{Outcome, Search, Watch};
use crate::input::compiled::compile;
use crate::input::flags::first_string;
use crate::input::reading::{Reading, Survey, Unit};
use crate::input::settings::Settings;
use crate::input::texts::Texts;
use crate::output::positions::group_names_if_any;
use crate::r::{Element, Failure, Fallible, Heap, Session, Value};

pub const EMPTY_PATTERN: &str = "empty search patterns are not supported";

/// The arguments that all these functions share.
pub struct Call<'a> {
    pub texts: Texts,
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

/// Begins a call of the function that R names, with the `arguments` that may have methods. Gives
/// the matches that it is about.
#[inline]
pub fn stand_in(session: &Session, name: Value, arguments: &[Value]) -> Fallible<Stepping> {
    let name = first_string(session, name, "name")?.bytes();
    let name = std::str::from_utf8(name).map_err(|_| Failure::internal())?;
    session.stand_in(name, arguments)?;
    Ok(match name {
        _ if name.ends_with("first_regex") => Stepping::First,
        _ if name.ends_with("last_regex") => Stepping::IcuLast,
        _ => Stepping::Icu,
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
        let mut texts = Texts::new(x, reading);
        // Benchmark: `one-text-many-patterns`.
        if count > x.len() && reading.unit == Unit::Unicode {
            let reading = Reading { prepared: true, ..reading };
            texts = Texts::new(prepared(session, &texts)?.strings(session, "str")?, reading);
        }
        let texts = Texts { step, end: count, work_limit, ..texts };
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
            || compile(session, &self.texts.reading.argument(pattern, "`pattern`")?, self.options);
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
            let regex = if unused { None } else { self.regex(session, first)? };
            regex.iter().for_each(|regex| texts.check_word_breaks(session, regex));
            visit(&Lane { regex, texts })?;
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
