//! Builds Fleet from Rust, for the front end of another lazy language.
//!
//! A front end walks its syntax tree, and for each expression calls methods of a [`Builder`] that
//! append code and yield an [`Atom`], which names the result. Code runs in the order in which it was
//! appended, except inside a [`Builder::thunk`] or a [`Builder::function`].
//!
//! There is only one sort of atom: a value of any kind, which may be a thunk. The builder adds each
//! `eval`, box and unbox that an operation needs, joins branches up again, and turns a final call
//! into a tail call. The optimiser removes what was not needed. No method fails or panics: the first
//! mistake is reported by [`Engine::compile_built`](crate::Engine::compile_built).

mod block;
mod control;
mod operations;

use crate::{Error, Result};
use block::{Block, Definition, Item};
use lazyvm_fleet::{
    self as ir, Def, Global, GlobalId, Pos, Position, Program, Signature, Supply, limits,
};
use rustc_hash::FxHashMap;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A constant, a global, or the result of some code. A result is in scope from where it is made to
/// the end of the enclosing closure of the builder's, and closures of the guest capture it.
#[derive(Clone, Copy, Debug)]
pub struct Atom {
    ir: ir::Atom,
    /// The builder of a global, the definition of a variable, or 0.
    owner: u64,
    is_evaluated: bool,
}

impl Atom {
    /// Also the unit value, and the empty list.
    pub const FALSE: Atom = Atom::nullary(0);
    /// What comparisons yield besides [`Atom::FALSE`].
    pub const TRUE: Atom = Atom::nullary(1);

    const fn constant(ir: ir::Atom) -> Atom {
        Atom {
            ir,
            owner: 0,
            is_evaluated: true,
        }
    }

    /// An integer.
    pub const fn int(n: i64) -> Atom {
        Atom::constant(ir::Atom::BoxedInt(n))
    }

    /// A float.
    pub const fn float(x: f64) -> Atom {
        Atom::constant(ir::Atom::BoxedFloat(x.to_bits()))
    }

    /// The constructor of this tag that has no fields.
    pub const fn nullary(tag: u32) -> Atom {
        Atom::constant(ir::Atom::Con(ir::Con::boxed(tag, 0)))
    }
}

/// A Fleet program that is being built.
pub struct Builder {
    id: u64,
    program: Program,
    /// For each global that has been declared, its number of parameters and its code.
    declared: FxHashMap<GlobalId, (usize, Option<Definition>)>,
    literals: FxHashMap<Vec<u8>, Atom>,
    pos: Pos,
    /// The definition that is open, with its variables and its innermost code.
    owner: u64,
    supply: Supply,
    items: Vec<Item>,
    mistake: Option<String>,
}

fn new_owner() -> u64 {
    static COUNT: AtomicU64 = AtomicU64::new(1);
    COUNT.fetch_add(1, Relaxed)
}

impl Default for Builder {
    fn default() -> Builder {
        Builder::new()
    }
}

/// Globals. These methods may be called at any time, even in the middle of a definition.
impl Builder {
    /// An empty program.
    pub fn new() -> Builder {
        Builder {
            id: new_owner(),
            program: Program::default(),
            declared: FxHashMap::default(),
            literals: FxHashMap::default(),
            pos: Pos::NONE,
            owner: 0,
            supply: Supply::default(),
            items: Vec::new(),
            mistake: None,
        }
    }

    /// A global function, or with no parameters, a constant that is computed when first needed.
    /// It can be used at once, and must be [defined](Builder::define). Names must differ.
    pub fn declare(&mut self, name: &str, parameters: usize) -> Atom {
        let id = self.add(name, Def::Extern(None));
        self.declared.insert(id, (parameters, None));
        self.global(id, parameters > 0)
    }

    /// Gives a global its code. `build` is given the parameters, and yields the result.
    pub fn define(&mut self, global: Atom, build: impl FnOnce(&mut Builder, &[Atom]) -> Atom) {
        let Some((id, &(count, None))) = self
            .id_of(global)
            .and_then(|id| Some((id, self.declared.get(&id)?)))
        else {
            self.fail("only a global that has been declared, and not yet defined, can be defined");
            return;
        };
        let outer = (self.owner, std::mem::take(&mut self.supply));
        self.owner = new_owner();
        let (params, block) = self.block(count, build);
        let supply = std::mem::replace(&mut self.supply, outer.1);
        self.owner = outer.0;
        self.declared.insert(
            id,
            (
                count,
                Some(Definition {
                    params,
                    block,
                    supply,
                }),
            ),
        );
    }

    /// A function that each instance is [given](crate::InstanceBuilder::function) under this name.
    pub fn import(&mut self, name: &str, parameters: usize) -> Atom {
        let signature = Signature::uniform(parameters.min(limits::ARITY + 1));
        let id = self.add(name, Def::Extern(Some(signature)));
        self.global(id, true)
    }

    /// Lets the host use a global by its name.
    pub fn export(&mut self, global: Atom) {
        match self
            .id_of(global)
            .filter(|id| self.declared.contains_key(id))
        {
            Some(id) => self.program[id].exported = true,
            None => _ = self.fail("only a global that has been declared can be exported"),
        }
    }

