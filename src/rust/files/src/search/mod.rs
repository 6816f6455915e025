//! Selects the lines or records of files. Any thread tidies a block (`tidy`) and finds its hits (`sift`).
//! The caller's thread then numbers them, and hands them over with their context (`deliver`).

mod deliver;
mod hits;
mod query;
mod sift;
mod tidy;

use crate::drive::request::{Host, Request};
use crate::drive::task::{Part, Task};
use crate::drive::{Outcome, drive};
use crate::problem::Problem;
use crate::source::{Source, Standing};
use crate::text::codec::Codec;
use crate::text::open::Manner;
use deliver::Delivery;
use hits::Hits;
pub use query::{Line, Note, Query, Take};
use sift::Sifter;

struct Search<'a>(Query<'a>);

impl Task for Search<'_> {
    type Found = Hits;
    type Worker<'w>
        = Sifter<'w>
    where
        Self: 'w;

    fn manner(&self) -> Manner {
        Manner::Decoded
    }

    fn most_wanted(&self) -> u64 {
        self.0.max_count
    }

    fn excuses(&self, standing: Standing, problem: &Problem) -> bool {
        match problem {
            Problem::Excess(_) => true,
            Problem::Binary | Problem::Format(_) => standing != Standing::Named,
            Problem::Unreadable(_) | Problem::CutOff | Problem::TooLong => {
                standing == Standing::Found
            }
            _ => false,
        }
    }

    fn worker<'w>(
        &'w self,
        request: &Request,
        _: Option<Box<dyn Codec>>,
        should_stop: &'w dyn Fn() -> bool,
    ) -> Sifter<'w> {
        Sifter::new(self.0, request.work_limit, should_stop)
    }
}

/// Searches `sources` in order. An error comes with the index of the source that it is about.
pub fn search(
    query: Query,
    request: Request,
    sources: Vec<Source>,
    host: &dyn Host,
    take: Take,
) -> Outcome {
    let mut delivery = Delivery::new(usize::MAX);
    let consume = |sifter: &mut Sifter, part: &mut Part<Hits>| {
        if part.block.source != delivery.source {
            delivery = Delivery::new(part.block.source);
        }
        // A source that cannot be opened is a mistake even if nothing is wanted of it.
        if let Some(problem) =
            part.block.problem.take_if(|_| query.max_count == 0 && part.found.lines == 0)
        {
            return Err(problem);
        }
        delivery.deliver(part, &query, sifter, host, take)?;
        Ok(!delivery.is_complete(&query))
    };
    drive(&Search(query), request, sources, host, &|| host.should_stop(), consume)
}
