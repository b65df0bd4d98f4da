//! Pays for a primitive, and sends it to the subject that runs it.

use super::Machine;
use super::weak::Weak;
use crate::base::Stop;
use crate::exec::{Step, TVar, own_exception};
use crate::generated;
use crate::generated::Graph;
use crate::prim::{Cost, Failure, NOTHING, Primitives, Results, Scan, one, raw};
use crate::sched::{ThreadId, Threads, Wait};
use lazyvm_fleet::Prim;
use lazyvm_gc::{Reach, Value};
use std::time::Duration;

impl Machine {
    #[inline]
    pub(super) fn primitives(&mut self) -> Primitives<'_> {
        Primitives::new(self.mutator.area, &mut self.mutator.heap)
    }

    pub(super) fn primitive(&mut self, prim: Prim) -> Result<Step, Stop> {
        use Prim::*;
        if !self.primitives().has_operands_for(prim) {
            return Err(self.fault_of_caller());
        }
        self.mutator.interrupt.check_stop()?;
        if let Some(cost) = self.primitives().price(prim) {
            self.pay(prim, cost)?;
        }
        let area = self.mutator.area;
        let (first, second) = (area.value(0), area.value(1));
        let results = match prim {
            BytesFind | BytesFindLast | BytesSearch | BytesCount | BytesValidUtf8 => {
                return match self.primitives().scan(prim) {
                    Ok(scan) => self.conclude_scan(scan).map(|()| Step::Return),
                    Err(raise) => self.raise(own_exception(raise)),
                };
            }
            MaskSet => return self.set_mask(first.0.min(2)),
            ThreadYield => return self.schedule(Threads::yield_thread),
            ThreadSelf | ThreadHandle => Ok([self.name_thread(prim), 0]),
            ThreadStatus => raw(self.threads.status_code(ThreadId(first.0 as i64))),
            ThreadList => {
                let numbers = self.threads.list().into_iter();
                let bytes = Vec::from_iter(numbers.flat_map(|id| id.0.to_le_bytes()));
                self.mutator.burn(bytes.len() / 8)?;
                one(self.primitives().new_bytes(&bytes)?)
            }
            SysCount => raw(self.count(first.0) as i64),
            ThreadThrow => return self.throw_to(),
            SysKeepTrace => {
                self.keep_trace();
                NOTHING
            }
            ThreadDelay => {
                let delay = Duration::from_micros((first.0 as i64).clamp(0, 1 << 52) as u64);
                return self.block(Wait::Until(self.threads.now() + delay), &[]);
            }
            ThreadFork => {
                if self.threads.is_crowded(&self.mutator.heap) {
                    self.collect(prim.params(), Reach::Old)?;
                }
                let (action, clock) = (area.value(0), &self.image.clock);
                raw((self.threads).fork(&mut self.mutator, clock, action, area.mask()))
            }
            MVarNew => one(Threads::new_mvar(&mut self.mutator.heap)),
            MVarTake | MVarRead | MVarPut => return self.mvar_prim(prim),
            MVarTryTake | MVarTryRead | MVarTryPut => perhaps(self.try_mvar(match prim {
                MVarTryTake => MVarTake,
                MVarTryRead => MVarRead,
                _ => MVarPut,
            })),
            StmNew => match TVar::allocate(&mut self.mutator.heap, first) {
                Ok(variable) => one(variable),
                Err(error) => Err(error.into()),
            },
            StmAtomically | StmAttempt | StmCommit | StmRead | StmWrite => {
                return self.transaction_prim(prim);
            }
            WeakNew => {
                let weak = Weak {
                    key: first,
                    value: second,
                    finaliser: (area.word(3) != 0).then(|| area.value(2)),
                    is_name: false,
                };
                raw(self.weaks.add(&mut self.mutator.heap, weak))
            }
            WeakName => match self.primitives().live(0).peek().value() {
                key if key.as_pointer().is_none() => Ok([0, key.0]),
                key => raw(self.weaks.name(&mut self.mutator.heap, key)),
            },
            WeakRead => perhaps(self.weaks.value(first.0 as i64)),
            WeakEnd => perhaps(self.weaks.end(&mut self.mutator.heap, first.0 as i64)),
            IoClose | IoPutChar | IoWrite | IoFlush | IoGetChar | IoReadText | IoRead | IoSeek
            | IoGet | IoSet | IoReadChars | IoReadInto => return self.stream_prim(prim),
            IoOpen | IoAcquire => return self.open_prim(prim),
            FsChange | FsNames | FsAlter | IoDuplicate | IoSetEncoding | IoEncode | IoDecode
            | ProcessPipe | ProcessSpawn => self.with_descriptor(prim, |machine| {
                let results = machine.system_prim(prim);
                (results.as_ref().map_or(0, |words| words[0] as i64), results)
            })?,
            IoErrorText | FsStat | SysArgs | SysEnv | SysSetEnv | SysPutEnv | SysClock
            | FsDescribe | SysTimeZone | ProcessStatus | ProcessSignal | ProcessIdentity => {
                self.system_prim(prim)
            }
            SysCollect => return self.collect(&[], Reach::Constants).map(|()| Step::Return),
            CodeCompile => one(self.compile_code()?),
            CodeShow => one(self.show_code()?),
            SysExit => return Err(Stop::Exit(first.0 as i32)),
            AssertEvaluated if first.as_thunk().is_some() => return Err(self.fault_of_caller()),
            ConTag | ConField | ConReplace | ConInsert | ConRemove
                if self.primitives().live(0).kind() != lazyvm_fleet::ValueKind::Con =>
            {
                return Err(self.fault_of_caller());
            }
            _ => self.primitives().compute(prim, first, second),
        };
        self.conclude(prim, results)
    }

    /// Returns the results of a primitive, or raises its exception.
    #[inline(always)]
    pub(super) fn conclude(&mut self, prim: Prim, results: Results) -> Result<Step, Stop> {
        let area = self.mutator.area;
        match results {
            Ok(words) => {
                area.set_values(&words.map(Value));
                self.observer.stamp_results(area, prim);
                self.collect_if_wanted(prim.results());
                Ok(Step::Return)
            }
            Err(Failure::Raise(raise)) => self.raise(own_exception(raise)),
            Err(Failure::Stop(stop)) => Err(stop),
        }
    }

    /// Burns the fuel for a primitive, and makes room for it. Its operands may move.
    #[inline(never)]
    fn pay(&mut self, prim: Prim, cost: Cost) -> Result<(), Stop> {
        self.mutator.burn(cost.fuel())?;
        let [result, scratch] = cost.bytes();
        self.make_room(result, scratch, prim.params())?;
        self.mutator.heap.note_freed(scratch);
        Ok(())
    }

    /// Pays for how far it has read, and returns its result.
    #[inline(always)]
    pub(super) fn conclude_scan(&mut self, scan: Scan) -> Result<(), Stop> {
        if let Some(cost) = scan.cost {
            self.mutator.burn(cost.fuel())?;
        }
        self.mutator.area.set_word(0, scan.result as u64);
        Ok(())
    }

    /// The result of `sys.count`.
    fn count(&self, which: u64) -> u64 {
        let stats = self.mutator.heap.stats();
        match which {
            0 => stats.allocated_bytes,
            1 => stats.copied_bytes,
            2 => stats.max_live_bytes,
            3 => self.mutator.heap.kept_bytes() as u64,
            4 => stats.minor_collections,
            _ => stats.major_collections,
        }
    }

    /// The result of `thread.self` or `thread.handle`.
    #[inline(always)]
    pub(super) fn name_thread(&mut self, prim: Prim) -> u64 {
        let number = self.mutator.area.word(0) as i64;
        match prim {
            Prim::ThreadSelf => self.threads.name_running() as u64,
            _ => self.threads.handle(&mut self.mutator.heap, number).0,
        }
    }

    /// `thread.throw`, which takes operands of any kind.
    #[inline(always)]
    pub(super) fn throw_to(&mut self) -> Result<Step, Stop> {
        let area = self.mutator.area;
        let (target, exception) = (ThreadId(area.word(0) as i64), area.value(1));
        self.schedule(|threads, mutator| threads.throw_to(mutator, target, exception))
    }

    #[inline(always)]
    pub(super) fn keep_trace(&mut self) {
        (self.observer.traces).keep(&mut self.mutator, self.threads.running_id())
    }

    /// One that may wait. The kinds of the operands have been checked.
    #[inline(always)]
    pub(super) fn mvar_prim(&mut self, prim: Prim) -> Result<Step, Stop> {
        let area = self.mutator.area;
        match self.try_mvar(prim) {
            Some(found) => {
                area.set_word(0, found.0);
                Ok(Step::Return)
            }
            None => {
                let operands = [area.value(0), area.value(1)];
                self.block(Wait::MVar(prim), &operands[..prim.params().len()])
            }
        }
    }

    #[inline(always)]
    fn try_mvar(&mut self, prim: Prim) -> Option<Value> {
        let (mvar, new) = (self.primitives().object(0), self.mutator.area.value(1));
        self.threads
            .try_mvar(&mut self.mutator.heap, prim, mvar, new)
    }

    fn system_prim(&mut self, prim: Prim) -> Results {
        let number = self.mutator.area.word(1) as i64;
        let mut primitives = Primitives::new(self.mutator.area, &mut self.mutator.heap);
        let results = primitives.system_prim(&mut self.io, prim);
        // Only `io.duplicate` has any, about its target.
        if self.io.take_news(&mut self.mutator.heap) {
            self.threads.wake_at_file(number);
        }
        results
    }

    #[allow(unsafe_code)]
    fn compile_code(&mut self) -> Result<Value, Stop> {
        if self.generated.wants_collection(&self.mutator.heap) {
            self.collect(Prim::CodeCompile.params(), Reach::Constants)?;
            self.generated.note_collected();
        }
        let compiled = match self.afford_graph(Prim::CodeCompile)? {
            // SAFETY: the graph has just been read.
            Some(graph) => unsafe { self.generated.compile(&mut self.mutator, &graph)? },
            None => None,
        };
        Ok(compiled.unwrap_or(self.mutator.area.value(1)))
    }

    fn show_code(&mut self) -> Result<Value, Stop> {
        let graph = self.afford_graph(Prim::CodeShow)?;
        let text = graph.and_then(|graph| generated::show(&self.mutator, &graph));
        Ok(self
            .primitives()
            .new_bytes(text.unwrap_or_default().as_bytes())?)
    }

    /// Reads the first operand of `prim`, and pays for compiling it. None if it is not code, or
    /// only a constant.
    fn afford_graph(&mut self, prim: Prim) -> Result<Option<Graph>, Stop> {
        let Some(graph) = self.read_graph() else {
            return Ok(None);
        };
        self.mutator.burn(graph.size)?;
        self.mutator.refine_limits(graph.size_bytes());
        if graph.size_bytes() <= self.mutator.heap.room_bytes() {
            return Ok(Some(graph));
        }
        self.make_room(0, graph.size_bytes(), prim.params())?;
        Ok(self.read_graph())
    }

    fn read_graph(&mut self) -> Option<Graph> {
        let area = self.mutator.area;
        let code = Primitives::new(area, &mut self.mutator.heap).live(0);
        Graph::read(area, &self.image.code.layout.lock(), code)
    }

    /// The fault of the primitive that the top frame is waiting for.
    #[cold]
    pub(super) fn fault_of_caller(&mut self) -> Stop {
        let frame = self
            .mutator
            .walk()
            .next()
            .expect("a primitive has a caller");
        self.fault(frame.map().cell, frame.map().pc as usize)
    }
}

/// Whether there is a value, and if so that.
fn perhaps(found: Option<Value>) -> Results {
    Ok([
        Value::bool(found.is_some()).0,
        found.unwrap_or(Value::UNIT).0,
    ])
}
