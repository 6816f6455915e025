//! R's default dialect: POSIX extended patterns with the extensions of the TRE library.
//!
//! It is lenient where other dialects are strict: `*a`, `a)` and `[\]` are all accepted.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::parser::{
    Opening, Parsed, Parser, Token, any_char, any_char_but_lf, check_reference, control_escape,
};
use crate::common::charset::{negated_if, union};
use crate::common::error::{ErrorKind, SyntaxError};
use crate::tree::look::{Edge, Look};
use crate::tree::{Edit, Edits, Greed, Node, Preference, Quantifier, Tree, UNBOUNDED};
use crate::unicode::classes::Named;

/// Says where a construct that extended patterns lack can be had. Not every function takes `perl`.
macro_rules! needs_perl {
    ($what:literal) => {
        concat!($what, " needs `perl = TRUE`, or `rx(pattern, \"perl\")`")
    };
}

pub fn parse(mut parser: Parser) -> Parsed<Tree> {
    parser.flags.dot_all = true;
    parse_posix(parser, token)
}

/// Runs a POSIX tokenizer, then makes the checks that need the whole pattern.
pub fn parse_posix(
    mut parser: Parser,
    token: impl Fn(&mut Parser) -> Parsed<Token>,
) -> Parsed<Tree> {
    parser.rules.preference = Preference::Longest;
    let mut highest_reference = None;
    let tree = parser.run(|parser| {
        let token = token(parser)?;
        if let Token::Atom(Node::BackRef(reference)) = &token {
            highest_reference =
                highest_reference.max(Some((reference.groups[0], parser.token_start)));
        }
        Ok(token)
    })?;
    check_reference(tree, highest_reference)
}

fn token(parser: &mut Parser) -> Parsed<Token> {
    if parser.quoting {
        return Ok(match parser.next_quoted() {
            Some(c) => parser.literal(c),
            None if parser.quoting => Token::End,
            None => Token::Fixture(Node::Empty),
        });
    }
    let Some(c) = parser.next() else { return Ok(Token::End) };
    Ok(match c {
        '(' if parser.eat('?') => extension(parser)?,
        '(' => parser.open(Opening::Capture(None)),
        ')' if parser.in_group() => Token::Close,
        '|' => Token::Or,
        '*' => Token::Quantifier(quantifier(parser, 0, UNBOUNDED)?),
        '+' => Token::Quantifier(quantifier(parser, 1, UNBOUNDED)?),
        '?' => Token::Quantifier(quantifier(parser, 0, 1)?),
        '{' => braces(parser).map_err(|error| blame_escape(parser, error))?,
        '[' => parser.recalling(|parser| brackets(parser, bracket_item))?,
        '.' if parser.flags.dot_all => Token::Atom(any_char()),
        '.' => Token::Atom(any_char_but_lf()),
        '^' => Token::Atom(Node::Look(Look::Start)),
        '$' => Token::Atom(Node::Look(Look::End)),
        '\\' => parser.recalling(escape)?,
        _ => parser.literal(c),
    })
}

pub fn quantifier(parser: &mut Parser, min: u32, max: u32) -> Parsed<Quantifier> {
    if matches!(parser.peek(), Some('*' | '+')) {
        let reason = match parser.sees("+") {
            true => needs_perl!("a possessive quantifier"),
            false => "a quantifier follows another quantifier",
        };
        return Err(ErrorKind::Syntax.at(parser.at, reason));
    }
    let greed = if parser.eat('?') == parser.flags.ungreedy { Greed::Greedy } else { Greed::Lazy };
    Ok(Quantifier { min, max, greed })
}

/// What follows `(?`: a comment, or flags for a group or for all that follows.
fn extension(parser: &mut Parser) -> Parsed<Token> {
    let is_look_behind = parser.sees("<=") || parser.sees("<!");
    if parser.options.named_groups && !is_look_behind && parser.eat('<') {
        return named_capture(parser);
    }
    let mut flags = parser.flags;
    let mut on = true;
    loop {
        match parser.next() {
            Some('i') => flags.ignore_case = on,
            Some('n') => flags.dot_all = !on,
            Some('r') => flags.right_associative = on,
            Some('U') => flags.ungreedy = on,
            Some('-') => on = false,
            Some(':') => return Ok(Token::Open(Opening::Plain, flags)),
            Some('#') if parser.take_until(')').is_some() => {
                return Ok(Token::Fixture(Node::Empty));
            }
            Some(')') => return Ok(Token::Open(Opening::Implicit, flags)),
            Some('#') | None => {
                return parser.fail(ErrorKind::Parenthesis, "a group is never closed");
            }
            Some(_) => {
                return parser.fail(ErrorKind::Syntax, needs_perl!("this kind of group"));
            }
        }
    }
}

