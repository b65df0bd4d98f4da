//! Writes each global that the residual program needs, starting from the entry and the exports.
//!
//! An original global keeps its name and its meaning, so code that is left as it was can use it.
//! A root that outgrows its budget is tried again with less daring, and at last is left alone.

use crate::code::{CodeId, Codes};
use crate::constants::Progress;
use crate::memo::{Pass, Task};
use crate::report::{Cause, Why};
use crate::state::State;
use crate::value::{ConstantId, Kind, Node, Value};
use crate::{Endless, Options, Specialised, Specialiser, Step, Stop, effects};
use lazyvm_fleet::{
    Atom, Atoms, Call, Def, Effect, Function, Global, GlobalId, Inline, Pos, Program,
};
use lazyvm_fleet::{Rep, Supply, Tail, Var};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;
use std::sync::Arc;

/// The steps for one try at a root, and for the whole program, as multiples of `Options::steps`.
const ROOT_STEPS: u64 = 5;
const PROGRAM_STEPS: u64 = 10;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Daring {
    #[default]
    Bold,
    /// Loops get few versions, but constants still tell versions apart.
    Wary,
    /// Loops are not unrolled, not even over constants.
    Careful,
}

#[derive(Default)]
pub struct Root {
    name: Arc<str>,
    pub daring: Daring,
    /// The statements that the user has written.
    source_size: usize,
    /// The statements that earlier roots have become, unless a promise asked for them.
    written_size: usize,
}

pub struct Limits {
    /// Similar versions of a memo point, and versions of any sort.
    pub versions: usize,
    pub versions_of_point: usize,
    /// In statements.
    pub block_size: usize,
    pub root_size: usize,
}

