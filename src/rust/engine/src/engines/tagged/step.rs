//! Moves every thread over one character, and keeps the one that POSIX prefers where two meet.
//!
//! A state lists its threads as the pattern nests them: for a part that has others inside, the
//! index and the listing of each of those that is under way, and then [`END`]. A part that was
//! entered at several places is listed for each, the preferred first. So the first thread to reach
//! anything wins it, and no positions need comparing.

use std::ops::Range;

use super::parts::{Loop, Part, Parts};

const END: u32 = u32::MAX;

/// How a thread came about: from which thread of the state before, and by which last write.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Way {
    pub origin: u32,
    pub write: Option<u32>,
}

/// Sets some slots to the position, or unsets them.
pub struct Write {
    pub slots: Range<u32>,
    pub unsets: bool,
    pub earlier: Option<u32>,
}

pub struct Stepper<'a> {
    pub parts: &'a Parts,
    /// Which of the singles accept the character, and which of the looks hold before it.
    pub accepted: &'a [bool],
    pub looks: usize,
    /// What is left of the old state's listing, and the number of its next thread.
    pub old: &'a [u32],
    pub origin: u32,
    /// For each part, the last step in which it was entered.
    pub entered: &'a mut [u64],
    pub serial: u64,
    pub listing: &'a mut Vec<u32>,
    pub ways: Vec<Way>,
    pub writes: Vec<Write>,
    pub visits: usize,
}

impl Stepper<'_> {
    /// Enters `part` by the way `from`, or with none goes on with the old state's next listing of it.
    /// Gives the best way out of it before the character.
    pub fn visit(&mut self, part: usize, from: Option<Way>) -> Option<Way> {
        self.visits += 1;
        if from.is_some() && std::mem::replace(&mut self.entered[part], self.serial) == self.serial
        {
            return None;
        }
        let exit = match (&self.parts.all[part], from) {
            (Part::Single(_), None) => {
                self.origin += 1;
                return Some(Way { origin: self.origin - 1, write: None });
            }
            (Part::Single(single), Some(way)) => {
                self.ways.extend(self.accepted[*single].then_some(way));
                return None;
            }
            (Part::Look(look), _) => return from.filter(|_| self.looks >> look & 1 == 1),
            (&Part::Group(number, body), _) => {
                let from = from.map(|way| self.write(way, 2 * number..2 * number + 1, false));
                let exit = self.visit(body, from)?;
                return Some(self.write(exit, 2 * number + 1..2 * number + 2, false));
            }
            (Part::Sequence(items), _) => self.sequence(items, from),
            (Part::Choice(branches), Some(_)) => (0..branches.len())
                .fold(None, |exit, index| exit.or(self.inside(branches, index, from))),
            (Part::Choice(branches), None) => {
                self.each_listed(|this, index| this.inside(branches, index, None))
            }
            (Part::Loop(repeat), Some(way)) => self.iterate(repeat, 0, way),
            // An iteration that goes on is listed before the next, and so long ones are preferred.
            (Part::Loop(repeat), None) => self.each_listed(|this, index| {
                let way = this.inside(&repeat.copies, index, None)?;
                this.iterate(repeat, index + 1, way)
            }),
        };
        self.old = &self.old[usize::from(from.is_none())..];
        self.listing.push(END);
        exit
    }

    fn write(&mut self, way: Way, slots: Range<u32>, unsets: bool) -> Way {
        if slots.is_empty() {
            return way;
        }
        self.writes.push(Write { slots, unsets, earlier: way.write });
        Way { write: Some(self.writes.len() as u32 - 1), ..way }
    }

    /// Visits one of `parts`, and lists it if any thread is left in it.
    fn inside(&mut self, parts: &[usize], index: usize, from: Option<Way>) -> Option<Way> {
        let (listed, threads) = (self.listing.len(), self.ways.len());
        self.listing.push(index as u32);
        self.old = &self.old[usize::from(from.is_none())..];
        let exit = self.visit(parts[index], from);
        if self.ways.len() == threads {
            self.listing.truncate(listed);
        }
        exit
    }

    fn each_listed(
        &mut self,
        mut visit: impl FnMut(&mut Self, usize) -> Option<Way>,
    ) -> Option<Way> {
        let mut exit = None;
        while self.old[0] != END {
            exit = exit.or(visit(self, self.old[0] as usize));
        }
        exit
    }

    /// An item that is entered now comes before those under way, and so late starts are preferred.
    fn sequence(&mut self, items: &[usize], from: Option<Way>) -> Option<Way> {
        let listed = |this: &Self| if from.is_none() { this.old[0] } else { END } as usize;
        let (mut way, mut index) = (from, 0);
        loop {
            index = if way.is_some() { index } else { listed(self) };
            if index >= items.len() {
                return way;
            }
            way = way.and_then(|way| self.inside(items, index, Some(way)));
            while listed(self) == index {
                way = way.or(self.inside(items, index, None));
            }
            index += 1;
        }
    }

    /// Starts the iterations that can follow `done` of them. Only those that `min` needs may be empty.
    fn iterate(&mut self, repeat: &Loop, done: usize, way: Way) -> Option<Way> {
        let (Loop { copies, min, .. }, mut through) = (repeat, Some(way));
        let first = if repeat.is_unbounded { done.min(copies.len() - 1) } else { done };
        for index in first..copies.len().min((first + 1).max(*min)) {
            let way = self.write(through?, repeat.slots.clone(), true);
            through = self.inside(copies, index, Some(way));
        }
        match done {
            _ if done < *min => through,
            0 if repeat.prefers_empty => through.or(Some(way)),
            _ => Some(way),
        }
    }
}
