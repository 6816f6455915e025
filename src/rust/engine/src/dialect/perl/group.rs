//! Everything in PCRE2 that starts with a parenthesis: groups, flags, calls, tests and verbs.

use super::escape::closes;
use super::{Perl, skip_blanks};
use crate::common::error::ErrorKind;
use crate::dialect::parser::{AsciiOnly, Flags, KEPT_RANGE_COST, Opening, Parsed, Parser, Token};
use crate::tree::{Node, Side, Test, Verb};

/// The release of PCRE2 whose language this is, for `(?(VERSION>=10.4)...)`.
const VERSION: (u32, u32) = (10, 46);
const MAX_NAME_BYTES: usize = 128;
const RETURNS_GROUPS: &str =
    "a call that returns groups, such as PCRE2 10.47's `(?1(2))`, is not supported";

impl Perl {
    /// What follows `(`.
    pub(super) fn group(&mut self, parser: &mut Parser) -> Parsed<Token> {
        if parser.peek_at(1) != Some(')') && parser.eat('*') {
            return self.starred(parser);
        }
        if !parser.eat('?') {
            return Ok(parser.open(if parser.flags.only_named_groups {
                Opening::Plain
            } else {
                Opening::Capture(None)
            }));
        }
        if let Some(group) = if parser.eat('R') { Some(0) } else { self.group_number(parser)? } {
            return call(parser, group);
        }
        Ok(match parser.next() {
            Some(':') => parser.open(Opening::Plain),
            Some('|') => parser.open(Opening::BranchReset),
            Some('>') => parser.open(Opening::Atomic),
            Some(sign @ ('=' | '!' | '*')) => {
                parser.open_around(Side::Ahead, sign == '!', sign != '*')
            }
            Some('<') => match parser.next_if(|c| matches!(c, '=' | '!' | '*')) {
                Some(sign) => parser.open_around(Side::Behind, sign == '!', sign != '*'),
                None => self.named_capture(parser, '>')?,
            },
            Some('\'') => self.named_capture(parser, '\'')?,
            Some('P') if parser.eat('<') => self.named_capture(parser, '>')?,
            Some('P') if parser.eat('=') => {
                let groups = self.named_groups(parser, ')')?;
                parser.back_reference(groups, false)
            }
            Some(mark) if mark == '&' || (mark == 'P' && parser.eat('>')) => {
                let name = parser.chars[parser.at..]
                    .iter()
                    .take_while(|&&c| c == '_' || c.is_alphanumeric());
                if parser.peek_at(name.count()) == Some('(') {
                    return parser.fail(ErrorKind::Unimplemented, RETURNS_GROUPS);
                }
                Token::Atom(Node::Call(self.named_groups(parser, ')')?[0]))
            }
            Some('(') if matches!(parser.peek(), Some('?' | '*')) => {
                parser.at -= 1;
                parser.open(Opening::Conditional(None))
            }
            Some('(') => {
                let test = self.test(parser)?;
                close(parser, parser.open(Opening::Conditional(Some(test))))?
            }
            Some('[') => self.set_expression(parser)?,
            Some('C') => callout(parser)?,
            Some(_) => {
                parser.at -= 1;
                flags(parser)?
            }
            None => return parser.fail(ErrorKind::Parenthesis, "a group is never closed"),
        })
    }

    fn named_capture(&mut self, parser: &mut Parser, delimiter: char) -> Parsed<Token> {
        let name = name(parser, delimiter)?;
        let group = parser.groups + 1;
        if self.total_groups.is_none() {
            if *self.names_by_group.entry(group).or_insert_with(|| name.clone()) != name {
                return parser.fail(
                    ErrorKind::GroupName,
                    "groups with the same number have different names",
                );
            }
            let groups = self.groups_by_name.entry(name.clone()).or_default();
            if !groups.contains(&group) {
                if !groups.is_empty() && !parser.flags.duplicate_names {
                    return parser.fail(
                        ErrorKind::GroupName,
                        "two groups have the same name; `(?J)` allows that",
                    );
                }
                groups.push(group);
            }
        }
        Ok(parser.open(Opening::Capture(Some(name))))
    }