    /// Makes a global where [`Instance::run`](crate::Instance::run) and `lazyvm run` start. It takes
    /// one argument, and ignores it.
    pub fn set_entry(&mut self, global: Atom) {
        self.program.entry = self.id_of(global);
        if self
            .program
            .entry
            .and_then(|id| self.declared.get(&id))
            .is_none_or(|it| it.0 != 1)
        {
            self.fail("the entry must be a global with one parameter");
        }
    }

    /// Asks for a global function to be copied into its callers, whatever its size.
    pub fn always_inline(&mut self, global: Atom) {
        match self.id_of(global) {
            Some(id) => self.program[id].hints.inline = ir::Inline::Always,
            None => _ = self.fail("only a global can be inlined"),
        }
    }

    /// Immutable bytes.
    pub fn bytes(&mut self, bytes: &[u8]) -> Atom {
        if let Some(&atom) = self.literals.get(bytes) {
            return atom;
        }
        let atom = self.literal(Def::Bytes(bytes.into()));
        self.literals.insert(bytes.into(), atom);
        atom
    }

    /// An integer of any size.
    pub fn integer(&mut self, n: &crate::Integer) -> Atom {
        match i64::try_from(&n.0) {
            Ok(n) => Atom::int(n),
            Err(_) => self.literal(Def::Integer(n.0.clone())),
        }
    }

    /// Sets the source position of what is built from now on, until the enclosing closure ends.
    /// Faults and mistakes are reported there.
    pub fn at(&mut self, file: &str, line: u32, column: u32) {
        self.pos = self.program.positions.intern(Position {
            file: self.program.names.intern(file),
            line,
            column,
            inlined_at: Pos::NONE,
        });
    }

    /// The current position, as `FILE:LINE:COLUMN`, for the front end's own run-time messages.
    pub fn position(&self) -> Option<String> {
        let Position {
            file, line, column, ..
        } = self.program.positions.get(self.pos)?;
        Some(format!("{}:{line}:{column}", self.program.names.get(file)?))
    }

    /// Makes the program fail to compile, with this message at the current position, unless it has
    /// failed before. The atom can stand for whatever could not be built.
    pub fn fail(&mut self, message: &str) -> Atom {
        let place = self.position().map_or(String::new(), |place| place + ": ");
        self.mistake.get_or_insert(place + message);
        Atom::FALSE
    }
}

impl Builder {
    /// Use it under `with_deep_stack`.
    pub(crate) fn finish(mut self) -> Result<Program> {
        if let Some(mistake) = self.mistake {
            return Err(Error::Compile(mistake));
        }
        for id in self.program.ids() {
            let global = &mut self.program[id];
            match self.declared.remove(&id) {
                Some((_, Some(definition))) => (global.def, global.supply) = definition.finish(),
                Some(_) => {
                    return Err(Error::compile(format!(
                        "`{}` is declared, but not defined",
                        global.name
                    )));
                }
                None => {}
            }
        }
        lazyvm_fleet::verify(&self.program).map_err(Error::compile)?;
        Ok(self.program)
    }

    fn add(&mut self, name: &str, def: Def) -> GlobalId {
        self.program.add(Global::new(name, def, Supply::default()))
    }

    fn literal(&mut self, def: Def) -> Atom {
        let id = self.add(&format!("$literal${}", self.program.globals.len()), def);
        self.global(id, true)
    }

    fn global(&self, id: GlobalId, is_evaluated: bool) -> Atom {
        Atom {
            ir: id.into(),
            owner: self.id,
            is_evaluated,
        }
    }

    fn id_of(&self, atom: Atom) -> Option<GlobalId> {
        match atom.ir {
            ir::Atom::Global(id) if atom.owner == self.id => Some(id),
            _ => None,
        }
    }

    fn local(&self, var: ir::Var, is_evaluated: bool) -> Atom {
        Atom {
            ir: var.into(),
            owner: self.owner,
            is_evaluated,
        }
    }

    /// The verifier finds what else can be out of scope.
    fn operand(&mut self, atom: Atom) -> ir::Atom {
        match [0, self.id, self.owner].contains(&atom.owner) {
            true => atom.ir,
            false => {
                self.fail("an atom is used outside the global or the builder that made it")
                    .ir
            }
        }
    }

    fn push(&mut self, item: Item) {
        match self.owner {
            0 => _ = self.fail("code can be built only inside `define`"),
            _ => self.items.push(item),
        }
    }

    /// Builds nested code that binds this many variables.
    fn block(
        &mut self,
        count: usize,
        build: impl FnOnce(&mut Builder, &[Atom]) -> Atom,
    ) -> (ir::Vars, Block) {
        if count > limits::VAL_FIELDS {
            self.fail("there are more parameters or fields than Fleet allows");
        }
        let vars: ir::Vars = (0..count).map(|_| self.supply.var(ir::Rep::Val)).collect();
        let atoms = Vec::from_iter(vars.iter().map(|&var| self.local(var, false)));
        let (outer, pos) = (std::mem::take(&mut self.items), self.pos);
        let result = build(self, &atoms);
        let block = Block {
            result: self.operand(result),
            is_evaluated: result.is_evaluated,
            items: std::mem::replace(&mut self.items, outer),
            pos: std::mem::replace(&mut self.pos, pos),
        };
        (vars, block)
    }
}
