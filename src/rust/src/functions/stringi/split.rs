//! `stri_split_regex`.

use rsregex_engine::{Regex, Span, Stepping, Want};

use super::call::{Call, Extras, Function, Shared};
use super::options::single_flag;
use super::simplify::simplified;
use crate::batch::{Chunk, Outcome, Search, search};
use crate::input::arguments::arguments;
use crate::input::source::Cell;
use crate::r::new::{self, Either};
use crate::r::{Failure, Fallible, List, Mark, NA, Piece, Session, Value};

arguments! {
    Split { n, omit_empty, tokens_only, simplify }
}

#[derive(Clone, Copy)]
struct Rules {
    /// The most pieces.
    limit: usize,
    omit_empty: bool,
    /// Whether the last piece stops at the next match, and does not take all that is left.
    tokens_only: bool,
}

/// With no pattern nothing is cut.
fn splitter(regex: Option<&Regex>, Rules { limit, omit_empty, tokens_only }: Rules) -> impl Search {
    let mut searcher = regex.map(Regex::searcher);
    search(move |text, notes, meter| {
        let mut start = 0;
        let mut pieces = 0;
        let cuts = if tokens_only { limit } else { limit.saturating_sub(1) };
        if let Some(searcher) = searcher.as_mut().filter(|_| !text.bytes.is_empty()) {
            searcher.scan(text, Want::Span, meter).each_while(Stepping::Icu, |_, span| {
                if pieces == cuts {
                    return Ok(false);
                }
                if !omit_empty || span.start > start {
                    notes.push_span(Some(Span { start, end: span.start }))?;
                    pieces += 1;
                }
                start = span.end;
                Ok(true)
            })?;
        }
        let rest = Span { start, end: text.bytes.len() };
        if pieces < limit && !(omit_empty && rest.is_empty()) {
            notes.push_span(Some(rest))
        } else {
            Ok(())
        }
    })
}

pub fn split<'s>(session: &'s Session, shared: Shared, split: Split) -> Fallible<Value<'s>> {
    let Split { n, omit_empty, tokens_only, simplify } = split;
    let function = Function::enter(session, shared)?;
    let tokens_only = single_flag(session, tokens_only, "tokens_only")?;
    let limits = n.integers(session)?.ok_or_else(|| Failure::invalid_argument("n"))?;
    let omissions =
        omit_empty.integers(session)?.ok_or_else(|| Failure::invalid_argument("omit_empty"))?;
    let settings =
        |index: usize| (limits[index % limits.len()], omissions[index % omissions.len()]);
    let settled = |index, text: Option<Cell>| {
        matches!(settings(index).0, 0 | NA) || text.is_none_or(|text| text.bytes.is_empty())
    };
    let lengths = [Some(limits.len()), Some(omissions.len())];
    let call = Call::read(
        session,
        function,
        shared.coerced(session)?,
        &Extras { lengths, drops_bom: true, settled: Some(&settled), ..Extras::default() },
    )?;
    let mut out = List::new(session, call.count)?;
    call.each_lane(session, |lane| {
        let (limit, omission) = settings(lane.texts.first);
        let rules = Rules {
            limit: usize::try_from(limit).unwrap_or(usize::MAX),
            omit_empty: omission != 0 && omission != NA,
            tokens_only,
        };
        let build = |chunk: &Chunk| {
            out.take(chunk, |_, outcome| match outcome {
                Outcome::Searched(found)
                    if limit != NA && !(found.text.is_empty() && omission == NA) =>
                {
                    let piece = move |place| match found.piece(place).unwrap_or_default() {
                        [] if omission == NA => Piece::missing(),
                        piece => Piece::Recurring(piece, Mark::Utf8),
                    };
                    Either::Left(new::strings(found.spans(), (0..).map(piece)))
                }
                _ => Either::Right(new::strings(1, std::iter::once(Piece::missing()))),
            })
        };
        match lane.regex {
            None if call.has_pattern(lane.texts.first) => {
                lane.texts.run(session, true, || splitter(None, rules), build)
            }
            _ => lane.run(session, |regex| splitter(Some(regex), rules), build),
        }
    })?;
    let least_columns = limits.iter().fold(0, |most, &limit| most.max(limit));
    simplified(session, out.finish(), simplify, least_columns as usize)
}
