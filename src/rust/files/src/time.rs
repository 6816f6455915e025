//! Dates and times as logs write them. A form that could be read in two ways is not read.
//!
//! `2024-03-05T10:20:30.5+02:00`, `2024/3/5 9:05` and `10/Oct/2000:13:55:36 -0700` qualify;
//! `05/03/2024`, `24-03-05` and `2024-03-05 10:20 CST` do not. Tested in `tests/times.rs`.

const MONTHS: [&[u8; 3]; 12] = [
    b"jan", b"feb", b"mar", b"apr", b"may", b"jun", b"jul", b"aug", b"sep", b"oct", b"nov", b"dec",
];
const DAY_SECONDS: i64 = 86_400;

/// A moment that has been read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Time {
    /// Since 1970 began in UTC, or with no zone on the clock that it was read from.
    pub seconds: f64,
    /// Whether the text gave a zone or an offset.
    pub has_zone: bool,
}

/// The days since 1970 began of the date with which `text` starts, whatever time follows it.
pub fn read_date(text: &[u8]) -> Option<i64> {
    let mut rest = Rest(text.trim_ascii());
    let days = rest.date()?;
    matches!(rest.0, [] | [b' ' | b'\t'..=b'\r', ..] | [b'T' | b't' | b':' | b'_', b'0'..=b'9', ..])
        .then_some(days)
}

/// A date alone is its midnight.
pub fn read_time(text: &[u8]) -> Option<Time> {
    let mut rest = Rest(text.trim_ascii());
    let midnight = rest.date()? * DAY_SECONDS;
    if rest.0.is_empty() {
        return Some(Time { seconds: midnight as f64, has_zone: false });
    }
    (rest.take(b"Tt:").is_some() || rest.spaces()).then_some(())?;
    let (clock, fraction) = rest.clock()?;
    rest.spaces();
    let has_zone = !rest.0.is_empty();
    let offset = if has_zone { rest.offset()? } else { 0 };
    rest.0
        .is_empty()
        .then_some(Time { seconds: (midnight + clock - offset) as f64 + fraction, has_zone })
}

fn days_since_1970(year: i64, month: i64, day: i64) -> Option<i64> {
    /// The days before each month, and in all, of a common year.
    const BEFORE: [i64; 13] = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];
    let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    let before = |month: i64| {
        Some(BEFORE.get(usize::try_from(month - 1).ok()?)? + i64::from(is_leap && month > 2))
    };
    let days_before =
        |year: i64| 365 * year + (year + 3) / 4 - (year + 99) / 100 + (year + 399) / 400;
    let (first, next) = (before(month)?, before(month + 1)?);
    (1..=next - first)
        .contains(&day)
        .then(|| days_before(year) - days_before(1970) + first + day - 1)
}

/// What is left of a text.
struct Rest<'t>(&'t [u8]);

impl Rest<'_> {
    fn take(&mut self, any_of: &[u8]) -> Option<u8> {
        let (&first, rest) = self.0.split_first().filter(|(first, _)| any_of.contains(first))?;
        self.0 = rest;
        Some(first)
    }

    fn word(&mut self, word: &[u8]) -> bool {
        let found = self
            .0
            .split_at_checked(word.len())
            .filter(|(start, _)| start.eq_ignore_ascii_case(word));
        found.map(|(_, rest)| self.0 = rest).is_some()
    }

    fn spaces(&mut self) -> bool {
        let before = self.0.len();
        self.0 = self.0.trim_ascii_start();
        self.0.len() < before
    }

    /// The value and the number of the digits that come next, of which only 15 count.
    fn digits(&mut self) -> (i64, usize) {
        let count = self.0.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let digits;
        (digits, self.0) = self.0.split_at(count);
        let digits = &digits[..count.min(15)];
        (digits.iter().fold(0, |sum, digit| 10 * sum + i64::from(digit - b'0')), digits.len())
    }

    /// A number of one or two digits.
    fn field(&mut self) -> Option<i64> {
        let (value, count) = self.digits();
        (1..=2).contains(&count).then_some(value)
    }

    fn date(&mut self) -> Option<i64> {
        match self.digits() {
            (date, 8) => days_since_1970(date / 10_000, date / 100 % 100, date % 100),
            (year, 3 | 4) => {
                let separator = self.take(b"-/")?;
                let month = self.field()?;
                self.take(&[separator])?;
                days_since_1970(year, month, self.field()?)
            }
            (day, 1 | 2) => {
                self.take(b"/")?;
                let month = MONTHS.iter().position(|month| self.word(*month))?;
                self.take(b"/")?;
                let (year, 4) = self.digits() else { return None };
                days_since_1970(year, month as i64 + 1, day)
            }
            _ => None,
        }
    }

    /// The whole seconds since midnight, and the fraction of one.
    fn clock(&mut self) -> Option<(i64, f64)> {
        let (mut hour, minute, second) = match self.digits() {
            (clock, 6) => (clock / 10_000, clock / 100 % 100, Some(clock % 100)),
            (hour, 1 | 2) => {
                self.take(b":")?;
                let minute = self.field()?;
                (hour, minute, if self.take(b":").is_some() { Some(self.field()?) } else { None })
            }
            _ => return None,
        };
        let fraction = match second.and_then(|_| self.take(b".,")).map(|_| self.digits()) {
            Some((_, 0)) => return None,
            Some((value, count)) => value as f64 / 10_i64.pow(count as u32) as f64,
            None => 0.0,
        };
        self.spaces();
        if let Some(half) = [b"am", b"pm"].iter().position(|half| self.word(*half)) {
            hour = (1..=12).contains(&hour).then_some(hour % 12 + 12 * half as i64)?;
        }
        // 24:00 is the end of the day, and second 60 a leap second.
        let second = second.unwrap_or(0);
        let is_valid = (hour < 24 && minute < 60 && second <= 60)
            || (hour, minute, second, fraction) == (24, 0, 0, 0.0);
        is_valid.then_some((3600 * hour + 60 * minute + second, fraction))
    }

    /// The seconds by which a zone is ahead of UTC.
    fn offset(&mut self) -> Option<i64> {
        let is_named = self.word(b"utc") || self.word(b"gmt");
        if (is_named && self.0.is_empty()) || (!is_named && self.word(b"z")) {
            return Some(0);
        }
        let sign = if self.take(b"+-")? == b'+' { 1 } else { -1 };
        let (hours, minutes) = match self.digits() {
            (both, 4) => (both / 100, both % 100),
            (hours, 1 | 2) if self.take(b":").is_some() => (hours, self.field()?),
            // `GMT+2` is east of Greenwich to some and west of it to POSIX.
            (hours, 2) if !is_named => (hours, 0),
            _ => return None,
        };
        // Go writes the zone's name after its offset.
        if self.spaces() && self.0.len() > 2 && self.0.iter().all(u8::is_ascii_uppercase) {
            self.0 = &[];
        }
        (hours < 24 && minutes < 60).then_some(sign * (3600 * hours + 60 * minutes))
    }
}