    /// Checks that `group` exists, once that can be known.
    pub(super) fn existing(&mut self, parser: &Parser, group: u32) -> Parsed<u32> {
        self.has_references = true;
        if self.total_groups.is_some_and(|total| group > total) {
            return parser
                .fail(ErrorKind::Reference, "a reference names a group that does not exist");
        }
        Ok(group)
    }

    /// A group's number, or its signed distance from here.
    pub(super) fn group_number(&mut self, parser: &mut Parser) -> Parsed<Option<u32>> {
        let signed = parser.peek_at(1).is_some_and(|c| c.is_ascii_digit());
        let sign = parser.next_if(|c| signed && matches!(c, '+' | '-'));
        let group = match (sign, parser.number()) {
            (_, None) => return Ok(None),
            (None, number) => number,
            (_, Some(0)) => None,
            (Some('+'), Some(ahead)) => Some(parser.groups.saturating_add(ahead)),
            (_, Some(back)) => parser.groups.checked_sub(back).map(|group| group + 1),
        };
        match group {
            Some(group) => self.existing(parser, group).map(Some),
            None => {
                parser.fail(ErrorKind::Reference, "a reference names a group that does not exist")
            }
        }
    }

    /// The groups with the name that comes next.
    pub(super) fn named_groups(
        &mut self,
        parser: &mut Parser,
        delimiter: char,
    ) -> Parsed<Vec<u32>> {
        let name = name(parser, delimiter)?;
        self.lookup(parser, &name)
    }

    fn lookup(&mut self, parser: &Parser, name: &str) -> Parsed<Vec<u32>> {
        self.has_references = true;
        match self.groups_by_name.get(name) {
            // The tree of the first reading is thrown away, so any number serves.
            _ if self.total_groups.is_none() => Ok(vec![1]),
            // Each use of a shared name copies its list.
            Some(groups) => {
                parser.spend(KEPT_RANGE_COST * groups.len());
                parser.check_work().map(|()| groups.clone())
            }
            None => parser.fail(ErrorKind::GroupName, "no group has this name"),
        }
    }

    /// Groups by number or name in parentheses, as in `(1,-2,<name>)`.
    fn group_list(&mut self, parser: &mut Parser) -> Parsed<Vec<u32>> {
        let mut groups = Vec::new();
        let mut separator = '(';
        while parser.eat(std::mem::replace(&mut separator, ',')) {
            match self.group_reference(parser)? {
                Some(more) => groups.extend(more),
                None => {
                    return parser.fail(ErrorKind::Reference, "a group number or name is missing");
                }
            }
        }
        if groups.is_empty() || !parser.eat(')') {
            return parser.fail(ErrorKind::Parenthesis, "a list of groups belongs in parentheses");
        }
        Ok(groups)
    }

    /// The groups meant by a number, `<name>` or `'name'`, if one of those comes next.
    fn group_reference(&mut self, parser: &mut Parser) -> Parsed<Option<Vec<u32>>> {
        match self.group_number(parser)? {
            Some(0) => parser.fail(ErrorKind::Reference, "a condition cannot name group 0"),
            Some(group) => Ok(Some(vec![group])),
            None if parser.eat('<') => self.named_groups(parser, '>').map(Some),
            None if parser.eat('\'') => self.named_groups(parser, '\'').map(Some),
            None => Ok(None),
        }
    }

    /// The test of a conditional group, up to its closing parenthesis.
    fn test(&mut self, parser: &mut Parser) -> Parsed<Test> {
        if let Some(groups) = self.group_reference(parser)? {
            return Ok(Test::Set(groups));
        }
        if parser.eat_str("VERSION>=") || parser.eat_str("VERSION=") {
            return version_test(parser);
        }
        let in_call = parser.eat_str("R&");
        let name = name(parser, ')')?;
        parser.at -= 1;
        self.has_references = true;
        let is_group = self.groups_by_name.contains_key(&name);
        match name.strip_prefix('R').map(|digits| (digits, digits.parse::<u32>())) {
            _ if in_call => self.lookup(parser, &name).map(Test::InCall),
            _ if name == "DEFINE" => Ok(Test::Constant(false)),
            Some(("", _) | (_, Ok(0))) if !is_group => Ok(Test::InCall(Vec::new())),
            Some((_, Ok(group))) if !is_group => {
                Ok(Test::InCall(vec![self.existing(parser, group)?]))
            }
            _ => self.lookup(parser, &name).map(Test::Set),
        }
    }

