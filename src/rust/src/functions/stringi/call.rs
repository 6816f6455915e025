//! The arguments that stringi's functions share, and how they recycle.

use std::sync::Arc;

use rsregex_engine::{Dialect, Options, Regex, Stepping};

use super::options::read_options;
use super::utf8::prepared;
use crate::batch::{Chunk, Search, Watch};
use crate::input::arguments::arguments;
use crate::input::compiled::compile;
use crate::input::flags::first_string;
use crate::input::masking::stand_in;
use crate::input::reading::{Reading, Survey, Unit};
use crate::input::settings::Settings;
use crate::input::source::{Cell, Source};
use crate::input::texts::{IfInvalid, Texts};
use crate::output::positions::group_names_if_any;
use crate::output::vectors::Unchanged;
use crate::r::{Element, Failure, Fallible, Mark, Session, Value};

pub const EMPTY_PATTERN: &str = "empty search patterns are not supported";

arguments! {
    /// What all these functions take, and the `name` of the one that is called.
    Shared { name, str, pattern, opts_regex }
}

/// The same with the text and the patterns read.
#[derive(Clone, Copy)]
pub struct Coerced<'s> {
    pub source: Source<'s>,
    /// A character vector.
    pub pattern: Value<'s>,
    opts_regex: Value<'s>,
}

impl<'s> Shared<'s> {
    #[inline]
    pub fn coerced(self, session: &'s Session) -> Fallible<Coerced<'s>> {
        let (source, _) = Source::coerced(session, self.str, c"as_stri")?;
        Ok(Coerced {
            source,
            pattern: self.pattern.coerced(session, c"as_stri")?,
            opts_regex: self.opts_regex,
        })
    }
}

/// The arguments that all these functions share.
pub struct Call<'a> {
    pub texts: Texts<'a>,
    pub patterns: &'a [Element<'a>],
    pub options: Options,
    settled: Settled<'a>,
    /// The length of the result.
    pub count: usize,
}

/// The indices of the result that have the same pattern and other arguments, but for the text.
pub struct Lane<'a> {
    /// `None` for a pattern that is `NA`, empty or not needed.
    pub regex: Option<Arc<Regex>>,
    pub texts: Texts<'a>,
}

/// Whether the element at an index is settled without its pattern, which then need not be well formed.
pub type Settled<'a> = &'a dyn Fn(usize, Option<Cell>) -> bool;

/// What a function needs beyond text, pattern and options.
#[derive(Default)]
pub struct Extras<'a> {
    /// Its other strings, which take part in choosing the encoding.
    pub strings: &'a [Element<'a>],
    /// The lengths of its other recycled arguments.
    pub lengths: [Option<usize>; 2],
    /// Whether every pattern goes with each string, so that they are not recycled.
    pub in_turn: bool,
    pub drops_bom: bool,
    /// Whether the patterns may have to search Unicode though all the strings are ASCII.
    pub makes_unicode: bool,
    /// By default the elements with `NA` text are.
    pub settled: Option<Settled<'a>>,
}

/// For the functions that compile every pattern.
pub const NEVER_SETTLED: Settled = &|_, _| false;

/// stringi drops one from a fixed pattern or its replacement. The refusal leaves such a call to it.
fn refuse_byte_order_marks(strings: [&[Element]; 2]) -> Fallible<()> {
    let is_marked = |string: &Element| string.bytes().starts_with("\u{FEFF}".as_bytes());
    match strings.into_iter().flatten().any(is_marked) {
        true => Err(Failure::argument(
            "a fixed pattern or its replacement starts with a byte order mark",
        )),
        false => Ok(()),
    }
}

