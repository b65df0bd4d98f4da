//! The primitives on files, the environment and the clocks.

use super::{Failure, NOTHING, Primitives, Results, one, raw};
use crate::base::Stop;
use crate::io::{Codec, Io, Spawning, fs, metadata, status};
use lazyvm_fleet::Prim;
use std::ffi::OsStr;
use std::io::{Error, ErrorKind};
use std::os::fd::RawFd;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

pub enum Attempt {
    Done([u64; 2]),
    Unfinished(Rest),
}

/// What is left of a primitive on a stream. See Note [Waiting for files].
pub struct Rest {
    /// Its operands are in the registers.
    pub prim: Prim,
    /// The descriptor and the events for `poll`. None if it can go on at once.
    pub awaited: Option<(RawFd, libc::c_short)>,
    pub has_written: bool,
    /// The length of the long line that it is reading, which the heap must have room for.
    pub gathered_bytes: usize,
}

impl Primitives<'_> {
    /// Does what can be done at once of a primitive on a stream. If the thread `is_alone`, a write
    /// may wait in the system.
    #[inline]
    pub fn stream_prim(
        &mut self,
        io: &mut Io,
        prim: Prim,
        is_alone: bool,
    ) -> Result<Attempt, Failure> {
        use Prim::*;
        let (number, second, third) = (self.int(0), self.int(1), self.int(2));
        if prim == IoSet && Io::is_signal_setting(second) {
            let result = io.set_signal(number, second, third).map(|()| 0);
            return Ok(Attempt::Done([status(result) as u64, 0]));
        }
        let bytes = if prim == IoWrite {
            self.slice(1, self.int(3))?
        } else {
            &[]
        };
        if prim == IoReadInto {
            self.writable(1, self.int(3))?;
        }
        let (mut unwritten, mut read, mut has_written) = (bytes, Vec::new(), false);
        let mut made = None;
        let result = io.with_stream(number, is_alone, |stream| match prim {
            IoPutChar | IoWrite => {
                stream.flush_if_full()?;
                has_written = true;
                match prim {
                    IoWrite => stream.write(&mut unwritten).map(|()| 0),
                    _ => stream.put_char(second).map(|()| 0),
                }
            }
            IoClose | IoFlush => stream.flush().map(|()| 0),
            IoGetChar => stream.get_char(second != 0),
            IoReadText | IoReadChars => stream
                .read_text(second != 0, prim == IoReadChars, &mut read)
                .map(|()| read.len() as i64),
            IoRead => stream
                .read(second.max(0) as usize, third != 0)
                .map(|bytes| {
                    made = Some(self.new_bytes(bytes));
                    bytes.len() as i64
                }),
            IoReadInto => stream.read(self.int(3) as usize, false).map(|bytes| {
                self.store(1, bytes).expect("the range has been checked");
                bytes.len() as i64
            }),
            IoSeek => stream.seek(second, third),
            IoGet => stream.get(second),
            _ => stream.set(second, third).map(|()| 0),
        });
        if let Err(error) = &result
            && matches!(error.kind(), ErrorKind::Interrupted | ErrorKind::WouldBlock)
        {
            if prim == IoWrite {
                (self.area).set_word(2, third as u64 + (bytes.len() - unwritten.len()) as u64);
                self.area.set_word(3, unwritten.len() as u64);
            }
            let state = io.with_stream(number, is_alone, |it| Ok((it.awaited(), it.line_bytes())));
            let (awaited, line_bytes) = state.unwrap_or_default();
            let is_buffered = has_written && unwritten.is_empty();
            return Ok(Attempt::Unfinished(Rest {
                prim: if is_buffered { IoFlush } else { prim },
                awaited: awaited.filter(|_| error.kind() == ErrorKind::WouldBlock),
                has_written,
                gathered_bytes: if matches!(prim, IoReadText | IoReadChars) {
                    line_bytes
                } else {
                    0
                },
            }));
        }
        if prim == IoClose {
            io.close(number);
        }
        let bytes = if prim.results().len() == 2 {
            made.unwrap_or_else(|| self.new_bytes(&read))?.0
        } else {
            0
        };
        Ok(Attempt::Done([status(result) as u64, bytes]))
    }

    pub fn system_prim(&mut self, io: &mut Io, prim: Prim) -> Results {
        let path = |index| Path::new(OsStr::from_bytes(self.bytes(index)));
        let admitted = || io.access.files.admit(path(1));
        match prim {
            Prim::IoSetEncoding => {
                raw(status(Codec::new(self.bytes(1)).and_then(
                    |codec| match self.int(0) {
                        ..0 => Ok(0),
                        number => io.with_stream(number, false, |stream| {
                            stream.set_codec(codec);
                            Ok(0)
                        }),
                    },
                )))
            }
            Prim::IoDuplicate => raw(status(io.duplicate(
                self.int(0),
                self.int(1),
                self.object(2),
            ))),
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
                let names = match (self.int(0), &io.access.program) {
                    (2, Some(program)) => Ok(program.as_os_str().as_bytes().to_vec()),
                    (2, None) => Err(Error::from_raw_os_error(libc::ENOENT)),
                    _ => admitted().and_then(|()| fs::names(self.int(0), path(1))),
                };
                self.counted(names)
            }
            Prim::FsDescribe => {
                self.counted(metadata::describe(&io.access.files, self.int(0), path(1)))
            }
            Prim::FsAlter => {
                let (files, numbers) = (&io.access.files, [self.int(3), self.int(4)]);
                let altered = metadata::alter(files, self.int(0), path(1), path(2), numbers);
                raw(status(altered))
            }
            Prim::ProcessPipe => raw(status(io.pipe([self.object(0), self.object(1)]))),
            Prim::ProcessSpawn => raw(status(io.spawn(Spawning {
                command: self.bytes(0),
                environment: self.bytes(1),
                files: [2, 3, 4].map(|index| self.int(index)),
                flags: self.int(5),
            }))),
            Prim::ProcessStatus => raw(status(io.child_status(self.int(0)))),
            Prim::ProcessSignal => raw(status(io.signal(self.int(0), self.int(1)))),
            Prim::ProcessIdentity => raw(status(io.identity(self.int(0)))),
            Prim::SysArgs => one(self.new_bytes(&fs::terminated(io.access.args.clone()))?),
            Prim::SysEnv => {
                let entries = fs::terminated(
                    io.environment()
                        .iter()
                        .map(|(name, value)| [&name[..], b"=", value].concat()),
                );
                one(self.new_bytes(&entries)?)
            }
            Prim::SysSetEnv | Prim::SysPutEnv => {
                let is_kept = prim == Prim::SysPutEnv || !self.bytes(1).is_empty();
                io.set_variable(self.bytes(0), is_kept.then(|| self.bytes(1)))?;
                NOTHING
            }
            Prim::IoEncode => {
                self.counted(Codec::new(self.bytes(0)).and_then(|it| it.encode_all(self.bytes(1))))
            }
            Prim::IoDecode => {
                self.counted(Codec::new(self.bytes(0)).and_then(|it| it.decode_all(self.bytes(1))))
            }
            _ if !io.access.clock => Err(Stop::Denied("the clock").into()),
            Prim::SysTimeZone => {
                let (code, name) = io.time_zone(self.int(0));
                Ok([code as u64, self.new_bytes(name.as_bytes())?.0])
            }
            _ => raw(fs::clock_ns(self.int(0))),
        }
    }

    /// Yields the length or a negated `errno`, and the bytes.
    fn counted(&mut self, found: std::io::Result<Vec<u8>>) -> Results {
        let bytes = self.new_bytes(found.as_deref().unwrap_or_default())?;
        Ok([status(found.map(|it| it.len() as i64)) as u64, bytes.0])
    }
}
