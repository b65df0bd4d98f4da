//! Arguments that the user declared static.
//!
//! A parameter that receives such an argument is *promised*: the specialiser does not make it
//! dynamic to end a loop, since the user asked for a version for each of its values. If those
//! values do not come to an end, specialisation fails, and says which parameter it was.

use crate::code::CodeId;
use crate::value::Value;
use crate::{Specialiser, Step, Stop};
use lazyvm_fleet::{GlobalId, Pos};
use rustc_hash::{FxHashMap, FxHashSet, FxHasher};
use std::hash::{Hash, Hasher};

/// The values that one promised parameter may take.
const MOST_VALUES: usize = 5_000;
/// When another budget runs out, a parameter that has taken this many values is the reason.
const SUSPECT_VALUES: usize = 100;
/// How much of a value is looked at to tell it from others.
const HASHED_OBJECTS: usize = 4_000;

/// A specialisation that did not end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Endless {
    /// The function, or the global that it is local to.
    pub global: GlobalId,
    pub is_local: bool,
    /// At the start of the function, or inside it.
    pub pos: Pos,
    /// The parameter that keeps changing, from 0, and how many the function has.
    pub param: usize,
    pub params: usize,
    /// How many values it had taken.
    pub values: usize,
}

struct Promise {
    code: CodeId,
    param: usize,
    /// Hashes of the values that it has had at memo points, but for parts of finite constants.
    values: FxHashSet<u64>,
}

#[derive(Default)]
pub struct Promises {
    all: Vec<Promise>,
    /// For each lineage that no memo point has had yet, the promises and values in it.
    pending: FxHashMap<u64, Vec<(usize, u64)>>,
    /// A hash of the latest values of promised parameters. States that differ in it are never
    /// generalised into one.
    pub lineage: u64,
}

impl Promises {
    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }
}

impl Specialiser<'_> {
    /// Whether a thunk's code is that of a static argument.
    pub(crate) fn is_marked(&self, code: CodeId) -> bool {
        let mut is_marked = false;
        if let Some(marker) = self.options.marker.map(lazyvm_fleet::Atom::Global) {
            (self.codes[code].body).all_atoms(&mut |&atom| is_marked |= atom == marker);
        }
        is_marked
    }

    /// Looks at a call that is about to be unfolded.
    pub(crate) fn watch_promises(
        &mut self,
        code: CodeId,
        callee: Value,
        args: &[Value],
    ) -> Step<()> {
        if self.options.marker.is_none() || self.effects[self.codes[code].owner.index()].is_library
        {
            return Ok(());
        }
        let (mut lineage, mut values) = (None, Vec::new());
        for (param, &arg) in args.iter().enumerate() {
            let all = &mut self.pass.promises.all;
            let known = all
                .iter()
                .position(|it| (it.code, it.param) == (code, param));
            let index = match (known, arg) {
                (Some(index), _) => index,
                (None, Value::Constant(id)) if self.constants[id].is_given => {
                    let values = FxHashSet::default();
                    all.push(Promise {
                        code,
                        param,
                        values,
                    });
                    all.len() - 1
                }
                _ => continue,
            };
            if !self.speculation.is_active() {
                args.iter().for_each(|&arg| self.settle(arg));
            }
            // A helper with nothing dynamic is a static computation, which may never be needed.
            if self.pass.promises.all[0].code != code && self.are_closed(callee, args) {
                return Ok(());
            }
            if let Value::Constant(id) = self.resolve(arg) {
                self.force_constant(id)?;
            }
            let (hash, is_new) = self.hash_value(arg);
            values.extend(is_new.then_some((index, hash)));
            hash.hash(lineage.get_or_insert_with(FxHasher::default));
        }
        if let Some(lineage) = lineage {
            self.pass.promises.lineage = lineage.finish();
            self.pass.promises.pending.insert(lineage.finish(), values);
        }
        Ok(())
    }

    fn are_closed(&self, callee: Value, args: &[Value]) -> bool {
        let is_closed = |&it: &Value| {
            it == callee || matches!(self.resolve(it), Value::Literal(_) | Value::Constant(_))
        };
        args.iter().chain(&self.fields(callee)).all(is_closed)
    }

    /// Also says whether the value is one that a computation may have made.
    fn hash_value(&mut self, value: Value) -> (u64, bool) {
        let (mut hasher, mut seen) = (FxHasher::default(), FxHashMap::<_, usize>::default());
        let mut work = vec![value];
        while let Some(value) = work.pop().filter(|_| seen.len() < HASHED_OBJECTS) {
            match self.resolve(value) {
                Value::Dynamic(_) => 0.hash(&mut hasher),
                Value::Local(id) if seen.contains_key(&id) => seen[&id].hash(&mut hasher),
                Value::Local(id) => {
                    seen.insert(id, seen.len());
                    self.heap[id].kind.hash(&mut hasher);
                    work.extend_from_slice(&self.heap[id].fields);
                }
                other => other.hash(&mut hasher),
            }
        }
        self.clock += seen.len() as u64;
        let is_old =
            matches!(self.resolve(value), Value::Constant(id) if self.constants[id].is_finite);
        (hasher.finish(), !is_old)
    }

    /// Counts the values that a new state has been reached with.
    pub(crate) fn check_promises(&mut self) -> Step<()> {
        let Promises {
            all,
            pending,
            lineage,
        } = &mut self.pass.promises;
        for (index, value) in pending.remove(lineage).unwrap_or_default() {
            all[index].values.insert(value);
        }
        self.endless(MOST_VALUES)
            .map_or(Ok(()), |it| Err(Stop::Endless(it)))
    }

    /// The promise that has made the root too large, if one has.
    pub(crate) fn broken_promise(&self) -> Option<Endless> {
        self.endless(SUSPECT_VALUES)
    }

    fn endless(&self, limit: usize) -> Option<Endless> {
        let promises = self.pass.promises.all.iter().rev();
        let promise = promises.max_by_key(|it| it.values.len())?;
        let code = &self.codes[promise.code];
        (promise.values.len() > limit).then(|| Endless {
            global: code.owner,
            is_local: code.binding.is_some(),
            pos: code.pos(),
            param: promise.param,
            params: code.params().len(),
            values: promise.values.len(),
        })
    }
}
