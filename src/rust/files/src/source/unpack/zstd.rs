//! One frame of zstd. The crate's decoder holds back a window's worth of text, which can be gigabytes.
//! So this one can be stopped while the window fills, and gives that text up before it reports damage.

use std::io::{self, BufRead, ErrorKind, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

/// An empty last block, and room for a checksum.
const END_OF_FRAME: [u8; 7] = [1, 0, 0, 0, 0, 0, 0];

pub struct ZstdFrame<R> {
    packed: R,
    decoder: FrameDecoder,
    /// What is reported once the text before it has been read.
    damage: Option<io::Error>,
}

fn as_io_error(error: FrameDecoderError, packed: &mut impl BufRead) -> io::Error {
    match packed.fill_buf() {
        Ok([]) => ErrorKind::UnexpectedEof.into(),
        _ => io::Error::other(format!("zstd: {error}")),
    }
}

impl<R: BufRead> ZstdFrame<R> {
    /// A frame that holds no text is passed over, and gives a decoder that has finished.
    pub fn new(mut packed: R) -> io::Result<Self> {
        let mut decoder = FrameDecoder::new();
        match decoder.init(&mut packed) {
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                if io::copy(&mut (&mut packed).take(length.into()), &mut io::sink())?
                    < length.into()
                {
                    return Err(ErrorKind::UnexpectedEof.into());
                }
            }
            Err(error) => return Err(as_io_error(error, &mut packed)),
            Ok(()) => {}
        }
        Ok(Self { packed, decoder, damage: None })
    }

    pub fn into_inner(self) -> R {
        self.packed
    }

    fn decode_block(&mut self) -> io::Result<()> {
        let Self { packed, decoder, damage } = self;
        let one_block = || BlockDecodingStrategy::UptoBlocks(1);
        // The crate panics when its window cannot grow. The decoder is not used again after that.
        let decoded =
            catch_unwind(AssertUnwindSafe(|| decoder.decode_blocks(&mut *packed, one_block())));
        let decoded = decoded.map_err(|panic| match panic.downcast_ref::<String>() {
            Some(message) if message.starts_with("Allocating") => ErrorKind::OutOfMemory.into(),
            _ => io::Error::other("zstd: its data is damaged"),
        })?;
        if let Err(error) = decoded {
            let error = as_io_error(error, packed);
            if decoder.decode_blocks(&END_OF_FRAME[..], one_block()).is_err() {
                return Err(error);
            }
            *damage = Some(error);
        }
        Ok(())
    }
}

impl<R: BufRead> Read for ZstdFrame<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let is_waiting =
            |decoder: &FrameDecoder| decoder.can_collect() == 0 && !decoder.is_finished();
        if is_waiting(&self.decoder) {
            self.decode_block()?;
        }
        if is_waiting(&self.decoder) {
            // The caller then asks whether to stop, and reads again.
            return Err(ErrorKind::Interrupted.into());
        }
        let count = self.decoder.read(buffer)?;
        if count > 0 || buffer.is_empty() {
            return Ok(count);
        }
        self.damage.take().map_or(Ok(()), Err)?;
        match self.decoder.get_checksum_from_data() {
            stated @ Some(_) if stated != self.decoder.get_calculated_checksum() => {
                Err(io::Error::other("its checksum is wrong"))
            }
            _ => Ok(0),
        }
    }
}
