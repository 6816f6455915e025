//! The machine's registers, and the stack that records choices and how to undo writes.

use crate::common::error::SearchError;
use crate::common::limits;

/// `pc` is the instruction to resume at, or for all but `Retry` the one that pushed the frame.
#[derive(Clone, Copy, Debug)]
pub enum Frame {
    Retry {
        pc: u32,
        at: u32,
    },
    /// One more iteration of a lazy loop.
    RetryLazy {
        pc: u32,
        at: u32,
    },
    /// A greedy run that ended at `at` and may end as early as `floor`.
    GiveBack {
        pc: u32,
        at: u32,
        floor: u32,
    },
    /// A lazy run that ended at `at` and may take `left` more characters.
    TakeMore {
        pc: u32,
        at: u32,
        left: u32,
    },
    /// A look-behind that started at `at`, `count` characters back.
    StepBack {
        pc: u32,
        at: u32,
        count: u32,
    },
    Undo {
        register: u32,
        old: u32,
    },
    /// The bottom of an atomic group or look-around.
    Barrier {
        pc: u32,
        at: u32,
    },
    /// A state that has failed if this frame is ever popped.
    Memo {
        row: u32,
        target: u32,
        at: u32,
    },
    /// The bottom of the numbered call.
    Called(u32),
    Verb {
        pc: u32,
        at: u32,
    },
    Branch {
        alternation: u32,
        call: u32,
    },
    /// A choice that no longer counts.
    Spent,
}

/// A subroutine call in progress.
#[derive(Clone, Copy, Debug)]
pub struct Call {
    pub group: u32,
    pub return_to: u32,
    pub at: u32,
    pub parent: u32,
}

#[derive(Debug, Default)]
pub struct Stack {
    pub frames: Vec<Frame>,
    pub registers: Vec<u32>,
    pub calls: Vec<Call>,
    /// A copy of the registers for each call.
    pub saved: Vec<u32>,
}

impl Stack {
    /// Writes a register so that backtracking undoes it. With no choice left there is nothing to
    /// backtrack to, and the next start resets all registers.
    #[inline]
    pub fn set(&mut self, register: u32, value: u32) {
        let old = std::mem::replace(&mut self.registers[register as usize], value);
        if !self.frames.is_empty() {
            self.frames.push(Frame::Undo { register, old });
        }
    }

    #[inline]
    pub fn get(&self, register: u32) -> u32 {
        self.registers[register as usize]
    }

    /// The index of the innermost barrier.
    pub fn barrier(&self) -> usize {
        self.frames.iter().rposition(|frame| matches!(frame, Frame::Barrier { .. })).unwrap_or(0)
    }

    /// Drops the choices from index `bottom` up, keeping what undoes their writes.
    pub fn cut(&mut self, bottom: usize) {
        let mut kept = bottom;
        for index in bottom..self.frames.len() {
            if bottom > 0 && matches!(self.frames[index], Frame::Undo { .. }) {
                self.frames[kept] = self.frames[index];
                kept += 1;
            }
        }
        self.frames.truncate(kept);
    }

    /// Starts a call, unless the same one is already under way at the same place.
    pub fn call(&mut self, call: Call, call_register: u32) -> Result<(), SearchError> {
        let callers = std::iter::successors(self.calls.get(call.parent as usize), |caller| {
            self.calls.get(caller.parent as usize)
        });
        if callers
            .take_while(|caller| caller.at == call.at)
            .any(|caller| caller.group == call.group)
        {
            return Err(SearchError::EndlessRecursion);
        }
        let number = self.calls.len() as u32;
        self.calls.try_reserve(1)?;
        self.calls.push(call);
        self.saved.try_reserve(self.registers.len())?;
        self.saved.extend_from_slice(&self.registers);
        self.frames.push(Frame::Called(number));
        self.set(call_register, number);
        Ok(())
    }

    /// Ends the current call and says where to go on. Only the start set by `\K` outlives it.
    pub fn finish_call(&mut self, call_register: u32) -> u32 {
        let number = self.get(call_register) as usize;
        for register in 1..self.registers.len() {
            let before = self.saved[number * self.registers.len() + register];
            if self.registers[register] != before {
                self.set(register as u32, before);
            }
        }
        self.calls[number].return_to
    }

    /// Forgets the calls from `number` on.
    pub fn drop_calls(&mut self, number: u32) {
        self.calls.truncate(number as usize);
        self.saved.truncate(number as usize * self.registers.len());
    }

    pub fn memory_usage(&self) -> usize {
        self.frames.capacity() * size_of::<Frame>()
            + self.calls.capacity() * size_of::<Call>()
            + self.saved.capacity() * size_of::<u32>()
    }

    /// Makes room for `frames` more, so that running out of memory is an error and not an abort.
    pub fn reserve(&mut self, frames: usize) -> Result<(), SearchError> {
        if size_of_val(&self.frames[..])
            + size_of_val(&self.calls[..])
            + size_of_val(&self.saved[..])
            > limits::SEARCH_MEMORY
        {
            return Err(SearchError::Memory);
        }
        Ok(self.frames.try_reserve(frames)?)
    }
}
