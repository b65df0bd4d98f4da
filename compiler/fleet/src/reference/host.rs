//! The outside world, as far as the evaluator has one: arguments, an empty
//! environment, a stopped clock, and standard streams that behave as pipes.

use super::machine::{Stepped, Stop};
use super::value::Value;
use super::{Options, Outcome};
use crate::Prim;
use std::collections::VecDeque;

/// Linux's numbers, negated as the primitives yield them.
const BAD_FILE: i64 = -9;
const BAD_CHARACTER: i64 = -84;

const END_OF_FILE: i64 = 0x110000;
const BINARY_MODE: usize = 1;

pub struct Host {
    args: Vec<u8>,
    stdin: VecDeque<u8>,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
    /// What `io.get` answers for each stream, until it is closed.
    settings: [Option<[i64; 7]>; 3],
}

impl Host {
    pub fn new(options: &Options) -> Host {
        let with_buffering = |buffering| Some([buffering, 0, 0, 0, 0, 1, 0]);
        Host {
            args: options
                .args
                .iter()
                .flat_map(|arg| arg.bytes().chain([0]))
                .collect(),
            stdin: options.stdin.clone().into(),
            stdout: Vec::new(),
            stderr: Vec::new(),
            settings: [2, 2, 0].map(with_buffering),
        }
    }

    pub fn run<'p>(&mut self, prim: Prim, args: &[Value<'p>]) -> Stepped<'p, Vec<Value<'p>>> {
        let int = |index: usize| args[index].as_int();
        let status = match prim {
            Prim::SysArgs => return Ok(vec![Value::bytes(self.args.clone())]),
            Prim::SysEnv => return Ok(vec![Value::bytes([])]),
            Prim::SysCollect | Prim::SysKeepTrace | Prim::SysBarrier => return Ok(Vec::new()),
            Prim::SysExit => return Err(Stop::End(Outcome::Exit(int(0)))),
            Prim::SysClock => Ok(0),
            Prim::IoPutChar => self.put_char(int(0), int(1)),
            Prim::IoWrite => self.write(int(0), &args[1].read_bytes(int(2), int(3))?),
            Prim::IoFlush => self.settings(int(0)).map(|_| 0),
            Prim::IoClose => self.close(int(0)),
            Prim::IoGetChar => self.get_char(int(0), int(1) != 0),
            Prim::IoReadText | Prim::IoReadChars => {
                return Ok(counted(self.read_text(int(0), int(1) != 0)));
            }
            Prim::IoRead => return Ok(counted(self.read(int(0), int(1), int(2) != 0))),
            Prim::IoReadInto => {
                let mut status = Ok(0);
                args[1].write_bytes(int(2), int(3), |target| {
                    status = self.read(int(0), int(3), false).map(|bytes| {
                        target[..bytes.len()].copy_from_slice(&bytes);
                        bytes.len() as i64
                    })
                })?;
                status
            }
            Prim::IoGet if (0..7).contains(&int(1)) => {
                self.settings(int(0)).map(|s| s[int(1) as usize])
            }
            Prim::IoSet if (0..3).contains(&int(1)) => self.settings(int(0)).map(|settings| {
                settings[int(1) as usize] = int(2);
                0
            }),
            _ => return Err(Stop::unsupported(prim.name())),
        };
        Ok(vec![Value::int(status.unwrap_or_else(|errno| errno))])
    }

    fn settings(&mut self, file: i64) -> Result<&mut [i64; 7], i64> {
        self.settings
            .get_mut(file as usize)
            .and_then(Option::as_mut)
            .ok_or(BAD_FILE)
    }

    fn close(&mut self, file: i64) -> Result<i64, i64> {
        self.settings(file)?;
        self.settings[file as usize] = None;
        Ok(0)
    }

    fn write(&mut self, file: i64, bytes: &[u8]) -> Result<i64, i64> {
        self.settings(file)?;
        match file {
            1 => self.stdout.extend(bytes),
            2 => self.stderr.extend(bytes),
            _ => return Err(BAD_FILE),
        }
        Ok(0)
    }

    fn put_char(&mut self, file: i64, code: i64) -> Result<i64, i64> {
        if self.settings(file)?[BINARY_MODE] != 0 {
            return self.write(file, &[code as u8]);
        }
        let c = code
            .try_into()
            .ok()
            .and_then(char::from_u32)
            .ok_or(BAD_CHARACTER)?;
        self.write(file, c.to_string().as_bytes())
    }

    /// Checks that a file can be read, and tells whether it is in binary mode.
    fn input_is_binary(&mut self, file: i64) -> Result<bool, i64> {
        let is_binary = self.settings(file)?[BINARY_MODE] != 0;
        if file == 0 {
            Ok(is_binary)
        } else {
            Err(BAD_FILE)
        }
    }

    fn next_char(&mut self, file: i64, peek: bool) -> Result<Option<char>, i64> {
        let is_binary = self.input_is_binary(file)?;
        let ahead: Vec<u8> = self.stdin.iter().take(4).copied().collect();
        let (c, length) = match ahead.utf8_chunks().next() {
            None => return Ok(None),
            Some(_) if is_binary => (ahead[0].into(), 1),
            Some(chunk) => chunk
                .valid()
                .chars()
                .next()
                .map(|c| (c, c.len_utf8()))
                .ok_or(BAD_CHARACTER)?,
        };
        if !peek {
            self.stdin.drain(..length);
        }
        Ok(Some(c))
    }

    fn get_char(&mut self, file: i64, peek: bool) -> Result<i64, i64> {
        Ok(self
            .next_char(file, peek)?
            .map_or(END_OF_FILE, |c| c as i64))
    }

    fn read_text(&mut self, file: i64, line: bool) -> Result<Vec<u8>, i64> {
        let mut text = String::new();
        while !(line && text.ends_with('\n')) {
            match self.next_char(file, false) {
                Ok(Some(c)) => text.push(c),
                Err(errno) if text.is_empty() => return Err(errno),
                Ok(None) | Err(_) => break,
            }
        }
        Ok(text.into())
    }

    fn read(&mut self, file: i64, most: i64, line: bool) -> Result<Vec<u8>, i64> {
        self.input_is_binary(file)?;
        let mut bytes = Vec::new();
        while (bytes.len() as i64) < most && !(line && bytes.ends_with(b"\n")) {
            let Some(byte) = self.stdin.pop_front() else {
                break;
            };
            bytes.push(byte);
        }
        Ok(bytes)
    }
}

fn counted<'p>(read: Result<Vec<u8>, i64>) -> Vec<Value<'p>> {
    match read {
        Ok(bytes) => vec![Value::int(bytes.len() as i64), Value::bytes(bytes)],
        Err(errno) => vec![Value::int(errno), Value::bytes([])],
    }
}
