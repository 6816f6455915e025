//! Reads a time of day, and a zone.

use crate::rest::Rest;

#[derive(Clone, Copy, Default)]
pub struct Clock {
    /// Whole ones, since midnight.
    pub seconds: i64,
    pub fraction: f64,
}

impl Clock {
    /// 24:00 is the end of the day, and second 60 a leap second.
    fn new(hour: i64, minute: i64, second: i64, fraction: f64) -> Option<Self> {
        let is_within_day = hour < 24 && minute < 60 && second <= 60;
        let is_end_of_day = (hour, minute, second, fraction) == (24, 0, 0, 0.0);
        (is_within_day || is_end_of_day)
            .then_some(Self { seconds: 3600 * hour + 60 * minute + second, fraction })
    }
}

/// `10:20`, `10:20:30.5 PM` or `102030`, and the spaces after it.
pub fn read(rest: &mut Rest) -> Option<Clock> {
    let (mut hour, minute, second) = match rest.digits() {
        (clock, 6) => (clock / 10_000, clock / 100 % 100, Some(clock % 100)),
        (hour, 1 | 2) => {
            rest.take(b":")?;
            let minute = rest.field()?;
            (hour, minute, if rest.take(b":").is_some() { Some(rest.field()?) } else { None })
        }
        _ => return None,
    };
    let fraction = match second.and_then(|_| rest.take(b".,")).map(|_| rest.digits()) {
        Some((_, 0)) => return None,
        Some((value, count)) => value as f64 / 10_i64.pow(count as u32) as f64,
        None => 0.0,
    };
    rest.spaces();
    if let Some(half) = [b"am", b"pm"].iter().position(|half| rest.word(*half)) {
        hour = (1..=12).contains(&hour).then_some(hour % 12 + 12 * half as i64)?;
        rest.spaces();
    }
    Clock::new(hour, minute, second.unwrap_or(0), fraction)
}

/// ISO's `1020` and `10`, which are times only after a `T`.
pub fn read_short(rest: &mut Rest) -> Option<Clock> {
    match (rest.digits(), rest.0) {
        // Names of files have `T10-20` for 10:20, so an offset there needs its colon.
        ((_, 2), [b'-', after @ ..]) if after.get(2) != Some(&b':') => None,
        ((hour, 2), _) => Clock::new(hour, 0, 0, 0.0),
        ((clock, 4), _) => Clock::new(clock / 100, clock % 100, 0, 0.0),
        _ => None,
    }
}

/// The seconds by which the zone that is all of `rest` is ahead of UTC.
pub fn zone(mut rest: Rest) -> Option<i64> {
    rest.spaces();
    let seconds = offset(&mut rest)?;
    while rest.attempt(|rest| remark(rest, seconds)).is_some() {}
    rest.is_blank().then_some(seconds)
}

/// The abbreviation, such as `CEST` or `ChST`, that is all that is left.
pub fn abbreviation<'t>(mut rest: Rest<'t>) -> Option<&'t [u8]> {
    rest.spaces();
    let name = rest.take_while(u8::is_ascii_alphabetic);
    ((3..=6).contains(&name.len()) && name[0].is_ascii_uppercase() && rest.is_blank())
        .then_some(name)
}

/// The seconds by which a zone is ahead of UTC.
fn offset(rest: &mut Rest) -> Option<i64> {
    let is_named = rest.word(b"utc") || rest.word(b"gmt") || rest.word(b"ut");
    if !is_named && rest.word(b"z") {
        return Some(0);
    }
    let Some(sign) = rest.take(b"+-") else { return is_named.then_some(0) };
    let (hours, minutes) = match rest.digits() {
        (both, 4) => (both / 100, both % 100),
        (hours, 1 | 2) if rest.take(b":").is_some() => (hours, rest.field()?),
        // `GMT+2` is east of Greenwich to some and west of it to POSIX.
        (hours, 2) if !is_named => (hours, 0),
        _ => return None,
    };
    let seconds = 3600 * hours + 60 * minutes;
    (hours < 24 && minutes < 60).then_some(if sign == b'+' { seconds } else { -seconds })
}

/// One of the things that follow an offset of so many `seconds`, and do not change it.
fn remark(rest: &mut Rest, seconds: i64) -> Option<()> {
    let is_set_apart = rest.spaces();
    // RFC 9557's `[Europe/Paris]`, and the `(CET)` of mail.
    if let Some(opening) = rest.take(b"[(") {
        let closing = if opening == b'[' { b']' } else { b')' };
        let remark = rest.take_while(|&byte| byte != closing);
        rest.take(&[closing])?;
        // `GMT (+01:00)` names two offsets, and so none.
        let Some(sign) = remark.iter().position(|byte| b"+-".contains(byte)) else {
            return Some(());
        };
        let is_offset =
            remark.get(sign + 1).is_some_and(u8::is_ascii_digit) && !remark.contains(&b'/');
        return (!is_offset || offset(&mut Rest(&remark[sign..])) == Some(seconds)).then_some(());
    }
    // Go writes the zone's name, which may be its offset again, and then a monotonic clock.
    let is_known = match rest.0 {
        [b'm', b'=', ..] => !rest.take_while(|byte| b"m=+-.0123456789".contains(byte)).is_empty(),
        [b'+' | b'-', ..] => offset(rest) == Some(seconds),
        _ => rest.take_while(u8::is_ascii_uppercase).len() > 2,
    };
    (is_set_apart && is_known).then_some(())
}