    /// What follows `(*`: a verb, or a group with its name spelled out.
    fn starred(&mut self, parser: &mut Parser) -> Parsed<Token> {
        let word = parser.take_while(|c| c.is_ascii_alphabetic() || c == '_');
        let has_argument = parser.eat(':');
        if has_argument {
            if matches!(word.as_str(), "scs" | "scan_substring") {
                return self.group_list(parser).map(|groups| parser.open(Opening::InGroup(groups)));
            }
            if let Some(token) = spelled_group(parser, &word) {
                return Ok(token);
            }
        }
        let argument =
            parser.take_until(')').filter(|argument| has_argument || argument.is_empty());
        let unknown = ErrorKind::Syntax.at(parser.token_start, "the verb is unknown or malformed");
        let argument = argument.ok_or(unknown.clone())?;
        let next_mark = self.marks.len() as u32;
        let mark = (!argument.is_empty()).then(|| *self.marks.entry(argument).or_insert(next_mark));
        Ok(match (word.as_str(), mark) {
            ("ACCEPT", _) => Token::Atom(Node::Verb(Verb::Accept)),
            ("F" | "FAIL", _) => Token::Fixture(Node::fail()),
            ("COMMIT", _) => Token::Fixture(Node::Verb(Verb::Commit)),
            ("PRUNE", _) => Token::Fixture(Node::Verb(Verb::Prune)),
            ("THEN", _) => Token::Fixture(Node::Verb(Verb::Then)),
            ("SKIP", _) => Token::Fixture(Node::Verb(mark.map_or(Verb::Skip, Verb::SkipTo))),
            ("MARK" | "", Some(mark)) => Token::Fixture(Node::Verb(Verb::Mark(mark))),
            _ => return Err(unknown),
        })
    }
}

fn spelled_group(parser: &Parser, word: &str) -> Option<Token> {
    Some(match word {
        "pla" | "positive_lookahead" => parser.open_around(Side::Ahead, false, true),
        "nla" | "negative_lookahead" => parser.open_around(Side::Ahead, true, true),
        "plb" | "positive_lookbehind" => parser.open_around(Side::Behind, false, true),
        "nlb" | "negative_lookbehind" => parser.open_around(Side::Behind, true, true),
        "napla" | "non_atomic_positive_lookahead" => parser.open_around(Side::Ahead, false, false),
        "naplb" | "non_atomic_positive_lookbehind" => {
            parser.open_around(Side::Behind, false, false)
        }
        "atomic" => parser.open(Opening::Atomic),
        "sr" | "script_run" => parser.open(Opening::ScriptRun { atomic: false }),
        "asr" | "atomic_script_run" => parser.open(Opening::ScriptRun { atomic: true }),
        _ => return None,
    })
}

/// The end of a call by number.
fn call(parser: &mut Parser, group: u32) -> Parsed<Token> {
    if parser.peek() == Some('(') {
        return parser.fail(ErrorKind::Unimplemented, RETURNS_GROUPS);
    }
    close(parser, Token::Atom(Node::Call(group)))
}

fn close(parser: &mut Parser, token: Token) -> Parsed<Token> {
    if parser.eat(')') {
        Ok(token)
    } else {
        parser.fail(ErrorKind::Parenthesis, "a closing parenthesis is missing")
    }
}

