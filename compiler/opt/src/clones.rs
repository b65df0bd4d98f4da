//! Globals that the simplifier makes: specialised functions, static dictionaries and
//! static data. Each is remembered, so equal requests share one.
//!
//! Note [Specialisation ends]
//! Polymorphic recursion asks for ever deeper dictionaries, and untyped code can ask for ever
//! more arguments. Every made global has a *generation*, one more than that of its parts, and
//! generations and arities are bounded. So is the total size of all clones. A request that is
//! refused leaves the call as it was.

use crate::groups::into_bindings;
use crate::unit::Unit;
use crate::world::World;
use lazyvm_fleet::Renamer;
use lazyvm_fleet::{
    Atom, Atoms, Binding, Body, Call, Con, Def, Effect, Function, GlobalId, Hints, Object, Pos,
    Program, Rep, Reps, Stmt, Supply, Tail, Var, Vars,
};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

const MAX_GENERATION: u8 = 10;
const MAX_ARITY: usize = 24;
/// No clone of a function this large can nest too deeply.
const MAX_TEMPLATE_SIZE: u32 = 50_000;

/// What a clone knows of an argument.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Pattern {
    Any,
    Global(GlobalId),
    /// The clone takes what is open in the fields instead.
    Con(Con, Vec<Pattern>),
}

impl Pattern {
    /// Keeps what it has in common with `other`.
    pub fn generalise(&mut self, other: &Pattern) {
        match (&mut *self, other) {
            (Pattern::Con(con, fields), Pattern::Con(same, others)) if con == same => {
                fields
                    .iter_mut()
                    .zip(others)
                    .for_each(|(field, other)| field.generalise(other));
            }
            (pattern, _) if pattern == other => {}
            (pattern, _) => *pattern = Pattern::Any,
        }
    }

    /// Follows globals to their new ids, if they all have one.
    fn renumber(&mut self, ids: &[Option<GlobalId>]) -> Option<()> {
        match self {
            Pattern::Any => {}
            Pattern::Global(id) => *id = ids[id.index()]?,
            Pattern::Con(_, fields) => fields
                .iter_mut()
                .try_for_each(|field| field.renumber(ids))?,
        }
        Some(())
    }
}

pub type Patterns = SmallVec<[Pattern; 6]>;

/// A function applied to at least its parameters.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Key {
    pub function: GlobalId,
    pub args: Patterns,
    /// The effect of applying it to those beyond.
    pub effect: Effect,
}

/// Hands out names that no global of the program has.
pub struct FreshNames(u64);

impl FreshNames {
    pub fn new(program: &Program) -> FreshNames {
        let parts = (program.globals.iter()).flat_map(|global| global.name.split('$').skip(1));
        FreshNames(
            parts
                .filter_map(|part| part.parse::<u32>().ok())
                .max()
                .unwrap_or(0)
                .into(),
        )
    }

    /// Also avoids the names of globals that have yet to be imported.
    pub fn avoid_imports(&mut self) {
        self.0 += u64::from(u32::MAX);
    }

    pub fn after(&mut self, parent: &str) -> String {
        let stem = match parent.rsplit_once('$') {
            Some((stem, number)) if number.parse::<u64>().is_ok() => stem,
            _ => parent,
        };
        self.0 += 1;
        format!("{stem}${}", self.0)
    }
}

/// What lasts from one round to the next.
pub struct Memory {
    pub names: FreshNames,
    clones: FxHashMap<Key, GlobalId>,
    dictionaries: FxHashMap<Key, GlobalId>,
    data: FxHashMap<(Con, Atoms), GlobalId>,
    generations: FxHashMap<GlobalId, u8>,
    /// The globals whose code comes from specialising an interpreter.
    interpreting: FxHashSet<GlobalId>,
    /// The size that further clones may have in all.
    budget: u32,
    /// What `inline` hints may yet add, in all, to globals that have no room left of their own.
    reserve: u32,
    /// The size of the code that further sweeps may write before the simplifier stops copying.
    patience: u64,
}

/// All sweeps together may write this multiple of what clones may add.
const PATIENCE: u64 = 16;

