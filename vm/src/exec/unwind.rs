//! Removes frames other than by returning: for exceptions, and to keep chains of
//! updates from filling the stack.
//!
//! Note [Interrupted thunks]
//! A thunk is never restarted, since blackholing dropped its variables. A
//! synchronous exception updates each thunk under evaluation to raise it again.
//! An asynchronous one says nothing about those thunks, so each gets its part of
//! the stack, as an array: the bytes of the frames, the cell to call once they
//! are back, the count of its arguments, those arguments, and the frames' values.

use super::{Frame, MARK, Mutator, Step};
use crate::base::{Live, Reason, Stop};
use lazyvm_fleet::{Prim, Raise};
use lazyvm_gc::{Cell, Header, Object, Value};
use lazyvm_lir::Duty;
use lazyvm_lir::abi::{FrameMap, cell};
use rustc_hash::FxHashSet;
use std::ops::Range;

/// What the top frames of a stack were waiting for: a cell and its arguments.
pub type Pending = (Cell, Vec<Value>);

/// Why frames are being removed. Only a synchronous exception leaves nothing to go on with.
pub enum Cause {
    Raise(Value),
    Interrupt(Value, Pending),
    /// No handler sees it. See Note [Stops].
    Stop(Pending),
    /// As a stop, as far as the start of the transaction. See Note [Transactions].
    Restart(Pending),
}

/// Where unwinding has ended.
pub enum Landing {
    /// The registers hold its call.
    Handler,
    /// Its frame is at the top of the stack.
    Boundary,
    /// Just outside the transaction with this action, whose log is as it was left.
    Transaction(Value),
    Bottom,
}

impl Mutator {
    /// The running thread's frame at an address that is its stack pointer or the end of a frame.
    #[inline(always)]
    fn frame_at(&mut self, address: usize) -> Option<Frame> {
        // SAFETY: every caller walks from the stack pointer.
        unsafe { self.frames.read(&self.loader, &self.stack, address) }
    }

    /// 0 if there is no frame.
    #[inline(always)]
    pub fn top_frame_bytes(&mut self) -> usize {
        let top = self.area.sp();
        let frame = (top < self.stack.base())
            .then(|| self.frame_at(top))
            .flatten();
        frame.map_or(0, |frame| frame.end() - top)
    }

    /// The common case of [`Mutator::unwind_frames`], for [`Cause::Raise`] outside a transaction. Says
    /// whether it has landed at a handler. If not, it has stopped at a frame that is not
    /// [recent](super::Frames::read_recent).
    #[inline(always)]
    pub fn unwind_recent_frames(
        &mut self,
        exception: Value,
        mut pass: impl FnMut(&FrameMap),
    ) -> bool {
        let mut address = self.area.sp();
        // SAFETY: the walk starts at the stack pointer.
        while let Some(frame) = unsafe { self.frames.read_recent(address) } {
            address = frame.end();
            pass(frame.map());
            match frame.map().duty {
                Duty::None => {}
                Duty::Update => self.finish_thunk(frame, Cell::RAISED, exception),
                Duty::Catch => {
                    self.prepare_handler(frame, exception);
                    self.area.set_sp(address);
                    return true;
                }
            }
        }
        self.area.set_sp(address);
        false
    }

    #[inline(always)]
    fn watermark_address(&self) -> Option<usize> {
        (self.stack.watermark).map(|mark| self.stack.base() - mark.depth)
    }

    #[inline(always)]
    fn prepare_handler(&mut self, frame: Frame, exception: Value) {
        (self.area).set_values(&[frame.pinned(0), exception, Value::UNIT]);
        self.area.set_mask(frame.pinned(1).0.max(1));
    }

    /// Shows `pass` each frame that it removes. Nothing moves meanwhile.
    #[inline]
    pub fn unwind_frames(&mut self, mut cause: Cause, mut pass: impl FnMut(&FrameMap)) -> Landing {
        let mut address = self.area.sp();
        let mut unfrozen = address;
        let watermark = self.watermark_address();
        while let Some(frame) = self.frame_at(address) {
            if Some(address) == watermark {
                // SAFETY: taking the watermark away is always sound.
                unsafe { self.frames.set_watermark(&mut self.stack, None) };
            }
            if frame.is_boundary() {
                self.area.set_sp(address);
                return Landing::Boundary;
            }
            address = frame.end();
            pass(frame.map());
            if is_level(frame) {
                match self.end_level(&mut cause) {
                    Some(landing) => return self.land(address, watermark, landing),
                    None if self.transaction.level_count() == 0 => unfrozen = address,
                    None => {}
                }
                continue;
            }
            match (frame.map().duty, &mut cause) {
                (Duty::None, _) | (Duty::Catch, Cause::Stop(_) | Cause::Restart(_)) => {}
                (Duty::Update, Cause::Raise(exception)) => {
                    self.finish_thunk(frame, Cell::RAISED, *exception)
                }
                (
                    Duty::Update,
                    Cause::Interrupt(_, pending) | Cause::Stop(pending) | Cause::Restart(pending),
                ) => {
                    let inner = std::mem::replace(pending, (cell::FORCE, vec![frame.pinned(0)]));
                    let start = std::mem::replace(&mut unfrozen, address);
                    match self.freeze(start..address, inner) {
                        Ok(frames) => self.finish_thunk(frame, Cell::FROZEN, frames),
                        Err(_) => {
                            self.has_lost_thunks = true;
                            self.interrupt.raise(Reason::HeapFull);
                        }
                    }
                }
                (Duty::Catch, Cause::Raise(exception) | Cause::Interrupt(exception, _)) => {
                    self.prepare_handler(frame, *exception);
                    return self.land(address, watermark, Landing::Handler);
                }
            }
        }
        Landing::Bottom
    }

