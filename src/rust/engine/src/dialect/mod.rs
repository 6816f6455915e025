//! One tokenizer for each dialect, and the parser that builds the same tree from any of them.

mod escape;
mod extended;
mod icu;
mod options;
mod parser;
mod perl;
mod terr;
mod word;

pub use escape::escape;
pub use options::{Dialect, Encoding, IcuFlags, Locale, Options, Pcre2};
pub use parser::{Part, Role};

use crate::common::error::{ErrorKind, SyntaxError};
use crate::common::limits;
use crate::common::text::Text;
use crate::tree::{Node, Tree};
use parser::{Parser, Token};

/// Parses `pattern` into a tree.
pub fn parse(pattern: &[u8], options: Options) -> Result<Tree, SyntaxError> {
    let mut tree = parse_noting(pattern, options, None)?;
    if let Some(edits) = options.edits {
        tree.root = Node::Approximate(Box::new(tree.root), Box::new(edits));
    }
    Ok(tree)
}

/// The parts of `pattern` in order, each with its meaning in plain words.
pub fn describe(pattern: &[u8], options: Options) -> Result<Vec<Part>, SyntaxError> {
    let mut parts = Vec::new();
    parse_noting(pattern, options, Some(&mut parts))?;
    Ok(parts)
}

fn parse_noting(
    pattern: &[u8],
    options: Options,
    parts: Option<&mut Vec<Part>>,
) -> Result<Tree, SyntaxError> {
    if pattern.len() > limits::PATTERN_BYTES {
        return Err(ErrorKind::TooLarge.at(0, "the pattern is longer than the limit of 8 MiB"));
    }
    let utf8 = match options.dialect {
        Dialect::Icu | Dialect::Word => true,
        Dialect::Perl if perl::asks_for_utf(pattern) => true,
        _ => options.encoding == Encoding::Utf8,
    };
    if utf8 && std::str::from_utf8(pattern).is_err() {
        return Err(ErrorKind::Syntax.at(0, "the pattern is not valid UTF-8"));
    }
    let mut chars = Vec::with_capacity(pattern.len());
    chars.extend(Text::new(pattern, utf8).chars());
    let parser = Parser::new(&chars, options, utf8, parts);
    match options.dialect {
        Dialect::Extended => extended::parse(parser),
        Dialect::Perl | Dialect::TerrPerl => perl::parse(parser),
        Dialect::Fixed => parse_fixed(parser),
        Dialect::Icu => icu::parse(parser),
        Dialect::Terr => terr::parse(parser),
        Dialect::Word => word::parse(parser),
    }
}

fn parse_fixed(mut parser: Parser) -> Result<Tree, SyntaxError> {
    parser.run(|parser| Ok(parser.next().map_or(Token::End, |c| parser.literal(c))))
}
