//! The primitives on files, the environment and the clocks.

use super::{Failure, NOTHING, Primitives, Results, one, raw};
use crate::base::{Interrupt, Reason, Stop};
use crate::io::{Io, fs, status};
use lazyvm_fleet::{Prim, Raise};
use std::ffi::OsStr;
use std::io::{Error, ErrorKind};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

/// A line that is being read is charged to the heap once it is this long.
const LONG_LINE_BYTES: usize = 64 << 10;

/// How far a primitive on a stream has come. It may take many attempts.
#[derive(Default)]
pub struct Transfer {
    written_bytes: usize,
    read: Vec<u8>,
    has_begun: bool,
}

impl Transfer {
    /// What the heap must have room for before the next attempt. Only `io.read_text` gathers
    /// its result, and it has no operand that could move.
    pub fn gathered_bytes(&self) -> Option<usize> {
        Some(self.read.len()).filter(|&bytes| bytes > LONG_LINE_BYTES)
    }
}

impl Primitives<'_> {
    /// Makes one attempt at a primitive on a stream. None if it needs another.
    #[inline]
    pub fn stream_prim(
        &mut self,
        io: &mut Io,
        interrupt: &Interrupt,
        prim: Prim,
        transfer: &mut Transfer,
    ) -> Result<Option<[u64; 2]>, Failure> {
        use Prim::*;
        let (number, second, third) = (self.int(0), self.int(1), self.int(2));
        let bytes = if prim == IoWrite {
            self.slice(1, self.int(3))?
        } else {
            &[]
        };
        let (mut unwritten, read) = (&bytes[transfer.written_bytes..], &mut transfer.read);
        let again = std::mem::replace(&mut transfer.has_begun, true);
        let result = io.with_stream(number, |stream| match prim {
            IoPutChar if !again => stream.put_char(second).map(|()| 0),
            IoWrite => {
                if again {
                    stream.flush()?;
                }
                stream.write(&mut unwritten).map(|()| 0)
            }
            IoPutChar | IoClose | IoFlush => stream.flush().map(|()| 0),
            IoGetChar => stream.get_char(second != 0),
            IoReadText => stream
                .read_text(second != 0, read)
                .map(|()| read.len() as i64),
            IoRead => stream
                .read(second.max(0) as usize, third != 0, read)
                .map(|()| read.len() as i64),
            IoSeek => stream.seek(second, third),
            IoGet => stream.get(second),
            _ => stream.set(second, third).map(|()| 0),
        });
        if matches!(&result, Err(error) if error.kind() == ErrorKind::Interrupted) {
            transfer.written_bytes = bytes.len() - unwritten.len();
            interrupt.check_stop()?;
            if self.area.mask() < 2 && interrupt.take(Reason::User) {
                return Err(Raise::Interrupt.into());
            }
            return Ok(None);
        }
        if prim == IoClose {
            io.close(number);
        }
        let bytes = if prim.results().len() == 2 {
            self.new_bytes(read)?.0
        } else {
            0
        };
        Ok(Some([status(result) as u64, bytes]))
    }

    pub fn system_prim(&mut self, io: &mut Io, prim: Prim) -> Results {
        let path = |index| Path::new(OsStr::from_bytes(self.bytes(index)));
        let admitted = || io.access.files.admit(path(1));
        match prim {
            Prim::IoOpen => raw(status(io.open(self.bytes(0), self.int(1)))),
            Prim::IoErrorText => {
                let text = Error::from_raw_os_error(self.int(0).unsigned_abs() as i32).to_string();
                one(self.new_bytes(
                    text.split(" (os error")
                        .next()
                        .unwrap_or_default()
                        .as_bytes(),
                )?)
            }
            Prim::FsChange => {
                let changed = fs::change(&io.access.files, self.int(0), path(1), path(2));
                raw(status(changed.map(|()| 0)))
            }
            Prim::FsStat => raw(status(
                admitted().and_then(|()| fs::stat(self.int(0), path(1))),
            )),
            Prim::FsNames => {
                let names = admitted().and_then(|()| fs::names(self.int(0), path(1)));
                let bytes = self.new_bytes(names.as_deref().unwrap_or_default())?;
                Ok([
                    status(names.map(|names| names.len() as i64)) as u64,
                    bytes.0,
                ])
            }
            Prim::SysArgs => one(self.new_bytes(&fs::terminated(io.access.args.clone()))?),
            Prim::SysEnv => {
                let entries = fs::terminated(
                    io.environment()
                        .iter()
                        .map(|(name, value)| [&name[..], b"=", value].concat()),
                );
                one(self.new_bytes(&entries)?)
            }
            Prim::SysSetEnv => {
                io.set_variable(self.bytes(0), self.bytes(1))?;
                NOTHING
            }
            _ if !io.access.clock => Err(Stop::Denied("the clock").into()),
            _ => raw(fs::clock_ns(self.int(0))),
        }
    }
}
