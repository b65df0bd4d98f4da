//! Fleet as bytes. `docs/bytecode.md` gives the format.
//!
//! The encoding is canonical: variables, labels and table entries are numbered
//! by first use, so programs that print alike encode alike. A file and an
//! [`Archive`] hold the same records, and differ in how they are found.

mod archive;
mod decode;
mod encode;
mod wire;

pub use archive::{Annotation, Archive};

use crate::{
    Con, GlobalId, PassSet, Prim, Program, VerifyError, limits, verify, verify_executable,
};
use wire::{Reader, Writer};

/// The high bit and the line ending catch a transfer that treated the file as text.
pub const MAGIC: [u8; 8] = *b"\x89FLEET\r\n";
pub const VERSION: u32 = 1;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DecodeError {
    #[error("this is not a bytecode file")]
    NotBytecode,
    #[error("the bytecode is damaged: it is truncated")]
    Truncated,
    #[error("the bytecode is damaged: {0}")]
    Damaged(&'static str),
    #[error(
        "the bytecode has format version {0}, which is newer than this lazyvm reads ({VERSION})"
    )]
    NewerFormat(u32),
    #[error("the bytecode needs a newer lazyvm: it uses the primitive {0:?}")]
    NewerPrimitive(String),
    #[error("the bytecode has too many {0}: the limit is {1}")]
    TooMany(&'static str, usize),
    #[error("the bytecode is invalid: {0}")]
    Invalid(#[from] VerifyError),
}

type Decoded<T> = Result<T, DecodeError>;

/// # Panics
/// May panic unless the program [verifies](verify).
pub fn encode(program: &Program) -> Vec<u8> {
    let mut payload = Writer::default();
    payload.number(program.passes.0);
    payload.number(program.entry.map_or(0, |id| id.0 + 1));
    for table in encode::tables(program) {
        payload.count(table.ends.len());
        payload.0.extend(table.records.0);
    }
    let payload = payload.0;
    let (length, checksum) = (payload.len() as u64, crc32fast::hash(&payload));
    let parts: [&[u8]; 5] = [
        &MAGIC,
        &VERSION.to_le_bytes(),
        &length.to_le_bytes(),
        &checksum.to_le_bytes(),
        &payload,
    ];
    parts.concat()
}

/// Reads and verifies a program. Any bytes may be given: time and memory are
/// linear in their number. Run it under [`crate::with_deep_stack`].
pub fn decode(bytes: &[u8]) -> Result<Program, DecodeError> {
    let program = decode_unverified(bytes)?;
    verify(&program)?;
    Ok(program)
}

/// As [`decode`], for a program that is about to run.
pub fn decode_executable(bytes: &[u8]) -> Result<Program, DecodeError> {
    let program = decode_unverified(bytes)?;
    verify_executable(&program)?;
    Ok(program)
}

fn decode_unverified(bytes: &[u8]) -> Decoded<Program> {
    let mut reader = Reader::new(payload(bytes)?);
    let mut program = Program {
        passes: PassSet(reader.number()?),
        entry: reader.number::<u32>()?.checked_sub(1).map(GlobalId),
        ..Program::default()
    };
    for number in 1..=reader.count()? {
        if program.names.intern(reader.text()?).0 as usize != number {
            return Err(DecodeError::Damaged("a name is listed twice"));
        }
    }
    for number in 1..=reader.count()? {
        if program.positions.intern(decode::position(&mut reader)?).0 as usize != number {
            return Err(DecodeError::Damaged("a position is listed twice"));
        }
    }
    let tables = Lists {
        prims: reader.list(decode::prim)?,
        cons: reader.list(decode::con)?,
    };
    let count = reader.count()?;
    at_most(count, limits::GLOBALS, "globals")?;
    for _ in 0..count {
        program.add(decode::global(&mut reader, &tables)?);
    }
    if !reader.rest().is_empty() {
        return Err(DecodeError::Damaged("bytes follow the last global"));
    }
    Ok(program)
}

fn at_most(count: usize, limit: usize, what: &'static str) -> Decoded<()> {
    match count <= limit {
        true => Ok(()),
        false => Err(DecodeError::TooMany(what, limit)),
    }
}

/// Checks the header, and yields what follows it.
fn payload(bytes: &[u8]) -> Decoded<&[u8]> {
    let Some(rest) = bytes.strip_prefix(&MAGIC) else {
        let is_cut = !bytes.is_empty() && MAGIC.starts_with(bytes);
        return Err(if is_cut {
            DecodeError::Truncated
        } else {
            DecodeError::NotBytecode
        });
    };
    at_most(bytes.len(), limits::FILE_BYTES, "bytes")?;
    let mut reader = Reader::new(rest);
    match u32::from_le_bytes(reader.array()?) {
        VERSION => {}
        0 => return Err(DecodeError::Damaged("its format version is 0")),
        newer => return Err(DecodeError::NewerFormat(newer)),
    }
    let length = u64::from_le_bytes(reader.array()?);
    let checksum = u32::from_le_bytes(reader.array()?);
    let payload = reader.rest();
    if (payload.len() as u64) < length {
        Err(DecodeError::Truncated)
    } else if payload.len() as u64 > length {
        Err(DecodeError::Damaged("it is longer than its header says"))
    } else if crc32fast::hash(payload) != checksum {
        Err(DecodeError::Damaged("its checksum is wrong"))
    } else {
        Ok(payload)
    }
}

struct Lists {
    prims: Vec<Prim>,
    cons: Vec<Con>,
}

impl decode::Tables for Lists {
    fn prim(&self, index: usize) -> Option<Prim> {
        self.prims.get(index).copied()
    }

    fn con(&self, index: usize) -> Option<Con> {
        self.cons.get(index).copied()
    }
}
