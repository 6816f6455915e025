//! Random patterns and texts over a small alphabet, so that they often match.

use fastrand::Rng;
use rsregex_engine::Dialect;

const COMMON_ATOMS: &[&str] = &[
    "a", "a", "b", "b", "c", "ab", "abc", "é", " ", ".", "[ab]", "[^a]", "[a-cé]", r"\w", r"\W",
    r"\s", r"\d", "^", "$", r"\b", r"\B", r"\1", r"\2",
];
const PERL_ATOMS: &[&str] =
    &[r"\z", r"\Z", r"\A", r"\G", r"\R", r"\X", r"\n", "(?m)", "(?s)", "(?i)", r"\p{L}", "ss"];
const PCRE_ATOMS: &[&str] = &[
    r"\K",
    "(?1)",
    "(*SKIP)",
    "(*PRUNE)",
    "(*COMMIT)",
    "(*THEN)",
    "(*ACCEPT)",
    "(*F)",
    "(?[[a-c]-[b]])",
    r"(*scs:(1)a*$)",
    r"(*scs:(2,1).\b)",
];
const PERL_OPENINGS: &[&str] = &["(?:", "(?>", "(?=", "(?!", "(?<=", "(?<!"];
const QUANTIFIERS: &[&str] = &["*", "*", "+", "+", "?", "?", "{2}", "{0,2}", "{1,3}", "{2,}"];

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

pub fn pattern(rng: &mut Rng, dialect: Dialect, depth: u32) -> String {
    let branches = if rng.u8(..3) > 0 { 1 } else { [2, 2, 3, 9][rng.usize(..4)] };
    let depth = if branches > 3 { 0 } else { depth };
    (0..branches)
        .map(|_| {
            (0..rng.u8(..4) + u8::from(branches == 1))
                .map(|_| piece(rng, dialect, depth))
                .collect::<String>()
        })
        .collect::<Vec<_>>()
        .join("|")
}

fn piece(rng: &mut Rng, dialect: Dialect, depth: u32) -> String {
    let perl = dialect.is_perl_like();
    let mut piece = match rng.u8(..20) {
        0..4 if depth > 0 => format!("({})", pattern(rng, dialect, depth - 1)),
        4..8 if depth > 0 && perl => {
            format!("{}{})", pick(rng, PERL_OPENINGS), pattern(rng, dialect, depth - 1))
        }
        8 if perl => pick(rng, PERL_ATOMS).into(),
        9 if dialect == Dialect::Perl && rng.bool() => pick(rng, PCRE_ATOMS).into(),
        10 if dialect == Dialect::Perl && depth > 0 && rng.u8(..4) == 0 => {
            format!("(?(1){}|{})", piece(rng, dialect, 0), piece(rng, dialect, 0))
        }
        10 if !perl => pick(rng, &[r"\<", r"\>"]).into(),
        _ => pick(rng, COMMON_ATOMS).into(),
    };
    if rng.u8(..3) == 0 {
        piece += pick(rng, QUANTIFIERS);
        piece += pick(rng, &["", "", "", "", "", "?", if perl { "+" } else { "" }]);
    }
    piece
}

pub fn text(rng: &mut Rng) -> String {
    // Texts of 16 bytes and more reach the vector scans.
    let length = if rng.u8(..6) == 0 { rng.usize(16..40) } else { rng.usize(..8) };
    let letters: &[&str] = if rng.bool() {
        &["a", "a", "b", "c", " "]
    } else {
        &["a", "a", "b", "ab", "c", "é", "ß", "A", "1", " ", "\n", "\r\n"]
    };
    (0..length).map(|_| pick(rng, letters)).collect()
}
