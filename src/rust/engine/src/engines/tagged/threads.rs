//! Moves every thread over one character, and keeps the one that POSIX prefers where two meet.
//!
//! A state's *listing* has its threads as the pattern nests them. For a sequence, a choice or a loop
//! it holds, for each child that has a thread in it, the child's index and then the child's listing;
//! and last [`END`]. A single character lists nothing, and is one thread. So after `a`, the state of
//! `(a|ab)(bc|c)` is:
//!
//! ```text
//! 0            in the first item of the sequence,
//!   0          the first branch has taken its `a`,
//!   1 0 END    and so has the first item of the second;
//!   END        no other branch has a thread,
//! END          and no other item
//! ```
//!
//! A child that was entered at several places in the haystack is listed once for each, the preferred
//! first. Threads are numbered in the order of the listing, and moved on in that order. So the first
//! to enter a part is the one that the rules prefer, and the others stop there.

use std::ops::Range;

use super::parts::{Loop, Part, Parts};

const END: u32 = u32::MAX;

/// How a thread has come this far: from which thread of the state before, and past which tags.
#[derive(Clone, Copy, Debug)]
pub struct Path {
    pub origin: u32,
    pub last_tag: Option<u32>,
}

/// Sets some slots to the position, or unsets them.
#[derive(Debug)]
pub struct Tag {
    pub slots: Range<u32>,
    pub unsets: bool,
    /// The tag before it on its path.
    pub earlier: Option<u32>,
}

/// Which parts have been entered at the current character.
#[derive(Debug)]
pub struct Entered {
    /// For each part, the number of the last [`Advance`] that entered it.
    by: Vec<u64>,
    current: u64,
}

impl Entered {
    pub fn new(parts: &Parts) -> Self {
        Self { by: vec![0; parts.all.len()], current: 0 }
    }

    /// False if another thread was first.
    fn claim(&mut self, part: usize) -> bool {
        std::mem::replace(&mut self.by[part], self.current) != self.current
    }
}

/// Why a part is visited.
#[derive(Clone, Copy)]
enum Visit {
    /// A thread has just reached its start.
    Enter(Path),
    /// It is next in the old listing, and the threads that are in it move on.
    GoOn,
}

/// The working out of one transition. Each visit gives the best path out of its part before the
/// character, and lists the threads in it that take the character.
pub struct Advance<'a> {
    parts: &'a Parts,
    /// Which of the singles accept the character.
    accepted: &'a [bool],
    /// Which of the looks hold before it.
    looks: usize,
    /// What is left of the old state's listing.
    old: &'a [u32],
    /// The number of the first thread in that.
    next_origin: u32,
    entered: &'a mut Entered,
    pub listing: Vec<u32>,
    /// One for each thread of the new listing.
    pub paths: Vec<Path>,
    pub tags: Vec<Tag>,
    pub visits: usize,
}

impl<'a> Advance<'a> {
    pub fn new(
        parts: &'a Parts,
        accepted: &'a [bool],
        looks: usize,
        old: &'a [u32],
        entered: &'a mut Entered,
    ) -> Self {
        entered.current += 1;
        Self {
            parts,
            accepted,
            looks,
            old,
            next_origin: 0,
            entered,
            listing: Vec::with_capacity(old.len() + 8),
            paths: Vec::new(),
            tags: Vec::new(),
            visits: 0,
        }
    }

    /// Starts the pattern. Gives the path of a match that ends before the character.
    pub fn enter(&mut self) -> Option<Path> {
        self.visit(self.parts.root(), Visit::Enter(Path { origin: 0, last_tag: None }))
    }

    /// The same for a pattern that is under way.
    pub fn go_on(&mut self) -> Option<Path> {
        self.visit(self.parts.root(), Visit::GoOn)
    }

    fn visit(&mut self, part: usize, visit: Visit) -> Option<Path> {
        self.visits += 1;
        if matches!(visit, Visit::Enter(_)) && !self.entered.claim(part) {
            return None;
        }
        let exit = match &self.parts.all[part] {
            &Part::Single(single) => return self.single(single, visit),
            &Part::Look(look) => return self.look(look, visit),
            &Part::Group(number, body) => return self.group(number, body, visit),
            Part::Sequence(items) => self.sequence(items, visit),
            Part::Choice(branches) => self.choice(branches, visit),
            Part::Loop(repeat) => self.repeat(repeat, visit),
        };
        self.pass_old_entry(visit);
        self.listing.push(END);
        exit
    }

    fn single(&mut self, single: usize, visit: Visit) -> Option<Path> {
        match visit {
            Visit::Enter(path) => {
                if self.accepted[single] {
                    self.paths.push(path);
                }
                None
            }
            // It took the character before, and so leaves now.
            Visit::GoOn => {
                self.next_origin += 1;
                Some(Path { origin: self.next_origin - 1, last_tag: None })
            }
        }
    }