impl Memory {
    pub fn new(program: &Program, budget: u32) -> Memory {
        Memory {
            names: FreshNames::new(program),
            clones: FxHashMap::default(),
            dictionaries: FxHashMap::default(),
            data: FxHashMap::default(),
            generations: FxHashMap::default(),
            interpreting: FxHashSet::default(),
            budget,
            reserve: budget,
            patience: PATIENCE * u64::from(budget),
        }
    }

    /// Takes note of a sweep that wrote code of this size.
    pub fn note_sweep(&mut self, size: u32) {
        self.patience = self.patience.saturating_sub(size.into());
        if self.is_exhausted() {
            (self.budget, self.reserve) = (0, 0);
        }
    }

    pub fn draw_on_reserve(&mut self, size: u32) -> bool {
        let left = self.reserve.checked_sub(size);
        self.reserve = left.unwrap_or(self.reserve);
        left.is_some()
    }

    pub fn is_exhausted(&self) -> bool {
        self.patience == 0
    }

    pub fn is_interpreting(&self, id: GlobalId) -> bool {
        self.interpreting.contains(&id)
    }

    pub fn note_interpreting(&mut self, id: GlobalId) {
        self.interpreting.insert(id);
    }

    pub fn forget_clones(&mut self, forget: impl Fn(GlobalId) -> bool) {
        self.clones.retain(|_, clone| !forget(*clone));
    }

    /// Forgets all that other passes may falsify, by changing what a global expects.
    pub fn forget_all(&mut self, program: &Program) {
        self.names = FreshNames::new(program);
        self.clones.clear();
        self.dictionaries.clear();
        self.data.clear();
    }

    /// Follows the globals to their new ids, and forgets those that have none.
    pub fn renumber(&mut self, ids: &[Option<GlobalId>]) {
        let renumber_key = |(mut key, made): (Key, GlobalId)| {
            key.function = ids[key.function.index()]?;
            for pattern in &mut key.args {
                pattern.renumber(ids)?;
            }
            Some((key, ids[made.index()]?))
        };
        self.clones = self.clones.drain().filter_map(renumber_key).collect();
        self.dictionaries = self.dictionaries.drain().filter_map(renumber_key).collect();
        self.interpreting = self
            .interpreting
            .drain()
            .filter_map(|id| ids[id.index()])
            .collect();
        self.generations = (self.generations.drain())
            .filter_map(|(id, generation)| Some((ids[id.index()]?, generation)))
            .collect();
        self.data.clear();
    }

    /// The generation of what `key` asks for, if there is room for it.
    fn admit(&mut self, key: &Key, size: u32) -> Option<u8> {
        let generation = |id| self.generations.get(&id).copied().unwrap_or(0);
        let parts = key.args.iter().filter_map(|pattern| match pattern {
            Pattern::Global(id) => Some(*id),
            _ => None,
        });
        let oldest = parts
            .map(generation)
            .fold(generation(key.function), u8::max);
        if oldest >= MAX_GENERATION {
            return None;
        }
        self.budget = self.budget.checked_sub(size + 4)?;
        Some(oldest + 1)
    }
}