fn gcd(a: usize, b: usize) -> usize {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// What the name of the function that is called says.
#[derive(Clone, Copy)]
pub struct Function {
    /// The matches that it is about.
    pub stepping: Stepping,
    /// How it reads a pattern that is a plain string.
    dialect: Dialect,
    /// Whether it is one of the regex functions. The others search UTF-8 as it is, take no `rx()`
    /// pattern and insert their replacements as plain text.
    pub is_regex: bool,
}

impl Function {
    /// Begins a call in which only the text and the pattern may have methods.
    #[inline]
    pub fn enter(session: &Session, shared: Shared) -> Fallible<Self> {
        Self::enter_with(session, shared.name, &[shared.str, shared.pattern])
    }

    /// What it returns for a text that it does not change.
    pub fn unchanged(self) -> Unchanged {
        if self.is_regex { Unchanged::MarkedUtf8 } else { Unchanged::InUtf8 }
    }

    /// Begins a call of the function that R names, with the `arguments` that may have methods.
    #[inline]
    pub fn enter_with(session: &Session, name: Value, arguments: &[Value]) -> Fallible<Self> {
        let name = first_string(session, name, "name")?.bytes();
        let name = std::str::from_utf8(name).map_err(|_| Failure::invalid_argument("name"))?;
        stand_in(session, name, arguments)?;
        let (verb, kind) = name.rsplit_once('_').unwrap_or_default();
        let stepping = match verb {
            _ if verb.ends_with("first") => Stepping::First,
            _ if verb.ends_with("last") => Stepping::IcuLast,
            _ => Stepping::Icu,
        };
        let dialect = if kind == "fixed" { Dialect::Fixed } else { Dialect::Icu };
        Ok(Self { stepping, dialect, is_regex: kind == "regex" })
    }
}

impl<'a> Call<'a> {
    pub fn read(
        session: &'a Session,
        function: Function,
        Coerced { source: x, pattern, opts_regex }: Coerced<'a>,
        extras: &Extras<'a>,
    ) -> Fallible<Self> {
        let plain = Options { dialect: function.dialect, ..Options::default() };
        let settings = if function.is_regex { Settings::of_rx(session, pattern)? } else { None };
        let (options, work_limit) =
            read_options(session, opts_regex, settings.map_or(plain, |settings| settings.options))?;

        let patterns = pattern.strings(session, "pattern")?;
        let recycled = if extras.in_turn { 1 } else { patterns.len() };
        let lengths = || [recycled].into_iter().chain(extras.lengths.into_iter().flatten());
        let count = if lengths().any(|length| length == 0) || x.len() == 0 {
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
        let mut survey = Survey::of_call(session, x, &[patterns, extras.strings])?;
        if extras.makes_unicode {
            survey = survey.with(Mark::Utf8);
        }
        let mut reading = Reading::for_stringi(survey, extras.drops_bom)?;
        if !function.is_regex {
            reading = Reading { drops_bom: true, ..reading.strictly() };
            refuse_byte_order_marks([patterns, extras.strings])?;
        }
        let options = Settings { options, ..settings.unwrap_or_default() }.options_for(&reading);
        let mut texts = Texts { if_invalid: IfInvalid::Fail, ..Texts::new(x, reading) };
        // Benchmark: `one-text-many-patterns`.
        if count > x.len() && reading.unit == Unit::Unicode {
            let reading = Reading { prepared: true, ..reading };
            texts = Texts::new(
                Source::Strings(prepared(session, &texts)?.strings(session, "str")?),
                reading,
            );
        }
        let texts = Texts { step, end: count, work_limit, ..texts };
        let call = Self {
            texts,
            patterns,
            options,
            count,
            settled: extras.settled.unwrap_or(&|_, text| text.is_none()),
        };
        // stringi reads every character class before it looks at the text.
        if function.dialect == Dialect::Icu && !function.is_regex {
            call.most_groups(session)?;
        }
        Ok(call)
    }

    pub fn has_empty_pattern(&self) -> bool {
        self.patterns.iter().any(|pattern| pattern.bytes().is_empty())
    }

    fn has_one_pattern(&self) -> bool {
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

    /// The names of the groups after `leading` empty ones, if the call has one pattern with names.
    pub fn group_names<'s>(
        &self,
        session: &'s Session,
        leading: usize,
    ) -> Fallible<Option<Value<'s>>> {
        let regex = if self.has_one_pattern() { self.regex(session, 0)? } else { None };
        Lane { regex, texts: self.texts }.group_names(session, leading)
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
            let unused = texts.indices().all(|index| (self.settled)(index, texts.get(index)));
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

impl Lane<'_> {
    /// Runs the search that `searcher` makes from the pattern. With no pattern every text is missing.
    #[inline]
    pub fn run<'l, S: Search>(
        &'l self,
        session: &Session,
        searcher: impl Fn(&'l Regex) -> S + Sync,
        build: impl FnMut(&Chunk) -> Fallible<()>,
    ) -> Fallible<()> {
        match self.regex.as_deref() {
            Some(regex) => self.texts.run(session, regex.is_linear(), || searcher(regex), build),
            None => self.texts.pass_over(build),
        }
    }

    pub fn groups(&self) -> usize {
        self.regex.as_ref().map_or(0, |regex| regex.groups())
    }

    /// The names of the groups after `leading` empty ones, unless none has a name.
    pub fn group_names<'s>(
        &self,
        session: &'s Session,
        leading: usize,
    ) -> Fallible<Option<Value<'s>>> {
        self.regex.as_ref().map_or(Ok(None), |regex| group_names_if_any(session, regex, leading))
    }
}
