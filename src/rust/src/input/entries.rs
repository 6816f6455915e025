//! The patterns of every `rx_*` function: strings that are each an entry, or a list of entries.

use rsregex_engine::{Template, limits};

use super::arguments::Flags;
use super::compiled::{for_each_pattern, template};
use super::reading::{Mode, Reading, Survey};
use super::sets::SetQuery;
use super::settings::Settings;
use super::source::Source;
use super::texts::{IfInvalid, Texts};
use crate::r::{Element, Failure, Fallible, Session, Value};

/// Where the entries come from, which decides what an error calls one and what `NA` means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// An argument, in which `NA` is a mistake.
    Argument,
    /// A column of `y` in a join, in which `NA` matches nothing.
    Rows,
}

/// Which of the matches that start together wins.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Precedence {
    EarlierEntry,
    /// The set is then a single entry.
    Longest,
}

impl Precedence {
    pub fn of(session: &Session, longest: Value) -> Fallible<Self> {
        Ok(if longest.is_true(session)? { Self::Longest } else { Self::EarlierEntry })
    }
}

#[derive(Clone, Copy)]
struct Place {
    entry: u32,
    /// Which of its entry's patterns it is, in a list.
    within: Option<usize>,
    /// An index into [`Entries::settings`].
    settings: usize,
}

pub struct Entries<'s> {
    patterns: Vec<Element<'s>>,
    places: Vec<Place>,
    /// Those of the flags, and then those of each `rx()` vector in a list.
    settings: Vec<Settings>,
    count: usize,
    origin: Origin,
}

impl<'s> Entries<'s> {
    pub fn read(
        session: &'s Session,
        given: Value<'s>,
        flags: Flags,
        origin: Origin,
    ) -> Fallible<Self> {
        let settings = vec![Settings::of_flags(session, given, flags)?];
        let count = given.len(session)?;
        let mut entries =
            Self { patterns: Vec::new(), places: Vec::new(), settings, count, origin };
        if count > limits::SET_PATTERNS {
            return Err(Failure::too_many_patterns());
        }
        entries.patterns.try_reserve(count)?;
        entries.places.try_reserve(count)?;
        if !given.is_list() {
            for (entry, &pattern) in (0..).zip(given.strings(session, "patterns")?) {
                entries.add(pattern, Place { entry, within: None, settings: 0 })?;
            }
            return Ok(entries);
        }
        for (entry, &patterns) in (0..).zip(given.list(session, "patterns")?) {
            let mut settings = 0;
            if patterns.is_rx(session)? {
                settings = entries.settings.len();
                entries.settings.try_reserve(1)?;
                entries.settings.push(Settings::of_flags(session, patterns, flags)?);
            }
            for (within, &pattern) in patterns.strings(session, "patterns")?.iter().enumerate() {
                entries.add(pattern, Place { entry, within: Some(within), settings })?;
            }
        }
        Ok(entries)
    }

    fn add(&mut self, pattern: Element<'s>, place: Place) -> Fallible<()> {
        if pattern.is_missing() {
            return match self.origin {
                Origin::Argument => Err(Failure::argument(format!("{} is NA", self.name(place)))),
                Origin::Rows => Ok(()),
            };
        }
        if self.patterns.len() == limits::SET_PATTERNS {
            return Err(Failure::too_many_patterns());
        }
        self.patterns.try_reserve(1)?;
        self.places.try_reserve(1)?;
        self.patterns.push(pattern);
        self.places.push(place);
        Ok(())
    }

    fn name(&self, place: Place) -> String {
        let number = place.entry + 1;
        match (self.origin, place.within) {
            (Origin::Rows, _) => format!("row {number} of 'y'"),
            (Origin::Argument, None) => format!("pattern {number}"),
            (Origin::Argument, Some(within)) => format!("pattern {} of entry {number}", within + 1),
        }
    }

    /// The entry of the pattern with this number in the set.
    pub fn entry_of(&self, number: usize) -> usize {
        self.places[number].entry as usize
    }

    /// For each pattern of `query`, the template of its entry's replacement, unless that is `NA`.
    pub fn templates(
        &self,
        query: &SetQuery,
        replacements: &[Element],
    ) -> Fallible<Vec<Option<Template>>> {
        for_each_pattern(query.set.regexes().iter().enumerate().map(|(number, regex)| {
            let replacement = replacements.get(self.entry_of(number));
            let &replacement =
                replacement.ok_or_else(|| Failure::invalid_argument("replacements"))?;
            let source = query.texts.reading.argument(replacement, "a replacement")?;
            (!replacement.is_missing()).then(|| template(&source, regex)).transpose()
        }))
    }

    /// The text is read as for the most demanding dialect among them.
    fn mode(&self) -> Mode {
        let has_plain = self.places.iter().any(|place| place.settings == 0);
        let used = &self.settings[usize::from(!has_plain)..];
        let is_used = |&mode: &Mode| used.iter().any(|settings| settings.mode() == mode);
        [Mode::Perl, Mode::Extended].into_iter().find(is_used).unwrap_or(Mode::Fixed)
    }

    /// How many there are, counting those with no pattern.
    pub fn count(&self) -> usize {
        self.count
    }

    /// Those that the flags give, or the class of a vector of patterns.
    pub fn settings(&self) -> Settings {
        self.settings[0]
    }

    /// Compiles them for searching `x`. `other` strings have a say in the encoding.
    pub fn query(
        &self,
        session: &Session,
        x: Source<'s>,
        other: &[Element],
        precedence: Precedence,
    ) -> Fallible<SetQuery<'s>> {
        let survey = Survey::of_call(session, x, &[&self.patterns, other])?;
        self.compile(session, x, survey, precedence)
    }

    /// Compiles them for searching files.
    pub fn query_for_files(
        &self,
        session: &Session,
        other: &[Element],
        precedence: Precedence,
    ) -> Fallible<SetQuery<'s>> {
        self.compile(
            session,
            Source::NONE,
            Survey::for_files(session, &[&self.patterns, other])?,
            precedence,
        )
    }

    fn compile(
        &self,
        session: &Session,
        x: Source<'s>,
        survey: Survey,
        precedence: Precedence,
    ) -> Fallible<SetQuery<'s>> {
        let reading = Reading::for_base(survey, self.mode(), false).strictly();
        let options = for_each_pattern(
            self.settings.iter().map(|settings| Ok(settings.options_for(&reading))),
        )?;
        let place = |number: usize| {
            let Place { entry, settings, .. } = self.places[number];
            let entry = if precedence == Precedence::Longest { 0 } else { entry };
            (options[settings], entry)
        };
        let needs_names = self.origin == Origin::Rows || self.patterns.len() > 1;
        let name = |number: usize| needs_names.then(|| self.name(self.places[number]));
        let texts = Texts { if_invalid: IfInvalid::MatchNothing, ..Texts::new(x, reading) };
        SetQuery::with_entries(session, &self.patterns, place, name, texts)
    }
}
