//! The forms of dates and times that are read, and those that must not be.

use rsregex_time::{Kind, Time, read_date, read_time};

/// 2024-03-05 10:20:30 in UTC.
const MOMENT: f64 = 1_709_634_030.0;

#[test]
fn each_form_gives_its_moment() {
    let forms = [
        ("2024-03-05T10:20:30Z", 0.0, true),
        ("2024-03-05t10:20:30z", 0.0, true),
        (" 2024-03-05  10:20:30 UTC ", 0.0, true),
        ("2024/3/5 10:20:30,25GMT", 0.25, true),
        ("2024-03-05 12:20:30.500000000000000000+02:00", 0.5, true),
        ("2024-03-05 04:50:30-0530", 0.0, true),
        ("2024-03-06T00:20:30+14", 0.0, true),
        ("2024-03-05 11:20:30 +0100 CET", 0.0, true),
        ("2024-03-05 11:20:30 GMT+0100", 0.0, true),
        ("20240305T102030Z", 0.0, true),
        ("05/Mar/2024:03:20:30 -0700", 0.0, true),
        ("2024-03-05 10:20", -30.0, false),
        ("2024-03-05 10:20:30 PM", 43_200.0, false),
        ("2024-03-05 12:00 am", -37_230.0, false),
        ("2024-03-04 24:00:00", -37_230.0, false),
        ("\u{A0}2024-03-05\u{2009}10:20:30\u{202F}PM\u{3000}", 43_200.0, false),
        ("2024-03-05 07:20:30 -0300 -03", 0.0, true),
        ("2024-03-05 10:20:30.5 +0000 UTC m=+0.000012", 0.5, true),
        ("2024-03-05T11:20:30+01:00[Europe/Paris][u-ca=iso8601]", 0.0, true),
        ("20240305T1020Z", -30.0, true),
        ("2024-03-05T10Z", -1230.0, true),
        ("2024-03-05T05-05:00", -1230.0, true),
        ("2024-03-05+02:00", -44_430.0, true),
        ("Tue, 05 Mar 2024 10:20:30 GMT", 0.0, true),
        ("Tuesday, 05-Mar-2024 10:20:30 UT", 0.0, true),
        ("5 Mar 2024 11:20 +0100 (CET)", -30.0, true),
        ("Tue Mar  5 10:20:30.25 2024", 0.25, false),
        ("Tue Mar  5 10:20:30 AM UTC 2024", 0.0, true),
        ("Tue Mar 5 11:20:30 2024 +0100", 0.0, true),
        ("Tue Mar 05 2024 11:20:30 GMT+0100 (Central European Standard Time)", 0.0, true),
        ("March 5, 2024, 10:20:30 AM", 0.0, false),
    ];
    for (text, later, has_zone) in forms {
        assert_eq!(
            read_time(text.as_bytes()),
            Some(Time {
                seconds: MOMENT + later,
                kind: if has_zone { Kind::Zoned } else { Kind::Local }
            }),
            "{text}"
        );
    }
    assert_eq!(read_date(b"2024-03-05T23:20:30-07:00"), Some(19_787));
    assert_eq!(read_date(b"2024-03-05\r\n10:20"), Some(19_787));
    assert_eq!(
        read_time(b"2024-03-05"),
        Some(Time { seconds: MOMENT - 37_230.0, kind: Kind::Day })
    );
    for text in [
        "2024-03-05Z",
        "2024-03-05Z[UTC]",
        "2024-03-05+02:00",
        "2024-03-05-05:00",
        "Tue Mar  5 23:20:30 CST 2024",
    ] {
        assert_eq!(read_date(text.as_bytes()), Some(19_787), "{text}");
    }
    assert_eq!(read_date(b"1600-02-29"), Some(-135_081));
}

#[test]
fn what_could_be_misread_is_not_read() {
    let dates = "29/12/2022|05/03/24|24-03-05|2023-02-29|1900-02-29|2024-13-01|2024-00-10|2024-04-31|2024-03/05|2024-03-055|2024-03-05ZULU|Mar 5 10:20 2024CET|2024-03|1709634030|Wed, 05 Mar 2024|05-Mar-24|Mar  5 10:20:30|5 Ma 2024|";
    for text in dates.split('|') {
        assert_eq!(
            (read_date(text.as_bytes()), read_time(text.as_bytes())),
            (None, None),
            "{text}"
        );
    }
    let clocks = "25:00|10:60|24:00:01|10|10:20.5|10:20:30.|13:00 PM|10:20 GMT+2|10:20+25:00|10:20:30:123|10:20 +0200 PM|1020|10:20 -0300 -04|10:20 UTC +02|10:20[Europe/Paris]|10:20 GMT Daylight Time";
    for text in ["2024-03-05T10-20", "2024-03-05-10:20"] {
        assert_eq!(read_time(text.as_bytes()), None, "{text}");
    }
    for clock in clocks.split('|') {
        assert_eq!(read_time(format!("2024-03-05 {clock}").as_bytes()), None, "{clock}");
    }
}

#[test]
fn a_zone_that_is_abbreviated_is_left_to_the_caller() {
    for text in ["Tue Mar  5 10:20:00 CST 2024", "5 Mar 2024 10:20 EST", "2024-03-05 10:20 CEST"] {
        let time = read_time(text.as_bytes()).unwrap();
        assert!(matches!(time.kind, Kind::Abbreviated { .. }), "{text}");
        assert_eq!(time.seconds, 19_787.0 * 86_400.0 + 37_200.0, "{text}");
    }
}
