//! Writes files with their matches replaced, and every other byte as it was.
//!
//! A source is unpacked but not decoded. Any thread replaces in the lines of a block (`lines`), and
//! decodes and encodes each by itself if it is not UTF-8. The caller's thread writes the blocks in order
//! to a draft beside the target (`draft`), from the first that has changed. The drafts take their
//! targets' places once all are whole (`publish`). The same pass, with nothing written, gives a preview
//! or the matches that the caller is to answer for. Benchmark: `file-rewrite`.

mod attributes;
mod disk;
mod draft;
mod edits;
mod lines;
mod packer;
mod publish;
mod replacer;
mod rules;
mod stand_ins;
mod target;
mod whole_text;

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;

use rsregex_engine::Meter;

use crate::drive::request::{Host, Request};
use crate::drive::task::{Part, Task};
use crate::drive::{Outcome, drive};
use crate::problem::{Notice, Oddities, Problem};
use crate::source::unpack::Unpacked;
use crate::source::{Origin, Source, Standing};
use crate::text::codec::Codec;
use crate::text::cut::{Block, LONGEST_WHOLE};
use crate::text::open::Manner;
pub use disk::{Disk, RealDisk};
use draft::Draft;
pub use edits::{Change, Question};
use edits::{Edits, Goal};
use lines::Rewriter;
use packer::Packer;
pub use publish::Drafts;
pub use rules::{Answers, Rules};
pub use target::Pair;
use target::{RealFolders, Target};

/// One pass over some files.
#[derive(Clone, Copy)]
pub struct Rewrite<'a> {
    /// What is replaced.
    pub rules: Rules<'a>,
    /// How the files are read.
    pub request: Request<'a>,
    /// The files, as [`list`](crate::list) gives them for rewriting.
    pub sources: &'a [Source<'static>],
    /// The caller's side.
    pub host: &'a dyn Host,
}

struct Rewriting<'a>(Rules<'a>, Goal);

impl Task for Rewriting<'_> {
    type Found = Edits;
    type Worker<'w>
        = Rewriter<'w>
    where
        Self: 'w;

    fn manner(&self) -> Manner {
        if self.0.whole { Manner::AsOneText } else { Manner::Verbatim }
    }

    fn excuses(&self, standing: Standing, problem: &Problem) -> bool {
        standing == Standing::Found && matches!(problem, Problem::Binary | Problem::Format(_))
    }

    fn worker<'w>(
        &'w self,
        request: &Request,
        codec: Option<Box<dyn Codec>>,
        should_stop: &'w dyn Fn() -> bool,
    ) -> Rewriter<'w> {
        Rewriter::new(self.0, &self.1, codec, Meter::new(request.work_limit, should_stop))
    }
}

/// Notes where each source is to go and what is there now, which must come before any is read.
pub fn plan(pairs: Vec<Pair>, disk: &dyn Disk) -> Outcome<Drafts<'_>> {
    let mut folders = RealFolders::default();
    let mut taken = HashSet::new();
    let mut targets = Vec::new();
    for (index, pair) in pairs.into_iter().enumerate() {
        let unwritable = |error| (index, Problem::Unwritable(error));
        let target = Target::new(pair, &mut folders).map_err(unwritable)?;
        if !taken.insert(target.path.clone()) {
            return Err(unwritable(io::Error::other("another file is to be written there too")));
        }
        targets.push(target);
    }
    Ok(Drafts {
        changed: vec![None; targets.len()],
        targets,
        drafts: Vec::new(),
        folders: Vec::new(),
        disk,
    })
}