impl<'a> World<'a> {
    /// The code from which clones of a function are made. Its input has not yet been
    /// arranged for its own arity, so it unravels in one sweep under further arguments.
    pub fn template(&mut self, function: GlobalId) -> Option<&'a Unit> {
        match self.origin(function) {
            Some(_) => self.output(function),
            None => self.input(function),
        }
    }

    /// The clone of `function` for these arguments. It takes those that are not known.
    pub fn specialise(
        &mut self,
        function: GlobalId,
        args: &[Pattern],
        effect: Effect,
    ) -> Option<GlobalId> {
        let mut key = self.compose(function, args, effect);
        let template = self.template(key.function)?;
        let original = template.function()?;
        let arity = original.params.len();
        if key.args.len() <= arity {
            key.args.resize(arity, Pattern::Any);
            key.effect = Effect::Pure;
        } else if original.results[..] != [Rep::Val] {
            return None;
        }
        if let Some(&clone) = self.memory.clones.get(&key) {
            return Some(clone);
        }
        let (stub, supply) = stub(&key, original);
        if stub.params.len() > MAX_ARITY || template.size > MAX_TEMPLATE_SIZE {
            return None;
        }
        let generation = self.memory.admit(&key, template.size)?;
        let mut hints = self.hints(key.function);
        let fusible = hints.twin();
        (hints.role, hints.fusible) = (None, None);
        let clone = self.add(
            key.function,
            Def::Fun(stub),
            supply,
            hints,
            Some(key.clone()),
        );
        self.memory.generations.insert(clone, generation);
        self.memory.clones.insert(key.clone(), clone);
        if let Some(fusible) = fusible.filter(|_| key.args.len() == arity) {
            self.program[clone].hints.fusible = self.specialise(fusible, &key.args, Effect::Pure);
        }
        Some(clone)
    }

    /// States a request in terms of the original, if `function` is itself a clone.
    fn compose(&self, function: GlobalId, args: &[Pattern], effect: Effect) -> Key {
        let flat = |key: &&Key| !key.args.iter().any(|p| matches!(p, Pattern::Con(..)));
        let Some(inner) = self.origin(function).filter(flat) else {
            return Key {
                function,
                args: args.iter().cloned().collect(),
                effect,
            };
        };
        let mut key = inner.clone();
        let mut args = args.iter().cloned();
        for open in key
            .args
            .iter_mut()
            .filter(|pattern| **pattern == Pattern::Any)
        {
            *open = args.next().unwrap_or(Pattern::Any);
        }
        key.args.extend(args);
        key.effect = key.effect.max(effect);
        key
    }

    pub fn is_dictionary(&self, id: GlobalId) -> bool {
        self.hints(id).dictionary && self.signature(id).is_none()
    }

    /// The static dictionary that `function` makes of static ones. No method is
    /// simplified until something selects it.
    pub fn apply_dictionary(&mut self, function: GlobalId, args: &[Pattern]) -> Option<GlobalId> {
        let key = Key {
            function,
            args: args.iter().cloned().collect(),
            effect: Effect::Pure,
        };
        if let Some(&dictionary) = self.memory.dictionaries.get(&key) {
            return Some(dictionary);
        }
        let template = self.input(function)?;
        let original = template
            .function()
            .filter(|f| f.params.len() == args.len())?;
        let generation = self.memory.admit(&key, template.size / 4)?;
        let bound: Vec<(Var, Atom)> = (original.params.iter().zip(args))
            .map(|(&param, pattern)| match pattern {
                Pattern::Global(id) => Some((param, Atom::Global(*id))),
                _ => None,
            })
            .collect::<Option<_>>()?;
        let first = self.program.globals.len();
        let dictionary = match self.hoist(function, &mut original.body.clone(), &bound) {
            Some(Atom::Global(dictionary)) => dictionary,
            _ => {
                let (mut body, mut renamer) = (original.body.clone(), Renamer::default());
                substitute(&mut body, &bound.iter().copied().collect());
                renamer.body(&mut body);
                self.add(
                    function,
                    Def::Thunk(body),
                    renamer.supply,
                    self.hints(function),
                    None,
                )
            }
        };
        for made in first..self.program.globals.len() {
            self.memory
                .generations
                .insert(GlobalId(made as u32), generation);
        }
        self.memory.dictionaries.insert(key, dictionary);
        Some(dictionary)
    }

    /// The global for a constructor whose fields hold no variables.
    pub fn static_data(&mut self, parent: GlobalId, con: Con, fields: Atoms) -> GlobalId {
        let key = (con, fields);
        // Equal constructors of different types print differently.
        if let Some(&id) = self.memory.data.get(&key)
            && matches!(self.def(id), Def::Con(known, _) if known.name == con.name)
        {
            return id;
        }
        let def = Def::Con(con, key.1.clone());
        let id = self.add(parent, def, Supply::default(), Hints::default(), None);
        self.memory.data.insert(key, id);
        id
    }

    /// If `body` only builds objects and returns one value, moves the objects to globals and
    /// yields the value. Its free variables must all be `bound`.
    pub fn hoist(
        &mut self,
        parent: GlobalId,
        body: &mut Body,
        bound: &[(Var, Atom)],
    ) -> Option<Atom> {
        let builds = |stmt: &Stmt| matches!(stmt, Stmt::Alloc(_) | Stmt::Rec(_));
        if !matches!(&body.tail, Tail::Return(atoms) if atoms.len() == 1)
            || !body.stmts.iter().all(builds)
        {
            return None;
        }
        let mut values: FxHashMap<Var, Atom> = bound.iter().copied().collect();
        let mut made = Vec::new();
        for binding in body.stmts.iter().flat_map(Stmt::bindings) {
            let id = self.add(
                parent,
                Def::Extern(None),
                Supply::default(),
                Hints::default(),
                None,
            );
            values.insert(binding.var, Atom::Global(id));
            made.push(id);
        }
        substitute(body, &values);
        let bindings = body.stmts.drain(..).flat_map(into_bindings);
        for (binding, &id) in bindings.zip(&made) {
            let (def, supply) = closed_definition(binding.object);
            self.define(id, def, supply);
        }
        let mut value = None;
        body.tail.atoms(&mut |&atom| value = Some(atom));
        if let Some(Atom::Global(id)) = value.filter(|_| self.hints(parent).dictionary) {
            self.program[id].hints.dictionary = true;
        }
        value
    }
}

