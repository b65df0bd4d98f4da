//! Runs the primitives on files that may have to wait. See Note [Waiting for files].

use super::Machine;
use crate::base::Stop;
use crate::exec::Step;
use crate::io::{Opening, status};
use crate::prim::{Attempt, Primitives, raw};
use crate::sched::{FileWait, Threads, Wait};
use lazyvm_fleet::Prim;
use lazyvm_gc::Reach;
use lazyvm_lir::abi::cell;
use std::io::ErrorKind;
use std::time::{Duration, Instant};

/// The system cannot say when a pipe has got a reader, so opening it is tried this often.
const OPEN_PAUSE: Duration = Duration::from_millis(5);

impl Machine {
    #[inline]
    pub(super) fn stream_prim(&mut self, prim: Prim) -> Result<Step, Stop> {
        let number = self.mutator.area.word(0) as i64;
        if self.threads.is_being_written(number)
            && matches!(
                prim,
                Prim::IoWrite | Prim::IoPutChar | Prim::IoFlush | Prim::IoClose
            )
        {
            self.put_off(prim)?;
            return match self.io.descriptor(number) {
                Some(descriptor) => self.await_file(number, descriptor, libc::POLLOUT),
                None => self.schedule(Threads::yield_thread),
            };
        }
        let mut primitives = Primitives::new(self.mutator.area, &mut self.mutator.heap);
        let attempt = primitives.stream_prim(&mut self.io, prim, self.threads.is_alone());
        if self.io.take_news(&mut self.mutator.heap) {
            self.threads.wake_at_file(number);
        }
        let rest = match attempt {
            Ok(Attempt::Unfinished(rest)) => rest,
            Ok(Attempt::Done(results)) => {
                self.threads.end_writing();
                return self.conclude(prim, Ok(results));
            }
            Err(failure) => return self.conclude(prim, Err(failure)),
        };
        if rest.gathered_bytes > 0 {
            self.make_room(rest.gathered_bytes, rest.gathered_bytes, &[])?;
        }
        self.put_off(rest.prim)?;
        match rest.prim {
            Prim::IoWrite if rest.has_written => self.threads.begin_writing(number),
            Prim::IoWrite => {}
            _ => self.threads.end_writing(),
        }
        match rest.awaited {
            Some((descriptor, events)) => self.await_file(number, descriptor, events),
            None => Ok(Step::Call(cell::POLL)),
        }
    }

    fn await_file(&mut self, number: i64, descriptor: i32, events: i16) -> Result<Step, Stop> {
        let wait = FileWait {
            number,
            descriptor,
            events,
        };
        self.block(Wait::File(wait), &[])
    }

    /// The primitive, whose operands are in the registers, runs when the thread next returns.
    fn put_off(&mut self, prim: Prim) -> Result<(), Stop> {
        // It has been paid for, and will be charged again.
        if let Some(cost) = self.primitives().price(prim) {
            self.mutator.refund(cost.fuel());
        }
        match self.mutator.put_off_step(cell::prim(prim)) {
            true => Ok(()),
            false => Err(Stop::StackLimit),
        }
    }

    /// `io.open` or `io.acquire`.
    pub(super) fn open_prim(&mut self, prim: Prim) -> Result<Step, Stop> {
        let result = self.with_descriptor(prim, |machine| {
            let area = machine.mutator.area;
            let operands = Primitives::new(area, &mut machine.mutator.heap);
            let owned = (prim == Prim::IoAcquire).then(|| (area.word(2), operands.object(3)));
            let opening = Opening {
                path: operands.live(0).bytes().expect("its kind is checked"),
                mode: area.word(1) as i64,
                permissions: owned.map_or(0o666, |it| it.0 as u32 & 0o777),
                owner: owned.map(|it| it.1),
            };
            match machine.io.open(opening) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => (0, None),
                result => {
                    let status = status(result);
                    (status, Some(status))
                }
            }
        })?;
        self.io.take_news(&mut self.mutator.heap);
        let Some(status) = result else {
            self.put_off(prim)?;
            return self.block(Wait::Until(Instant::now() + OPEN_PAUSE), &[]);
        };
        self.conclude(prim, raw(status))
    }

    /// Runs a primitive, which yields its status first. If it finds no descriptor, runs it again
    /// after a collection has closed the files that are no longer reachable.
    pub(super) fn with_descriptor<T>(
        &mut self,
        prim: Prim,
        run: impl Fn(&mut Machine) -> (i64, T),
    ) -> Result<T, Stop> {
        let (status, result) = run(self);
        if ![libc::EMFILE, libc::ENFILE].contains(&(status.wrapping_neg() as i32)) {
            return Ok(result);
        }
        self.collect(prim.params(), Reach::Constants)?;
        Ok(run(self).1)
    }
}