impl Rewrite<'_> {
    /// Passes the matches of those of some `rules` that have no template to `take`. False stops it.
    pub fn ask(self, rules: Range<usize>, take: &mut dyn FnMut(&[Question]) -> bool) -> Outcome {
        self.run(Goal::Ask(rules), |part, _| hand_over(part.found.questions(), take))
    }

    /// Passes the lines that would change to `take`, with the index of their source. False stops it.
    pub fn preview(self, take: &mut dyn FnMut(usize, &[Change]) -> bool) -> Outcome {
        self.run(Goal::Preview, |part, first_line| {
            hand_over(part.found.changes(first_line), &mut |changes| {
                take(part.block.source, changes)
            })
        })
    }

    /// Writes a draft for each target that is to change.
    pub fn write(self, drafts: &mut Drafts) -> Outcome {
        let mut draft = None;
        self.run(Goal::Write, |Part { block, found }, _| {
            let index = block.source;
            *drafts.changed[index].get_or_insert(0) += found.changed;
            let is_a_copy = drafts.targets[index].is_like_source();
            if draft.is_none() && (found.changed > 0 || !is_a_copy) {
                draft = Some(self.begin_draft(drafts, block)?);
            }
            if let Some(draft) = &mut draft {
                draft.write(if found.changed > 0 { &found.rewritten } else { block.text() })?;
            }
            if block.is_last && draft.is_none() && !drafts.targets[index].is_in_place {
                let mut copy = self.new_draft(drafts, index, Packer::Plain)?;
                copy.copy(File::open(&drafts.targets[index].pair.from)?, || {
                    self.host.should_stop()
                })?;
                draft = Some(copy);
            }
            if let Some(draft) = draft.take_if(|_| block.is_last) {
                drafts.drafts.push((index, draft.finish(&drafts.targets[index])?));
            }
            Ok(())
        })
    }

    fn new_draft<'d>(
        self,
        drafts: &mut Drafts<'d>,
        index: usize,
        packer: Packer,
    ) -> Result<Draft<'d>, Problem> {
        let target = &drafts.targets[index];
        if let Some(folder) =
            target.path.parent().filter(|_| target.pair.is_in_folder).map(ToOwned::to_owned)
        {
            drafts.make_folder(&folder).map_err(Problem::Unwritable)?;
        }
        let target = &drafts.targets[index];
        if target.replaced.as_ref().is_some_and(|about| about.permissions().readonly()) {
            self.host.notice(index, Notice::ReadOnly);
        }
        Draft::new(target, packer, drafts.disk)
    }

    /// A draft that holds all that comes before `block`. That has not changed, and is read again.
    fn begin_draft<'d>(self, drafts: &mut Drafts<'d>, block: &Block) -> Result<Draft<'d>, Problem> {
        let packer = drafts.targets[block.source].packer(&block.form)?;
        let mut draft = self.new_draft(drafts, block.source, packer)?;
        if block.offset == 0 {
            draft.write(block.form.mark)?;
        } else {
            let text = Unpacked::new(
                File::open(&drafts.targets[block.source].pair.from)?,
                block.form.packing,
            )?;
            draft.copy(text.take(block.form.mark.len() as u64 + block.offset), || {
                self.host.should_stop()
            })?;
        }
        Ok(draft)
    }

    /// Passes each block to `consume`, with the number of its first line.
    fn run(
        self,
        goal: Goal,
        mut consume: impl FnMut(&Part<Edits>, u64) -> Result<(), Problem>,
    ) -> Outcome {
        let sources = self
            .sources
            .iter()
            .enumerate()
            .map(|(index, source)| self.copy_of(source).map_err(|problem| (index, problem)));
        let sources = sources.collect::<Outcome<Vec<_>>>()?;
        // The matches are asked about before the pass that counts.
        let tells = !matches!(goal, Goal::Ask(_));
        let mut lines = 0;
        let mut told = Oddities::default();
        drive(
            &Rewriting(self.rules, goal),
            self.request,
            sources,
            self.host,
            &|| self.host.should_stop(),
            |_: &mut Rewriter, part: &mut Part<Edits>| {
                if part.block.offset == 0 {
                    lines = 0;
                    told = Oddities::default();
                }
                if let Some(problem) = part.block.problem.take() {
                    return Err(problem.after_lines(lines));
                }
                consume(part, lines + 1)?;
                let notices = part.found.oddities.untold(&mut told, lines, u64::MAX);
                notices
                    .filter(|_| tells)
                    .for_each(|notice| self.host.notice(part.block.source, notice));
                lines += part.found.lines;
                Ok(true)
            },
        )
    }

    /// What is plainly amiss with a source is refused before any is read.
    fn copy_of(&self, source: &Source) -> Result<Source<'static>, Problem> {
        match &source.origin {
            Origin::Stored(stored)
                if self.rules.whole
                    && source.standing == Standing::Named
                    && stored.bytes > LONGEST_WHOLE as u64 =>
            {
                Err(Problem::TooLarge)
            }
            Origin::Stored(stored) => {
                Ok(Source { origin: Origin::Stored(stored.clone()), standing: source.standing })
            }
            _ => Err(Problem::NotRewritable("not an ordinary file")),
        }
    }
}

fn hand_over<T>(
    items: impl Iterator<Item = T>,
    take: &mut dyn FnMut(&[T]) -> bool,
) -> Result<(), Problem> {
    let mut items = items.peekable();
    while items.peek().is_some() {
        let batch: Vec<T> = items.by_ref().take(1 << 10).collect();
        if !take(&batch) {
            return Err(Problem::Stopped);
        }
    }
    Ok(())
}