    /// Makes the frame at this address the top one.
    fn land(&mut self, address: usize, watermark: Option<usize>, landing: Landing) -> Landing {
        self.area.set_sp(address);
        if watermark.is_some_and(|watermark| watermark < address) {
            // SAFETY: the frame that is now on top is below the watermark.
            unsafe { (self.frames).sink_watermark(&self.loader, &mut self.stack, address) };
        }
        landing
    }

    /// Ends the level of the transaction whose frame is being passed. None if unwinding goes on.
    fn end_level(&mut self, cause: &mut Cause) -> Option<Landing> {
        let level = self.transaction.abandon_level()?;
        let is_outermost = self.transaction.level_count() == 0;
        let retry = own_exception(Raise::Retry);
        let landing = match (cause, is_outermost) {
            (&mut Cause::Raise(exception), false) => {
                (self.area).set_values(&[level.code, exception, Value::UNIT]);
                Landing::Handler
            }
            (_, false) => return None,
            (Cause::Restart(_), true) => Landing::Transaction(level.code),
            // What it did with values that were out of date does not count.
            (&mut Cause::Raise(exception), true)
                if exception == retry || self.transaction.is_stale() =>
            {
                Landing::Transaction(level.code)
            }
            (cause, true) => {
                if let Cause::Interrupt(_, pending) | Cause::Stop(pending) = cause {
                    *pending = (cell::prim(Prim::StmAtomically), vec![level.code]);
                }
                self.transaction.clear();
                return None;
            }
        };
        self.area.set_mask(level.mask);
        Some(landing)
    }

    /// Whether the start of the transaction can be reached without passing a call from the host.
    pub fn can_restart(&mut self) -> bool {
        let count = self.transaction.level_count();
        let frames = self.walk().take_while(|frame| !frame.is_boundary());
        count > 0 && frames.filter(|&it| is_level(it)).nth(count - 1).is_some()
    }

    fn finish_thunk(&mut self, frame: Frame, state: Cell, outcome: Value) {
        let thunk = Object(frame.pinned(0).0 as *mut u64);
        // SAFETY: the frame's duty is to update this thunk.
        unsafe { self.heap.update(thunk, state, outcome) };
    }

    /// See Note [Interrupted thunks].
    fn freeze(&mut self, frames: Range<usize>, (cell, args): Pending) -> Result<Value, Stop> {
        let number = |n: usize| Value::small(n as i64).expect("it is small");
        let (mut count, mut cells) = (0, FxHashSet::from_iter([cell]));
        self.each_frame(frames.clone(), |frame| {
            count += frame.map().vals.len();
            cells.insert(frame.map().cell);
        });
        // SAFETY: the frames are intact and adjacent, and each object gets the size that is copied.
        unsafe {
            let bytes = self.heap.new_raw(Header::BYTES, frames.len(), false)?;
            (bytes.contents::<u8>())
                .copy_from_nonoverlapping(frames.start as *const u8, frames.len());
            let length = 3 + args.len() + count + cells.len();
            let array = self.heap.new_array(length, Value::UNIT)?;
            let mut places = std::slice::from_raw_parts_mut(array.contents(), length).iter_mut();
            let mut put = |value| *places.next().expect("the values were counted") = value;
            let head = [bytes.value(), number(cell.0 as usize), number(args.len())];
            head.into_iter().chain(args).for_each(&mut put);
            self.each_frame(frames, |frame| frame.values().for_each(|slot| put(*slot)));
            // A header with the cell of each piece of code keeps it alive, with the constants that it needs.
            for cell in cells {
                put((self.heap.new_raw(Header::BYTES.with_cell(cell), 0, false)?).value());
            }
            self.heap.elements_written(array, 0..length);
            Ok(array.value())
        }
    }

    /// Visits the running thread's frames in a range that starts and ends with one.
    fn each_frame(&mut self, mut frames: Range<usize>, mut f: impl FnMut(Frame)) {
        while !frames.is_empty() {
            let frame = self.frame_at(frames.start).expect("it is above the bottom");
            frames.start = frame.end();
            f(frame);
        }
    }