    fn look(&self, look: usize, visit: Visit) -> Option<Path> {
        match visit {
            Visit::Enter(path) if self.looks >> look & 1 == 1 => Some(path),
            _ => None,
        }
    }

    fn group(&mut self, number: u32, body: usize, visit: Visit) -> Option<Path> {
        let start_slot = 2 * number;
        let end_slot = start_slot + 1;
        let visit = match visit {
            Visit::Enter(path) => Visit::Enter(self.tag(path, start_slot..end_slot, false)),
            Visit::GoOn => Visit::GoOn,
        };
        let exit = self.visit(body, visit)?;
        Some(self.tag(exit, end_slot..end_slot + 1, false))
    }

    /// An item that is entered now comes before those under way, and so late starts are preferred.
    fn sequence(&mut self, items: &[usize], visit: Visit) -> Option<Path> {
        // The path that has reached the start of item `index`.
        let mut arrival = match visit {
            Visit::Enter(path) => Some(path),
            Visit::GoOn => None,
        };
        let mut index = 0;
        loop {
            if arrival.is_none() {
                index = self.next_listed(visit)?;
            }
            if index == items.len() {
                return arrival;
            }
            let mut exit = arrival.and_then(|path| self.child(items, index, Visit::Enter(path)));
            while self.next_listed(visit) == Some(index) {
                let later_exit = self.child(items, index, Visit::GoOn);
                exit = exit.or(later_exit);
            }
            arrival = exit;
            index += 1;
        }
    }

    /// Branches are listed in their order, and so the first that fits is preferred.
    fn choice(&mut self, branches: &[usize], visit: Visit) -> Option<Path> {
        let mut exit = None;
        if let Visit::Enter(_) = visit {
            for index in 0..branches.len() {
                let later_exit = self.child(branches, index, visit);
                exit = exit.or(later_exit);
            }
        }
        while let Some(index) = self.next_listed(visit) {
            let later_exit = self.child(branches, index, visit);
            exit = exit.or(later_exit);
        }
        exit
    }

    /// An iteration that goes on is listed before the next, and so long ones are preferred.
    fn repeat(&mut self, repeat: &Loop, visit: Visit) -> Option<Path> {
        if let Visit::Enter(path) = visit {
            return self.iterate(repeat, 0, path);
        }
        let mut exit = None;
        while let Some(index) = self.next_listed(visit) {
            let finished = self.child(&repeat.copies, index, visit);
            let later_exit = finished.and_then(|path| self.iterate(repeat, index + 1, path));
            exit = exit.or(later_exit);
        }
        exit
    }

    /// Starts the iterations that can follow `done` of them. Only those that `min` needs may be empty.
    fn iterate(&mut self, repeat: &Loop, done: usize, path: Path) -> Option<Path> {
        let copies = &repeat.copies;
        let first = if repeat.is_unbounded { done.min(copies.len() - 1) } else { done };
        let end = copies.len().min(repeat.min.max(first + 1));
        // The path through those iterations, if each of them can be empty.
        let mut through = Some(path);
        for index in first..end {
            let cleared = self.tag(through?, repeat.slots.clone(), true);
            through = self.child(copies, index, Visit::Enter(cleared));
        }
        if done < repeat.min {
            through
        } else if done == 0 && repeat.prefers_empty {
            through.or(Some(path))
        } else {
            Some(path)
        }
    }

    /// Visits one of `children`, and lists it if any thread is left in it.
    fn child(&mut self, children: &[usize], index: usize, visit: Visit) -> Option<Path> {
        let listed_before = self.listing.len();
        let threads_before = self.paths.len();
        self.pass_old_entry(visit);
        self.listing.push(index as u32);
        let exit = self.visit(children[index], visit);
        if self.paths.len() == threads_before {
            self.listing.truncate(listed_before);
        }
        exit
    }

    /// The child that the old listing has next. A part that is being entered has no old listing.
    fn next_listed(&self, visit: Visit) -> Option<usize> {
        match visit {
            Visit::GoOn if self.old[0] != END => Some(self.old[0] as usize),
            _ => None,
        }
    }

    fn pass_old_entry(&mut self, visit: Visit) {
        if let Visit::GoOn = visit {
            self.old = &self.old[1..];
        }
    }

    fn tag(&mut self, path: Path, slots: Range<u32>, unsets: bool) -> Path {
        if slots.is_empty() {
            return path;
        }
        self.tags.push(Tag { slots, unsets, earlier: path.last_tag });
        Path { last_tag: Some(self.tags.len() as u32 - 1), ..path }
    }
}
