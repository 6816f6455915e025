//! The fuzz target for the buffers of an Arrow array.

use rsregex_arrow::{Buffers, Chunk, Column, Layout};

/// Reads buffers from the front of `data`: three bytes that shape them, and then their own.
fn buffers(data: &[u8], is_dictionary: bool) -> Option<Buffers<'_>> {
    let (&[kind, rows, slot_bytes], rest) = data.split_first_chunk()?;
    let (slots, rest) = rest.split_at_checked(usize::from(slot_bytes))?;
    let layout = match kind & 3 {
        0 => Layout::Offsets(4),
        1 => Layout::Offsets(8),
        2 => Layout::Views,
        _ if is_dictionary => return None,
        _ => Layout::Indices(1),
    };
    let first = usize::from(rows >> 4);
    Some(Buffers {
        layout,
        rows: first..first + usize::from(rows & 15),
        validity: (kind & 4 != 0).then_some(rest),
        slots,
        data: vec![rest],
        dictionary: (kind & 3 == 3).then(|| buffers(rest, true)).flatten().map(Box::new),
    })
}

/// Any buffers are refused, or each of their rows can be read.
pub fn survive(data: &[u8]) {
    let Some(Ok(chunk)) = buffers(data, false).map(Chunk::new) else { return };
    let column = Column::new([chunk]);
    for row in 0..column.rows() {
        if let Some((string, is_ascii)) = column.get(row) {
            assert_eq!(is_ascii, string.is_ascii());
        }
    }
}
