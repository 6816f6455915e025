//! Writes files with the matches in their lines replaced, and every other byte as it was.
//!
//! A source is unpacked but not decoded, and cut into blocks of whole lines in its own code units
//! (`units`). Any thread replaces in the lines of a block (`lines`), decoding and encoding each by
//! itself (`codec`). The caller's thread writes the blocks in order to a draft beside the target
//! (`draft`). The drafts take their targets' places once all are whole. Benchmark: `file-rewrite`.

mod codec;
mod draft;
mod lines;
mod pipeline;
mod request;
mod stand_ins;
mod units;

use std::collections::HashSet;
use std::fs::File;
use std::io;
use std::path::Path;

use crate::open::{Encoded, Opening};
use crate::problem::Problem;
use crate::source::Standing;
use crate::walk::members_of;
pub use codec::Codec;
use draft::{Draft, Target};
use pipeline::Conversion;
pub use request::{Host, Request};

/// Rewrites each source to the target beside it in `files`, and gives the numbers of lines changed. An
/// error comes with the index of the pair that it is about. No target has then changed, unless it was
/// a later one that could not be put in place.
pub fn rewrite(
    request: Request,
    files: &[(&Path, &Path)],
    host: &mut impl Host,
    should_stop: &dyn Fn() -> bool,
) -> Result<Vec<u64>, (usize, Problem)> {
    let mut targets = Vec::new();
    let mut taken = HashSet::new();
    for (index, &(source, target)) in files.iter().enumerate() {
        check_source(source).map_err(|problem| (index, problem))?;
        let unwritable = |error| (index, Problem::Unwritable(error));
        let target = Target::new(target).map_err(unwritable)?;
        if !taken.insert(target.path.clone()) {
            return Err(unwritable(io::Error::other("another file is to be written there too")));
        }
        targets.push(target);
    }
    let mut drafts = Vec::new();
    let mut counts = Vec::new();
    for (index, (target, &(source, _))) in targets.into_iter().zip(files).enumerate() {
        host.begin(index);
        let (draft, count) = write_draft(request, source, target, host, should_stop)
            .map_err(|problem| (index, problem))?;
        drafts.push(draft);
        counts.push(count);
    }
    if should_stop() {
        return Err((0, Problem::Stopped));
    }
    for (index, draft) in drafts.into_iter().enumerate() {
        draft.publish().map_err(|error| (index, Problem::Unwritable(error)))?;
    }
    Ok(counts)
}

fn check_source(path: &Path) -> Result<(), Problem> {
    let about = path.metadata().map_err(Problem::Unreadable)?;
    if about.is_dir() {
        Err(Problem::NotRewritable("a folder; give the files in it"))
    } else if !about.is_file() {
        Err(Problem::NotRewritable("not an ordinary file"))
    } else if members_of(path, about.len(), true)?.is_some() {
        Err(Problem::NotRewritable("a zip archive; unpack it first"))
    } else {
        Ok(())
    }
}

fn write_draft(
    request: Request,
    source: &Path,
    target: Target,
    host: &mut impl Host,
    should_stop: &dyn Fn() -> bool,
) -> Result<(Draft, u64), Problem> {
    let opening = Opening {
        encoding: request.encoding,
        standing: Standing::Named,
        is_slow: false,
        is_member: false,
        should_stop,
    };
    let Encoded { mark, encoding, bytes } = opening.encoded(File::open(source)?)?;
    let conversion = Conversion::new(request, encoding, host)?;
    let (draft, mut writer) = Draft::beside(target).map_err(Problem::Unwritable)?;
    writer.write(mark).map_err(Problem::Unwritable)?;
    let count = conversion.run(bytes, &mut writer, host, should_stop)?;
    writer.finish().map_err(Problem::Unwritable)?;
    Ok((draft, count))
}