impl<'p> Specialiser<'p> {
    pub(crate) fn new(program: &'p Program, options: Options) -> Specialiser<'p> {
        let positions = (0..=program.positions.iter().count() as u32).map(Pos);
        let is_users = Vec::from_iter(positions.map(|pos| program.users_place(pos).is_some()));
        let effects = effects::summarise(program, &is_users);
        let own = program.ids().filter(|id| !effects[id.index()].is_library);
        let data = program
            .globals
            .iter()
            .filter(|it| matches!(it.def, Def::Con(..)));
        let source_size = own
            .map(|id| program[id].def.body().map_or(0, |it| it.size()))
            .sum::<usize>()
            + data.count();
        let mut this = Specialiser {
            program,
            options,
            codes: Codes::new(program),
            effects,
            is_users,
            constants: Default::default(),
            globals: program.globals.clone(),
            names: program.globals.iter().map(|it| it.name.clone()).collect(),
            positions: program.positions.clone(),
            times: Default::default(),
            root: Root {
                source_size,
                ..Root::default()
            },
            division: Default::default(),
            pass: Default::default(),
            block: Default::default(),
            heap: Default::default(),
            speculation: Default::default(),
            pos: Pos::NONE,
            here: Pos::NONE,
            clock: 0,
            deadline: 0,
        };
        this.add_globals();
        this
    }

    pub(crate) fn run(mut self) -> Result<Specialised, Endless> {
        let exports = self.program.ids().filter(|&id| self.program[id].exported);
        // The exports come first, while the budget is whole.
        let mut work = Vec::from_iter(self.program.entry.into_iter().chain(exports));
        let mut reached = Vec::new();
        while let Some(id) = work.pop() {
            reached.resize(self.globals.len(), false);
            if !std::mem::replace(&mut reached[id.index()], true) {
                self.define(id)?;
                self.globals[id.index()].references(&mut |used| work.push(used));
                work.extend(self.globals[id.index()].hints.fusible);
            }
        }
        self.keep_answers();
        let mut program = Program {
            globals: self.globals,
            entry: self.program.entry,
            names: self.program.names.clone(),
            positions: self.positions,
            passes: self.program.passes,
        };
        program.prune();
        lazyvm_opt::share_all_thunks(&mut program);
        let times = self.times.list(&self.is_users);
        Ok(Specialised { program, times })
    }

    /// A named constant that has become a number stays in the program, so that it can be seen.
    fn keep_answers(&mut self) {
        for id in self.program.ids() {
            if let Value::Literal(atom) = self.resolve(Value::Constant(ConstantId(id.0)))
                && !self.program[id].name.contains('$')
            {
                let global = &mut self.globals[id.index()];
                global.def = Def::Thunk(Tail::Return([atom][..].into()).into());
                global.exported = true;
            }
        }
    }

    /// The statements that one root may become for the sake of the program's own constants.
    fn own_size(&self) -> usize {
        4_000 + 4 * self.root.source_size
    }

    pub(crate) fn limits(&self) -> Limits {
        let (versions, own_size) = (self.options.versions, self.own_size());
        let (is_own, promised_size) = (self.pass.promises.is_empty(), 50_000 + own_size);
        let (versions, versions_of_point, block_size, root_size) = match self.root.daring {
            Daring::Careful => (1, 8, 100, own_size),
            Daring::Wary if is_own => (2, 12 * versions, 100, own_size),
            Daring::Bold if is_own => (versions, 12 * versions, 400, own_size),
            Daring::Wary => (versions / 2, 80 * versions, 400, promised_size),
            Daring::Bold => (8 * versions, 80 * versions, 4_000, promised_size),
        };
        Limits {
            versions,
            versions_of_point,
            block_size,
            root_size,
        }
    }

    /// The steps that one computation may take. A program that has used up its own gets few.
    pub(crate) fn step_limit(&self) -> u64 {
        match self.clock / (PROGRAM_STEPS * self.options.steps) {
            0 => self.options.steps,
            1 => self.options.steps / 50,
            _ => 0,
        }
    }

    /// A new global, named after the current root.
    fn add_global(&mut self, def: Def) -> GlobalId {
        let names = (self.globals.len()..).map(|it| Arc::from(format!("{}${it}", self.root.name)));
        let mut unused = names.filter(|name: &Arc<str>| !self.names.contains(name));
        let name = unused.next().expect("numbers do not run out");
        self.globals.push(Global::new(name, def, Supply::default()));
        GlobalId(self.globals.len() as u32 - 1)
    }

    /// A global that is dropped if the current pass is.
    pub(crate) fn add_residual(&mut self, def: Def) -> GlobalId {
        let id = self.add_global(def);
        self.pass.made.push(id);
        id
    }

    /// The atom for a literal or a constant. Its global is written once the program reaches it.
    pub(crate) fn constant_atom(&mut self, value: Value) -> Atom {
        let id = match self.resolve(value) {
            Value::Literal(atom) => return atom,
            Value::Constant(id) => id,
            other => unreachable!("a constant cannot hold {other:?}"),
        };
        Atom::Global(self.constants[id].global.unwrap_or_else(|| {
            let global = self.add_global(Def::Extern(None));
            self.constants[id].global = Some(global);
            self.constants.of_global.insert(global, id);
            global
        }))
    }

    /// `None` for a global that a pass has written.
    pub(crate) fn constant_of(&self, global: GlobalId) -> Option<ConstantId> {
        match global.index() < self.program.globals.len() {
            true => Some(ConstantId(global.0)),
            false => self.constants.of_global.get(&global).copied(),
        }
    }

    fn define(&mut self, global: GlobalId) -> Result<(), Endless> {
        let original = self.program.globals.get(global.index());
        let Some(id) = self.constant_of(global) else {
            return Ok(());
        };
        let name = &self.globals[global.index()].name;
        let stem = name.rsplit_once('$').filter(|_| original.is_none());
        self.root.name = stem.map_or(name.clone(), |parts| parts.0.into());
        self.decide(id);
        let value = Value::Constant(id);
        if let Some(original) = original {
            let summary = self.effects[global.index()];
            if summary.is_too_large {
                self.note_unspecialised(&original.def);
            }
            if summary.is_library
                || summary.is_too_large
                || constant_is_kept(original, self.constants[id].is_repeatable)
            {
                return Ok(());
            }
        } else {
            self.globals[global.index()].hints.dictionary = self.constants[id].is_dictionary;
        }
        let value = match self.resolve(value) {
            Value::Constant(data) if self.constants[data].global == Some(global) => {
                Value::Constant(data)
            }
            _ => value,
        };
        let (kind, fields) = (
            self.kind(value).expect("it is an object"),
            self.fields(value),
        );
        let mut atoms = || Atoms::from_iter(fields.iter().map(|&it| self.constant_atom(it)));
        let def = match kind {
            Kind::Con(con) => Def::Con(con, atoms()),
            Kind::Call => {
                let call = atoms();
                let call = Call::new(Effect::Pure, call[0], &call[1..]);
                Def::Thunk(Tail::Call(call, Pos::NONE).into())
            }
            Kind::Moved => Def::Thunk(Tail::Return(atoms()).into()),
            Kind::Leaf => Def::Integer(self.large_integer(value).expect("it is new").clone()),
            _ => return self.define_code(global, id),
        };
        self.globals[global.index()].def = def;
        Ok(())
    }

    fn define_code(&mut self, global: GlobalId, id: ConstantId) -> Result<(), Endless> {
        self.constants[id].progress = Progress::Dynamic;
        let (code, task) = self.first_task(global, id);
        // A program that has grown much gets no more unrolling, and then is left as it is.
        let halves = 2 * self.root.written_size / self.own_size();
        let skipped = match self.is_marked(code) {
            true => 0,
            false if !self.holds_users_code(id) => usize::MAX,
            false => halves.saturating_sub(1),
        };
        let darings = [Daring::Bold, Daring::Wary, Daring::Careful].into_iter();
        for daring in darings.skip(skipped) {
            (self.root.daring, self.division) = (daring, Default::default());
            let end = self.clock + ROOT_STEPS * self.step_limit();
            loop {
                let stop = match self.run_pass(&task, code, end) {
                    Ok(()) => return Ok(()),
                    Err(Stop::OutOfSteps) => self.find_loop(false),
                    Err(stop) => stop,
                };
                for id in std::mem::take(&mut self.pass.made) {
                    self.globals[id.index()].def = Def::Extern(None);
                }
                match stop {
                    Stop::Revised if self.clock < end => {}
                    Stop::Endless(endless) => return Err(endless),
                    _ => break,
                }
            }
            if let Some(endless) = self.broken_promise() {
                return Err(endless);
            }
        }
        self.copy_code(global, id, code, &task.state);
        Ok(())
    }

    /// Whether a constant closure may run anything but the library, which is left as it is.
    fn holds_users_code(&mut self, id: ConstantId) -> bool {
        let (mut work, mut seen) = (vec![Value::Constant(id)], FxHashSet::default());
        while let Some(value) = work.pop() {
            self.clock += 1;
            if let Some(Kind::Fun(code) | Kind::Thunk(code)) = self.kind(value)
                && !self.effects[self.codes[code].owner.index()].is_library
            {
                return true;
            }
            work.extend(self.fields(value).into_iter().filter(|&it| seen.insert(it)));
        }
        false
    }

    /// The state in which a constant closure starts, with nothing known of its arguments.
    fn first_task(&mut self, global: GlobalId, id: ConstantId) -> (CodeId, Task) {
        let (value, Node { kind, at, .. }) = (Value::Constant(id), self.constants[id].node.clone());
        let (code, given) = match kind {
            Kind::Thunk(code) => (code, 0),
            _ => self.callee(value),
        };
        let params = Vec::from_iter(self.codes[code].params()[given..].iter().map(|it| it.rep()));
        let vars = params.iter().enumerate();
        let args = Vec::from_iter(vars.map(|(it, &rep)| Value::Dynamic(Var::new(it as u32, rep))));
        let nodes = if kind == Kind::Partial {
            let apply = Node::new(Kind::Apply(self.codes[code].effect()), args, at);
            vec![apply, Node::new(Kind::Give, [value], at)]
        } else {
            self.here = Pos::NONE;
            let activation = self.activate(code, value, &args);
            vec![self.freeze_activation(&activation, false)]
        };
        let cause = |index| match self.codes[code].binding.is_none() && kind != Kind::Partial {
            true => Cause::new(Why::Parameter(global, index), self.codes[code].pos()),
            false => Cause::new(Why::Argument, at),
        };
        let task = Task {
            global,
            causes: (0..params.len()).map(cause).collect(),
            state: Rc::new(State {
                frames: nodes.len(),
                nodes,
                params,
                results: self.codes[code].results().into(),
            }),
            lineage: 0,
        };
        (code, task)
    }

    fn run_pass(&mut self, first: &Task, code: CodeId, end: u64) -> Step<()> {
        self.pass = Pass::default();
        let (mut function, supply) = self.write_function(first)?;
        let mut written = Vec::new();
        while let Some(task) = self.pass.tasks.pop_front() {
            if self.pass.size > self.limits().root_size || self.clock > end {
                return Err(Stop::TooLarge);
            }
            let (function, supply) = self.write_function(&task)?;
            let global = &mut self.globals[task.global.index()];
            (global.def, global.supply) = (Def::Fun(function), supply);
            written.push(task.global);
        }
        if self.pass.size > self.limits().root_size {
            return Err(Stop::TooLarge);
        }
        let global = &mut self.globals[first.global.index()];
        global.supply = supply;
        // The hint was about the code that has just been replaced.
        if global.hints.inline == Inline::Always {
            global.hints.inline = Inline::Auto;
        }
        global.def = match self.codes[code].function {
            Some(original) => {
                function.one_shot = original.one_shot && self.codes[code].binding.is_none();
                Def::Fun(function)
            }
            None => Def::Thunk(function.body),
        };
        if self.pass.promises.is_empty() {
            self.root.written_size += self.pass.size;
        }
        effects::mark_calls(&mut self.globals, first.global, &written);
        self.times.absorb(std::mem::take(&mut self.pass.times));
        Ok(())
    }

    /// Defines a constant closure by its original code.
    fn copy_code(&mut self, global: GlobalId, id: ConstantId, code: CodeId, start: &State) {
        let (kind, fields) = (
            self.constants[id].node.kind,
            self.fields(Value::Constant(id)),
        );
        let mut atoms = Vec::from_iter(fields.iter().map(|&it| self.constant_atom(it)));
        let (def, supply) = if kind == Kind::Partial {
            let params = start.vars();
            atoms.extend(params.iter().copied().map(Atom::Var));
            let call = Call::new(
                self.codes[code].effect().max(Effect::State),
                atoms[0],
                &atoms[1..],
            );
            let mut supply = Supply::default();
            params.iter().for_each(|_| _ = supply.var(Rep::Val));
            let body = Tail::Call(call, Pos::NONE).into();
            (Def::Fun(Function::new(params, body)), supply)
        } else {
            let code = &self.codes[code];
            let mut def = match code.function {
                Some(function) => Def::Fun(Function {
                    one_shot: false,
                    ..function.clone()
                }),
                None => Def::Thunk(code.body.clone()),
            };
            let captured = FxHashMap::from_iter(code.free.iter().copied().zip(atoms));
            def.all_atoms_mut(&mut |atom| {
                *atom = *atom
                    .as_var()
                    .and_then(|it| captured.get(&it))
                    .unwrap_or(atom);
            });
            (def, self.program[code.owner].supply)
        };
        self.note_unspecialised(&def);
        let global = &mut self.globals[global.index()];
        (global.def, global.supply) = (def, supply);
    }

    fn note_unspecialised(&mut self, def: &Def) {
        let positions = def.body().map(crate::code::positions).unwrap_or_default();
        let cause = Cause::new(Why::Budget, positions.first().copied().unwrap_or_default());
        positions
            .into_iter()
            .for_each(|pos| self.times.leave(pos, cause));
    }
}

/// Whether an original global has no code, or code that the optimiser counts on.
fn constant_is_kept(global: &Global, is_repeatable: bool) -> bool {
    let hints = global.hints;
    is_repeatable
        || global.def.body().is_none()
        || hints.dictionary
        || hints.role.is_some()
        || hints.fusible.is_some()
}