fn name(parser: &mut Parser, delimiter: char) -> Parsed<String> {
    if delimiter == '}' {
        skip_blanks(parser);
    }
    let utf8 = parser.rules.utf8;
    let name = parser
        .take_while(|c| c == '_' || c.is_ascii_alphanumeric() || (utf8 && c.is_alphanumeric()));
    if name.starts_with(|c: char| !c.is_numeric())
        && name.len() <= MAX_NAME_BYTES
        && closes(parser, delimiter)
    {
        return Ok(name);
    }
    parser.fail(
        ErrorKind::GroupName,
        "a group name must be up to 128 letters, digits and underscores, not starting with a digit",
    )
}

fn version_test(parser: &mut Parser) -> Parsed<Test> {
    let at_least = parser.chars[parser.at - 2] == '>';
    let major = parser.number();
    let minor = match parser.eat('.') {
        true => parser.digits(10, 1).map(|tens| tens * 10 + parser.digits(10, 1).unwrap_or(0)),
        false => Some(0),
    };
    match major.zip(minor) {
        Some(asked) if asked == VERSION || (at_least && asked < VERSION) => {
            Ok(Test::Constant(true))
        }
        // Unlike DEFINE this may have a second branch, so it is a test that no group can pass.
        Some(_) => Ok(Test::Set(Vec::new())),
        None => parser.fail(ErrorKind::Syntax, "the version number is malformed"),
    }
}

/// A callout has nobody to call, so it is only checked.
fn callout(parser: &mut Parser) -> Parsed<Token> {
    let well_formed = match parser.next_if(|c| "`'\"^%#${".contains(c)) {
        Some(open) => {
            let delimiter = if open == '{' { '}' } else { open };
            // A doubled delimiter stands for itself.
            loop {
                let closed = parser.take_until(delimiter).is_some();
                if !closed || !parser.eat(delimiter) {
                    break closed;
                }
            }
        }
        None => parser.number().unwrap_or(0) <= 255,
    };
    if well_formed {
        close(parser, Token::Fixture(Node::Empty))
    } else {
        parser.fail(ErrorKind::Syntax, "the callout is malformed")
    }
}

/// `(?i)`, `(?i-x:` or `(?^i)`.
fn flags(parser: &mut Parser) -> Parsed<Token> {
    let mut flags = parser.flags;
    let reset = parser.eat('^');
    if reset {
        flags = Flags {
            ungreedy: flags.ungreedy,
            duplicate_names: flags.duplicate_names,
            ascii_only: flags.ascii_only,
            ..Flags::default()
        };
    }
    let mut on = true;
    let mut doubled = false;
    loop {
        match parser.next() {
            Some('i') => flags.ignore_case = on,
            Some('m') => flags.multiline = on,
            Some('n') => flags.only_named_groups = on,
            Some('s') => flags.dot_all = on,
            Some('x') => {
                doubled |= parser.eat('x');
                flags.free_spacing = on;
                flags.free_spacing_in_classes = on && doubled;
            }
            Some('a') => set_ascii_only(parser, &mut flags.ascii_only, on),
            Some('r') => flags.restricted_case = on,
            Some('J') => flags.duplicate_names = on,
            Some('U') => flags.ungreedy = on,
            Some('-') if on && !reset => on = false,
            Some(':') => return Ok(Token::Open(Opening::Plain, flags)),
            Some(')') => return Ok(Token::Flags(flags)),
            Some(_) => {
                return Err(ErrorKind::Syntax
                    .at(parser.at - 1, "this is neither a flag nor a kind of group"));
            }
            None => return parser.fail(ErrorKind::Parenthesis, "a group is never closed"),
        }
    }
}

/// The flag `a`, for the classes that the next letter picks or else for all.
fn set_ascii_only(parser: &mut Parser, only: &mut AsciiOnly, on: bool) {
    match parser.next_if(|c| "DSWPT".contains(c)) {
        Some('D') => only.digit = on,
        Some('S') => only.space = on,
        Some('W') => only.word = on,
        Some('P') => (only.posix, only.posix_digits) = (on, on),
        Some(_) => only.posix_digits = on,
        None => *only = AsciiOnly { digit: on, space: on, word: on, posix: on, posix_digits: on },
    }
}
