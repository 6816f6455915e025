//! Reads a date, in numbers or with English names.

use crate::clock::{self, Clock};
use crate::rest::Rest;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
/// From the day with which 1970 began.
const WEEKDAYS: [&str; 7] =
    ["thursday", "friday", "saturday", "sunday", "monday", "tuesday", "wednesday"];

pub struct Date<'t> {
    /// Since 1970 began.
    pub days: i64,
    pub inner: Option<Inner<'t>>,
}

/// The time that `ctime` writes before the year, and the zone that `date` adds.
pub struct Inner<'t> {
    pub clock: Clock,
    pub zone: &'t [u8],
}

pub fn read<'t>(rest: &mut Rest<'t>) -> Option<Date<'t>> {
    rest.spaces();
    let weekday = rest.name(&WEEKDAYS);
    if weekday.is_some() && !rest.separator() {
        return None;
    }
    let date = match rest.name(&MONTHS) {
        Some(month) => after_month(rest, month as i64 + 1)?,
        None => Date { days: from_number(rest)?, inner: None },
    };
    // A weekday that does not fit shows that some part is wrong.
    weekday.is_none_or(|weekday| weekday as i64 == date.days.rem_euclid(7)).then_some(date)
}

fn from_number(rest: &mut Rest) -> Option<i64> {
    match rest.digits() {
        (date, 8) => days_since_1970(date / 10_000, date / 100 % 100, date % 100),
        (year, 3 | 4) => {
            let separator = rest.take(b"-/")?;
            let month = rest.field()?;
            rest.take(&[separator])?;
            days_since_1970(year, month, rest.field()?)
        }
        (day, 1 | 2) => {
            let gap = |rest: &mut Rest| (rest.take(b"-/").is_some() || rest.spaces()).then_some(());
            gap(rest)?;
            let month = rest.name(&MONTHS)? as i64 + 1;
            gap(rest)?;
            days_since_1970(year(rest)?, month, day)
        }
        _ => None,
    }
}

fn after_month<'t>(rest: &mut Rest<'t>, month: i64) -> Option<Date<'t>> {
    rest.spaces().then_some(())?;
    let day = rest.field()?;
    rest.separator().then_some(())?;
    let inner = rest.attempt(clock::read).map(|clock| {
        let zone = match rest.0.first() {
            Some(b'0'..=b'9') => b"",
            _ => rest.take_while(u8::is_ascii_graphic),
        };
        rest.spaces();
        Inner { clock, zone }
    });
    Some(Date { days: days_since_1970(year(rest)?, month, day)?, inner })
}

fn year(rest: &mut Rest) -> Option<i64> {
    let (year, count) = rest.digits();
    (count == 4).then_some(year)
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
    let first = before(month)?;
    let next = before(month + 1)?;
    (1..=next - first)
        .contains(&day)
        .then(|| days_before(year) - days_before(1970) + first + day - 1)
}
