//! Follows every path through a graph at once, edits included.
//!
//! A state keeps each path that no other beats on all the limits. Keeping only the cheapest, as
//! base R does, loses matches when one kind of edit is limited more than the total.

use std::collections::VecDeque;
use std::rc::Rc;

use super::graph::{Graph, State, StateId};
use crate::common::error::SearchError;
use crate::common::limits::APPROXIMATE_DEPTH;
use crate::common::meter::Meter;
use crate::common::text::Text;
use crate::tree::{Edit, Edits, UNBOUNDED};

const UNSET: u32 = u32::MAX;

/// What a path has used of one allowance. Amounts that have no limit stay at zero.
#[derive(Clone, Copy, Default)]
struct Spent {
    /// The [`State::Allow`] that granted it.
    allowance: u32,
    /// Each kind of edit, then all edits, then their cost.
    amounts: [u32; 5],
}

#[derive(Clone)]
struct Path {
    cost: u64,
    start: u32,
    /// Whether it has just made an insertion, and so, as in base R, loses to any equally cheap path.
    inserted: bool,
    depth: usize,
    spent: [Spent; APPROXIMATE_DEPTH],
    /// `None` when positions are not wanted.
    slots: Option<Rc<Vec<u32>>>,
}

impl Path {
    fn beats(&self, other: &Self) -> bool {
        let no_more = |(own, other): (&Spent, &Spent)| {
            own.amounts.iter().zip(&other.amounts).all(|(own, other)| own <= other)
        };
        let rival_start = if other.inserted { u32::MAX } else { other.start };
        (self.cost, self.start) <= (other.cost, rival_start)
            && self.spent[..self.depth].iter().zip(&other.spent).all(no_more)
    }

    /// This path after one more edit, if its innermost allowance has room.
    fn edited(&self, edit: Edit, graph: &Graph) -> Option<Self> {
        let mut spent = self.spent[self.depth.checked_sub(1)?];
        let State::Allow(edits, _) = &graph.states[spent.allowance as usize] else { return None };
        let Edits { costs, max_each, max_edits, max_cost } = **edits;
        let kind = edit as usize;
        let max_of_kind = if max_each[kind] < max_edits { max_each[kind] } else { UNBOUNDED };
        for (index, amount, limit) in
            [(kind, 1, max_of_kind), (3, 1, max_edits), (4, costs[kind], max_cost)]
        {
            if limit != UNBOUNDED {
                spent.amounts[index] =
                    spent.amounts[index].checked_add(amount).filter(|&sum| sum <= limit)?;
            }
        }
        let mut path = Self { cost: self.cost + u64::from(costs[kind]), ..self.clone() };
        path.spent[self.depth - 1] = spent;
        Some(path)
    }
}

struct Search<'a> {
    graph: &'a Graph,
    haystack: Text<'a>,
    /// The paths that have reached each state at the current position.
    paths: Vec<Vec<Path>>,
    reached: Vec<StateId>,
    pending: Vec<(StateId, Path)>,
    /// Paths that have just consumed a character, then those that have made a deletion.
    waiting: VecDeque<(StateId, Path)>,
    best: Option<(Path, usize)>,
}

/// The ends of the best match and its groups. With no `slots` the first match found will do.
/// No match costs less than `least_cost`, which rises to the cost of this one: a later search of
/// the same text can then stop at its first match of that cost, and need not read to the end.
pub fn search(
    graph: &Graph,
    slots: usize,
    haystack: Text,
    mut at: usize,
    least_cost: &mut u64,
    meter: &mut Meter,
) -> Result<Option<Vec<u32>>, SearchError> {
    let paths = vec![Vec::new(); graph.states.len()];
    let mut search = Search {
        graph,
        haystack,
        paths,
        reached: Vec::new(),
        pending: Vec::new(),
        waiting: VecDeque::new(),
        best: None,
    };
    let unset = (slots > 0).then(|| Rc::new(vec![UNSET; slots]));
    let mut arrivals = Vec::new();
    loop {
        if search.best.as_ref().is_none_or(|(best, _)| best.cost > *least_cost) {
            let start = if slots > 0 { at as u32 } else { 0 };
            arrivals.push((
                graph.start,
                Path {
                    cost: 0,
                    start,
                    inserted: false,
                    depth: 0,
                    spent: Default::default(),
                    slots: unset.clone(),
                },
            ));
        }
        if arrivals.is_empty() {
            break;
        }
        arrivals.sort_by_key(|(_, path)| path.inserted);
        search.waiting.extend(arrivals.drain(..));
        search.follow(at, meter)?;
        let Some((c, width)) = haystack.char_at(at).filter(|_| slots > 0 || search.best.is_none())
        else {
            break;
        };
        search.step(c, &mut arrivals);
        at += width;
    }
    Ok(search.best.map(|(path, end)| {
        *least_cost = path.cost;
        let groups = path.slots.iter().flat_map(|slots| &slots[2..]).copied();
        [path.start, end as u32].into_iter().chain(groups).collect()
    }))
}

impl Search<'_> {
    /// Takes the waiting paths as far as they go without consuming anything.
    fn follow(&mut self, at: usize, meter: &mut Meter) -> Result<(), SearchError> {
        while let Some((state, mut path)) = self.pending.pop().or_else(|| self.waiting.pop_front())
        {
            let rivals = &mut self.paths[state];
            meter.charge(4 + rivals.len())?;
            let hopeless = self.best.as_ref().is_some_and(|(best, _)| best.cost < path.cost);
            if hopeless || rivals.iter().any(|rival| rival.beats(&path)) {
                continue;
            }
            self.reached.extend(rivals.is_empty().then_some(state));
            path.inserted = false;
            rivals.retain(|rival| !path.beats(rival));
            rivals.push(path.clone());
            match self.graph.states[state] {
                State::Step(_, next) => self
                    .waiting
                    .extend(path.edited(Edit::Deletion, self.graph).map(|path| (next, path))),
                State::Fork(first, second) => {
                    self.pending.extend([(second, path.clone()), (first, path)])
                }
                State::Look(look, next) => {
                    self.pending.extend(look.holds(self.haystack, at, 0).then_some((next, path)))
                }
                State::Mark(slot, next) => {
                    if let Some(slots) = &mut path.slots {
                        Rc::make_mut(slots)[slot as usize] = at as u32;
                    }
                    self.pending.push((next, path));
                }
                State::Allow(_, next) => {
                    path.spent[path.depth] = Spent { allowance: state as u32, amounts: [0; 5] };
                    self.pending.push((next, Path { depth: path.depth + 1, ..path }));
                }
                State::Disallow(next) => {
                    self.pending.push((next, Path { depth: path.depth - 1, ..path }))
                }
                State::Accept
                    if self.best.as_ref().is_some_and(|(best, _)| {
                        (best.cost, best.start) < (path.cost, path.start)
                    }) => {}
                State::Accept => self.best = Some((path, at)),
            }
        }
        Ok(())
    }

    /// Moves every path over the character `c`.
    fn step(&mut self, c: char, arrivals: &mut Vec<(StateId, Path)>) {
        for state in self.reached.drain(..) {
            for path in self.paths[state].drain(..) {
                if let State::Step(letter, next) = &self.graph.states[state] {
                    let inserted = path.edited(Edit::Insertion, self.graph);
                    let stepped = if letter.accepts(c) {
                        Some(path)
                    } else {
                        path.edited(Edit::Substitution, self.graph)
                    };
                    arrivals.extend(stepped.map(|path| (*next, path)));
                    arrivals.extend(inserted.map(|path| (state, Path { inserted: true, ..path })));
                }
            }
        }
    }
}