fn named_capture(parser: &mut Parser) -> Parsed<Token> {
    let name = parser.take_while(|c| c == '_' || c.is_alphanumeric());
    if !name.starts_with(|c: char| !c.is_numeric()) || !parser.eat('>') {
        return parser.fail(
            ErrorKind::GroupName,
            "a group name must be letters, digits and underscores, not starting with a digit",
        );
    }
    parser.spend(parser.names.len());
    parser.check_work()?;
    if parser.names.iter().any(|(known, _)| *known == name) {
        return parser.fail(ErrorKind::GroupName, "two groups have the same name");
    }
    Ok(parser.open(Opening::Capture(Some(name))))
}

/// Braces that hold no count are no mistake in Perl's `\p{L}` and its kin, so the escape is to blame.
fn blame_escape(parser: &Parser, error: SyntaxError) -> SyntaxError {
    match parser.chars[..parser.token_start] {
        [.., '\\', 'p' | 'P' | 'N' | 'k' | 'g' | 'o'] => {
            ErrorKind::Escape.at(parser.token_start - 2, needs_perl!("this escape"))
        }
        _ => error,
    }
}

/// `{min,max}`, where edit limits may replace the bounds, or follow those that are at most 1.
fn braces(parser: &mut Parser) -> Parsed<Token> {
    let first = parser.at;
    let min = parser.number();
    let (min, max) = match min {
        _ if parser.eat(',') => (min.unwrap_or(0), parser.number().unwrap_or(UNBOUNDED)),
        Some(count) => (count, count),
        None => (1, 1),
    };
    let (min, max) = parser.bounds(min, max)?;
    let edits = edit_limits(parser)?;
    let counted = min > 1 || (max > 1 && max != UNBOUNDED);
    if parser.at == first || (counted && edits.is_some()) || !parser.eat('}') {
        return parser.fail(
            ErrorKind::Interval,
            "braces must hold a count such as {2} or {2,5}; write `\\{` to match a brace",
        );
    }
    let quantifier = quantifier(parser, min, max)?;
    Ok(edits.map_or(Token::Quantifier(quantifier), |edits| Token::Approximate(quantifier, edits)))
}

/// Counts such as `+1 #2 ~3`, and a cost formula such as `1i + 2d < 4`.
fn edit_limits(parser: &mut Parser) -> Parsed<Option<Edits>> {
    let mut counts = [None; 3];
    let mut costs = [None; 3];
    let mut max_edits = None;
    let mut max_cost = None;
    let malformed = ErrorKind::Interval
        .at(parser.token_start, "the limits for approximate matching are malformed");
    while let Some(c) = parser.peek() {
        if c.is_ascii_digit() {
            let cost = parser.number();
            let kind =
                parser.next().and_then(|letter| "ids".find(letter)).ok_or(malformed.clone())?;
            if std::mem::replace(&mut costs[kind], cost).is_some() {
                return Err(malformed);
            }
            continue;
        }
        let limit = match c {
            '+' => &mut counts[Edit::Insertion as usize],
            '-' => &mut counts[Edit::Deletion as usize],
            '#' => &mut counts[Edit::Substitution as usize],
            '~' => &mut max_edits,
            '<' => &mut max_cost,
            ',' | ' ' => &mut None,
            _ => break,
        };
        parser.at += 1;
        if c == '<' {
            parser.take_while(|c| c == ' ');
            *limit = Some(parser.number().map_or(UNBOUNDED, |bound| bound.saturating_sub(1)));
        } else if !matches!(c, ',' | ' ') {
            *limit = Some(parser.number().unwrap_or(UNBOUNDED));
        }
    }
    let counted = counts.iter().any(Option::is_some);
    let priced = costs.iter().any(Option::is_some);
    // Naming some kinds of edit forbids the others.
    let unnamed =
        |kind: usize| if costs[kind].is_some() || !(counted || priced) { UNBOUNDED } else { 0 };
    Ok((counted || priced || max_edits.or(max_cost).is_some()).then(|| Edits {
        costs: costs.map(|cost| cost.unwrap_or(1)),
        max_each: std::array::from_fn(|kind| counts[kind].unwrap_or(unnamed(kind))),
        max_edits: max_edits.unwrap_or(UNBOUNDED),
        max_cost: max_cost.unwrap_or(UNBOUNDED),
    }))
}

