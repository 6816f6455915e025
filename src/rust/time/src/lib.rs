//! Dates and times as logs write them. A form that could be read in two ways is not read.
//!
//! `2024-03-05T10:20:30.5+02:00`, `10/Oct/2000:13:55:36 -0700` and `Tue Mar  5 10:20:30 2024` qualify;
//! `05/03/2024` and `24-03-05` do not. Tested in `tests/times.rs`.

mod clock;
mod date;
mod rest;

use clock::{Clock, abbreviation, zone};
use date::Date;
use rest::Rest;

const DAY_SECONDS: i64 = 86_400;

/// A moment that has been read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Time<'t> {
    /// Since 1970 began in UTC, or with no zone on the clock that it was read from.
    pub seconds: f64,
    /// What the text said.
    pub kind: Kind<'t>,
}

/// How much a text says of where its moment lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind<'t> {
    /// It gives a zone or an offset.
    Zoned,
    /// It gives a time on some local clock.
    Local,
    /// It gives a time and this abbreviation, which means something only in a given zone.
    Abbreviated(&'t [u8]),
    /// It gives only a day, whose midnight the seconds are.
    Day,
}

/// The days since 1970 began of the date with which `text` starts, whatever time follows it.
pub fn read_date(text: &[u8]) -> Option<i64> {
    leading_date(&mut Rest(text)).map(|date| date.days)
}

/// A date that runs on into a word, as in `2024-03-05ZULU`, is part of something else.
fn leading_date<'t>(rest: &mut Rest<'t>) -> Option<Date<'t>> {
    let date = date::read(rest)?;
    let mut after = *rest;
    let is_set_apart =
        matches!(after.0, [] | [b'T' | b't' | b':' | b'_', b'0'..=b'9', ..]) || after.separator();
    (is_set_apart || zone(after).is_some()).then_some(date)
}

/// The moment that `text` names.
pub fn read_time(text: &[u8]) -> Option<Time<'_>> {
    let mut rest = Rest(text);
    let Date { days, inner } = leading_date(&mut rest)?;
    let midnight = days * DAY_SECONDS;
    let (clock, inner_zone) = match inner {
        Some(inner) => (inner.clock, inner.zone),
        None if rest.is_blank() => return Some(Time { seconds: midnight as f64, kind: Kind::Day }),
        None => (clock_after_date(&mut rest)?, &b""[..]),
    };
    let (offset, kind) = match (Rest(inner_zone), rest) {
        (inner, outer) if inner.is_blank() && outer.is_blank() => (0, Kind::Local),
        (named, other) | (other, named) if other.is_blank() => match zone(named) {
            Some(offset) => (offset, Kind::Zoned),
            None => (0, Kind::Abbreviated(abbreviation(named)?)),
        },
        _ => return None,
    };
    Some(Time { seconds: (midnight + clock.seconds - offset) as f64 + clock.fraction, kind })
}

fn clock_after_date(rest: &mut Rest) -> Option<Clock> {
    if matches!(rest.0, [b'Z' | b'z' | b'+', ..]) {
        // A date with a zone. After `-` there could be a time, as in the name of a file.
        Some(Clock::default())
    } else if rest.take(b"Tt").is_some() {
        rest.attempt(clock::read).or_else(|| clock::read_short(rest))
    } else if rest.take(b":").is_some() || rest.separator() {
        clock::read(rest)
    } else {
        None
    }
}
