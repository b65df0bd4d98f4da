//! Cuts a program off from the world, so that any program at all is safe to run.

use crate::edit::each_body;
use lazyvm_fleet::{Atom, Op, Prim, Program, Stmt};
use lazyvm_vm::{Access, Channel};
use std::io::{Cursor, Write, sink};

/// The clock, and streams that are only memory. It grants no file, process or environment.
pub fn confined(errors: impl Write + Send + 'static) -> Access {
    let input = Cursor::new(b"a line\n\xce\xbb\xff\0and no end");
    Access {
        streams: [
            Channel::Reader(Box::new(input)),
            Channel::Writer(Box::new(sink())),
            Channel::Writer(Box::new(errors)),
        ],
        clock: true,
        ..Access::default()
    }
}

/// Makes each pause a microsecond, since waiting burns no fuel.
pub fn shorten_pauses(program: &mut Program) {
    each_body(program, &mut |body, _| {
        for stmt in &mut body.stmts {
            if let Stmt::Let {
                op: Op::Prim(Prim::ThreadDelay, operands),
                ..
            } = stmt
            {
                operands[0] = Atom::Int(1);
            }
        }
    });
}