fn escape(parser: &mut Parser) -> Parsed<Token> {
    let letter = parser.escaped()?;
    if let Some((named, negated)) = Named::from_escape(letter) {
        return Ok(parser.class(parser.named_class(named, negated)));
    }
    Ok(match letter {
        'b' => Token::Atom(parser.word_edge(Edge::BoundaryOrTextEnd)),
        'B' => Token::Atom(parser.word_edge(Edge::NoBoundaryNorTextEnd)),
        '<' => Token::Atom(parser.word_edge(Edge::Start)),
        '>' => Token::Atom(parser.word_edge(Edge::End)),
        'Q' => {
            parser.quoting = true;
            Token::Ignored
        }
        // An escaped character keeps its case even under `ignore.case`, as in base R.
        'x' => Token::Atom(hex_escape(parser)?.map_or_else(Node::fail, Node::Char)),
        '0'..='9' => parser.back_reference(vec![u32::from(letter) - u32::from('0')], true),
        _ => Token::Atom(Node::Char(control_escape(letter).unwrap_or(letter))),
    })
}

/// What follows `\x`; `None` for a number that is no character.
pub fn hex_escape(parser: &mut Parser) -> Parsed<Option<char>> {
    let braced = parser.eat('{');
    let code = parser.digits(16, if braced { usize::MAX } else { 2 }).unwrap_or(0);
    if braced && !parser.eat('}') {
        return parser
            .fail(ErrorKind::Escape, "`\\x{` needs hexadecimal digits and a closing brace");
    }
    Ok(char::from_u32(code))
}

/// One member of a bracket expression.
pub enum Item {
    Char(char),
    Class(ClassUnicode),
}

fn bracket_item(parser: &mut Parser) -> Parsed<Item> {
    let at = parser.at;
    if parser.sees("[.") || parser.sees("[=") {
        return Err(ErrorKind::Syntax
            .at(at, "collating elements and equivalence classes need the \"terr\" dialect"));
    }
    if !parser.eat_str("[:") {
        return parser.next_in_brackets().map(Item::Char);
    }
    let named =
        parser.take_until(':').filter(|_| parser.eat(']')).and_then(|name| Named::from_name(&name));
    match named {
        Some(Named::Ascii | Named::Word) => {
            Err(ErrorKind::Property.at(at, needs_perl!("this class")))
        }
        None if parser.chars.get(at + 2) == Some(&'^') => {
            Err(ErrorKind::Property.at(at, needs_perl!("a negated class name")))
        }
        None => Err(ErrorKind::Property.at(at, "the class name is unknown")),
        Some(named) => Ok(Item::Class(parser.posix_class(named, false))),
    }
}

/// A POSIX bracket expression, in which a backslash is an ordinary character.
pub fn brackets(parser: &mut Parser, item: impl Fn(&mut Parser) -> Parsed<Item>) -> Parsed<Token> {
    let negated = parser.eat('^');
    let first = parser.at;
    let mut listed = Vec::new();
    let mut named = ClassUnicode::empty();
    let range_follows = |parser: &Parser, ahead| {
        parser.peek_at(ahead) == Some('-') && !matches!(parser.peek_at(ahead + 1), Some(']') | None)
    };
    while parser.at == first || !parser.eat(']') {
        let at = parser.at;
        if at > first && range_follows(parser, 0) && !range_follows(parser, 1) {
            return Err(
                ErrorKind::Range.at(at, "a hyphen must come first or last, or join two characters")
            );
        }
        match item(parser)? {
            Item::Class(class) => parser.merge(&mut named, &class)?,
            Item::Char(low) if range_follows(parser, 0) => {
                parser.at += 1;
                // Base R takes a bracket that ends a range literally.
                let high_at = parser.at;
                let high = item(parser).unwrap_or_else(|_| {
                    parser.at = high_at + 1;
                    Item::Char('[')
                });
                match high {
                    Item::Char(high) if low <= high => {
                        listed.push(ClassUnicodeRange::new(low, high))
                    }
                    _ if parser.chars[at - 1] == '\\' || parser.chars[high_at] == '\\' => {
                        let reason =
                            needs_perl!("this range runs backwards; an escape inside brackets");
                        return Err(ErrorKind::Range.at(at, reason));
                    }
                    _ => {
                        return Err(ErrorKind::Range
                            .at(at, "a range must run from a character up to another"));
                    }
                }
            }
            Item::Char(c) => listed.push(ClassUnicodeRange::new(c, c)),
        }
    }
    let class = union(parser.fold(ClassUnicode::new(listed)), &named);
    Ok(parser.class(negated_if(negated, class)))
}