    /// Goes on with an interrupted thunk. See Note [Interrupted thunks].
    pub fn thaw(&mut self, thunk: Value) -> Result<Step, Stop> {
        let number = |value: Value| value.as_small().expect("`freeze` wrote a number") as usize;
        // SAFETY: `freeze` made the array, and no guest code can reach it.
        unsafe {
            let thunk = thunk.as_thunk().expect("the closure is a thunk");
            let array = thunk
                .get(0)
                .as_object()
                .expect("a frozen thunk holds an array");
            let values = std::slice::from_raw_parts(array.contents::<Value>(), array.length());
            let bytes = values[0].as_object().expect("`freeze` wrote bytes");
            self.reserve_stack(bytes.length())?;
            thunk.set_header(thunk.header().with_cell(Cell::BLACKHOLE));
            let end = self.area.sp();
            let start = end - bytes.length();
            (start as *mut u8).copy_from_nonoverlapping(bytes.contents(), bytes.length());
            self.area.set_sp(start);
            let (args, rest) = values[3..].split_at(number(values[2]));
            let mut rest = rest.iter();
            self.each_frame(start..end, |frame| {
                (frame.values().zip(&mut rest)).for_each(|(slot, &value)| *slot = value)
            });
            self.area.set_values(args);
            Ok(Step::Call(Cell(number(values[1]) as u32)))
        }
    }

    /// Merges each run of frames that only wait to update their thunks with one value.
    /// Without this, a loop that ends each round by evaluating a thunk would use a
    /// frame for each. The oldest thunk of a run is updated, and the others alias it.
    /// A boundary stays at its depth.
    pub fn squeeze_updates(&mut self) {
        let (top, base) = (self.area.sp(), self.stack.base());
        if top == base {
            return;
        }
        let (mut address, mut packed_end) = (top, top);
        let mut thunks = Vec::new();
        // SAFETY: the walk starts at the stack pointer. Frames move only toward it, over
        // frames that were read before, and then all move back as one block.
        unsafe {
            while let Some(mut frame) = self.frame_at(address).filter(|it| !it.is_boundary()) {
                thunks.clear();
                address = frame.end();
                while frame.map().only_updates
                    && let Some(next) = self
                        .frame_at(address)
                        .filter(|next| next.map().only_updates)
                {
                    thunks.push(next.pinned(0));
                    address = next.end();
                }
                if let Some(oldest) = thunks.pop() {
                    // The frame that stays takes a thunk that may be young, and frames will move.
                    self.frames.set_watermark(&mut self.stack, None);
                    thunks.push(frame.slot(frame.map().pinned[0]).replace(oldest));
                    thunks.iter().for_each(|thunk| {
                        self.heap
                            .update(Object(thunk.0 as *mut u64), Cell::ALIAS, oldest)
                    });
                }
                if packed_end != frame.address {
                    (packed_end as *mut u8)
                        .copy_from(frame.address as *const u8, frame.end() - frame.address);
                    frame.address = packed_end;
                }
                packed_end = frame.end();
            }
            if packed_end != address {
                let new_top = top + (address - packed_end);
                (new_top as *mut u8).copy_from(top as *const u8, packed_end - top);
                self.area.set_sp(new_top);
            }
        }
    }
}

/// Whether it is the frame of a level of a transaction, or stands for the call that makes one.
#[inline(always)]
fn is_level(frame: Frame) -> bool {
    if frame.map().duty == Duty::Catch {
        return frame.pinned(0) == MARK;
    }
    frame.map().cell == cell::CATCH
        // SAFETY: the map names slots of the frame.
        && frame.values().any(|slot| unsafe { *slot } == MARK)
}

pub fn own_exception(raise: Raise) -> Value {
    Value::small(raise as i64).expect("the numbers are small")
}

/// What can be said of an exception without running the guest.
pub fn describe(exception: Live) -> String {
    let own = |raise: Raise| exception.value().as_small() == Some(raise as i64);
    let known = [
        (Raise::Loop, "<<loop>>"),
        (Raise::DivideByZero, "divide by zero"),
        (Raise::Overflow, "arithmetic overflow"),
        (Raise::Index, "index out of range"),
        (
            Raise::Deadlock,
            "thread blocked indefinitely in an MVar operation",
        ),
        (Raise::Interrupt, "interrupted"),
    ];
    match (
        known.iter().find(|(raise, _)| own(*raise)),
        exception.value().as_small(),
        exception.bytes(),
    ) {
        (Some((_, text)), ..) => text.to_string(),
        (_, Some(n), _) => format!("uncaught exception: {n}"),
        (_, _, Some(text)) => format!("uncaught exception: {}", String::from_utf8_lossy(text)),
        _ => "uncaught exception".into(),
    }
}
