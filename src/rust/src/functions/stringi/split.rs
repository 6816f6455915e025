//! `stri_split_regex`.

use rsregex_engine::{Regex, Span, Stepping, Want};

use super::{Call, Extras, Lane, single_flag};
use crate::batch::{Outcome, Search, search};
use crate::failure::{Failure, Fallible};
use crate::functions::pieces::Pieces;
use crate::r::{Element, Mark, NA, Session, Value};

#[derive(Clone, Copy)]
struct Rules {
    /// The most pieces.
    limit: usize,
    omit_empty: bool,
    /// Whether the last piece stops at the next match, and does not take all that is left.
    tokens_only: bool,
}

fn splitter(regex: &Regex, Rules { limit, omit_empty, tokens_only }: Rules) -> impl Search {
    let mut searcher = regex.searcher();
    search(move |text, notes, meter| {
        let (mut start, mut pieces) = (0, 0);
        let cuts = if tokens_only { limit } else { limit.saturating_sub(1) };
        if !text.bytes.is_empty() {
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

pub fn split(
    session: &Session,
    [shared @ .., n, omit_empty, tokens_only]: [Value; 6],
) -> Fallible<Value> {
    let tokens_only = single_flag(session, tokens_only, "tokens_only")?;
    let limits = n.integers(session)?.ok_or_else(|| Failure::invalid_argument("n"))?;
    let omissions =
        omit_empty.integers(session)?.ok_or_else(|| Failure::invalid_argument("omit_empty"))?;
    let call = Call::read(
        session,
        shared,
        &Extras { lengths: &[limits.len(), omissions.len()], drops_bom: true, ..Extras::default() },
    )?;
    let (out, mut pieces) =
        (session.guard(|heap| heap.keep(heap.list(call.count)))?, Pieces::default());
    call.each_lane(session, |lane| {
        let (limit, omission) = (
            limits[lane.texts.first % limits.len()],
            omissions[lane.texts.first % omissions.len()],
        );
        let rules = Rules {
            limit: usize::try_from(limit).unwrap_or(usize::MAX),
            omit_empty: omission != 0 && omission != NA,
            tokens_only,
        };
        let lane = if limit == NA { &Lane { regex: None, texts: lane.texts } } else { lane };
        lane.run(
            session,
            |regex| splitter(regex, rules),
            |heap, index, outcome| {
                let parts = match outcome {
                    Outcome::Searched(found) => heap.strings_of((0..found.spans()).map(|place| {
                        match found.piece(place).unwrap_or_default() {
                            [] if omission == NA => Element::missing(),
                            piece => pieces.string(heap, piece, Mark::Utf8),
                        }
                    })),
                    Outcome::Repeat(earlier) => out.get(earlier),
                    Outcome::Missing | Outcome::Invalid => {
                        heap.strings_of(std::iter::once(Element::missing()))
                    }
                };
                out.set(index, parts);
            },
        )
    })?;
    Ok(out.value)
}