/// The top-level form of an object that has no free variables.
pub fn closed_definition(object: Object) -> (Def, Supply) {
    let mut renamer = Renamer::default();
    let def = match object {
        Object::Con(con, fields) => Def::Con(con, fields),
        Object::Fun(mut function) => {
            renamer.function(&mut function);
            function.one_shot = false;
            Def::Fun(*function)
        }
        Object::Thunk(mut thunk) => {
            renamer.body(&mut thunk.body);
            Def::Thunk(thunk.body)
        }
    };
    (def, renamer.supply)
}

fn substitute(body: &mut Body, values: &FxHashMap<Var, Atom>) {
    body.all_atoms_mut(&mut |atom| {
        if let Some(value) = atom.as_var().and_then(|var| values.get(&var)) {
            *atom = *value;
        }
    });
}

/// A clone as it starts out: a call of the original, which its first sweep inlines.
fn stub(key: &Key, original: &Function) -> (Function, Supply) {
    let mut stub = Stub::default();
    let rep = |index: usize| {
        original
            .params
            .get(index)
            .map_or(Rep::Val, |param| param.rep())
    };
    let args = key
        .args
        .iter()
        .enumerate()
        .map(|(index, pattern)| stub.argument(pattern, rep(index)))
        .collect();
    let Stub {
        supply,
        params,
        stmts,
    } = stub;
    let call = Call {
        callee: Atom::Global(key.function),
        args,
        effect: key.effect,
    };
    let function = Function {
        params,
        results: Reps::from_slice(&original.results),
        body: Body {
            stmts,
            tail: Tail::Call(call, Pos::NONE),
        },
        one_shot: false,
    };
    (function, supply)
}

#[derive(Default)]
struct Stub {
    supply: Supply,
    params: Vars,
    stmts: Vec<Stmt>,
}

impl Stub {
    fn argument(&mut self, pattern: &Pattern, rep: Rep) -> Atom {
        match pattern {
            Pattern::Global(id) => Atom::Global(*id),
            Pattern::Any => {
                let param = self.supply.var(rep);
                self.params.push(param);
                param.into()
            }
            Pattern::Con(con, fields) if fields.is_empty() => Atom::Con(*con),
            Pattern::Con(con, fields) => {
                let fields = fields.iter().zip(con.field_reps());
                let object = Object::Con(
                    *con,
                    fields
                        .map(|(field, rep)| self.argument(field, rep))
                        .collect(),
                );
                let var = self.supply.var(Rep::Val);
                self.stmts.push(Stmt::Alloc(Binding {
                    var,
                    object,
                    pos: Pos::NONE,
                }));
                var.into()
            }
        }
    }
}
