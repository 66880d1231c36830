//! The decoder of each format, behind one interface. Each decodes one member: a whole gzip file, a
//! zstd frame, an xz or bzip2 stream. None reads for itself, so none holds back text to wait for more.

use liblzma::stream::{Action, MtStreamBuilder, Status, Stream};
use zstd::zstd_safe::{self, DCtx, DParameter, InBuffer, OutBuffer};

/// A decoder's window may have 2 to the power of this many bytes, which is the most that the zstd and xz tools make.
const WINDOW_BITS: u32 = 31;

/// What one call has done. Text that it wrote before a fault is sound.
pub struct Decoded {
    pub read: usize,
    pub written: usize,
    /// Whether the member has ended.
    pub outcome: Result<bool, Fault>,
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum Fault {
    #[error("is truncated")]
    Truncated,
    #[error("is corrupt: {0}")]
    Corrupt(String),
    #[error("needs a window larger than the limit of 2 GiB")]
    Window,
    #[error("needs more memory than there is")]
    Memory,
    #[error("uses a filter or option that is not supported")]
    Unsupported,
}

pub trait Decoder: Send {
    fn decode(&mut self, packed: &[u8], out: &mut [u8]) -> Decoded;
}

/// For the decoders that tell what they have done by totals.
fn by_totals<D>(
    decoder: &mut D,
    totals: fn(&D) -> [u64; 2],
    run: impl FnOnce(&mut D) -> Result<bool, Fault>,
) -> Decoded {
    let [read, written] = totals(decoder);
    let outcome = run(decoder);
    let [read_after, written_after] = totals(decoder);
    Decoded { read: (read_after - read) as usize, written: (written_after - written) as usize, outcome }
}

fn corrupt(cause: &str) -> Fault {
    Fault::Corrupt(cause.to_lowercase())
}

pub fn gzip() -> Result<Box<dyn Decoder>, Fault> {
    Ok(Box::new(flate2::Decompress::new_gzip(15)))
}

/// Gzip's data with no header, as a zip file has it.
pub fn deflate() -> Result<Box<dyn Decoder>, Fault> {
    Ok(Box::new(flate2::Decompress::new(false)))
}

impl Decoder for flate2::Decompress {
    fn decode(&mut self, packed: &[u8], out: &mut [u8]) -> Decoded {
        by_totals(
            self,
            |decoder| [decoder.total_in(), decoder.total_out()],
            |decoder| {
                let status = decoder.decompress(packed, out, flate2::FlushDecompress::None);
                Ok(status.map_err(|error| corrupt(error.message().unwrap_or("it does not decode")))?
                    == flate2::Status::StreamEnd)
            },
        )
    }
}

pub fn bzip2() -> Result<Box<dyn Decoder>, Fault> {
    Ok(Box::new(bzip2::Decompress::new(false)))
}

impl Decoder for bzip2::Decompress {
    fn decode(&mut self, packed: &[u8], out: &mut [u8]) -> Decoded {
        by_totals(
            self,
            |decoder| [decoder.total_in(), decoder.total_out()],
            |decoder| match decoder.decompress(packed, out) {
                Ok(bzip2::Status::MemNeeded) => Err(Fault::Memory),
                Ok(status) => Ok(status == bzip2::Status::StreamEnd),
                Err(_) => Err(corrupt("it does not decode, or its checksum is wrong")),
            },
        )
    }
}

/// The limit of xz's decoder is on all of its memory, of which what is not the window is far less than a mebibyte.
const XZ_LIMIT: u64 = (1 << WINDOW_BITS) + (1 << 20);
/// It unpacks as many blocks at once as fit in this many bytes. One from `xz -T` at its default level takes 35 MiB.
const XZ_LIMIT_FOR_THREADS: u64 = 256 << 20;

struct Xz {
    stream: Stream,
    /// What to ask of it when there are no packed bytes.
    when_empty: Action,
}

pub fn xz() -> Result<Box<dyn Decoder>, Fault> {
    Ok(Box::new(Xz { stream: Stream::new_stream_decoder(XZ_LIMIT, 0).map_err(xz_fault)?, when_empty: Action::Run }))
}

/// It must be given no bytes only at their end, and then waits for its threads.
pub fn parallel_xz(threads: usize) -> Result<Box<dyn Decoder>, Fault> {
    let mut builder = MtStreamBuilder::new();
    builder.threads(threads.min(256) as u32).memlimit_threading(XZ_LIMIT_FOR_THREADS).memlimit_stop(XZ_LIMIT);
    Ok(Box::new(Xz { stream: builder.decoder().map_err(xz_fault)?, when_empty: Action::Finish }))
}

impl Decoder for Xz {
    fn decode(&mut self, packed: &[u8], out: &mut [u8]) -> Decoded {
        let action = if packed.is_empty() { self.when_empty } else { Action::Run };
        by_totals(
            &mut self.stream,
            |stream| [stream.total_in(), stream.total_out()],
            |stream| Ok(stream.process(packed, out, action).map_err(xz_fault)? == Status::StreamEnd),
        )
    }
}

fn xz_fault(error: liblzma::stream::Error) -> Fault {
    use liblzma::stream::Error;
    match error {
        Error::MemLimit => Fault::Window,
        Error::Mem => Fault::Memory,
        Error::Options => Fault::Unsupported,
        _ => corrupt("it does not decode, or its checksum is wrong"),
    }
}

struct Zstd {
    context: DCtx<'static>,
    /// How many bytes make the next block. What a call writes is lost if that call fails, so it is given no more.
    wanted: usize,
}

pub fn zstd() -> Result<Box<dyn Decoder>, Fault> {
    let mut context = DCtx::try_create().ok_or(Fault::Memory)?;
    context.set_parameter(DParameter::WindowLogMax(WINDOW_BITS.min(usize::BITS - 2))).map_err(zstd_fault)?;
    Ok(Box::new(Zstd { context, wanted: 1 }))
}

impl Decoder for Zstd {
    fn decode(&mut self, packed: &[u8], out: &mut [u8]) -> Decoded {
        let (mut packed, mut out) =
            (InBuffer::around(&packed[..packed.len().min(self.wanted)]), OutBuffer::around(out));
        let wanted = self.context.decompress_stream(&mut out, &mut packed).inspect(|&wanted| self.wanted = wanted);
        Decoded {
            read: packed.pos(),
            written: out.pos(),
            outcome: wanted.map(|wanted| wanted == 0).map_err(zstd_fault),
        }
    }
}

fn zstd_fault(code: zstd_safe::ErrorCode) -> Fault {
    match zstd_safe::get_error_name(code) {
        name if name.contains("too much memory") => Fault::Window,
        name if name.starts_with("Allocation") => Fault::Memory,
        name if name.contains("ictionary") => Fault::Unsupported,
        name => corrupt(name),
    }
}
