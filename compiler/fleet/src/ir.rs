//! The syntax tree of Fleet.
//!
//! Fleet is strict and in A-normal form: statements run in order, operands are
//! atoms, and nothing is evaluated or delayed unless the code says `eval` or
//! `thunk`. All control flow is in a body's [`Tail`]; code that follows a branch
//! is a join point.
//!
//! Invariants, which the verifier checks:
//! - Within one global, each [`Var`] and [`Label`] is bound once, and its index
//!   is below the global's [`Supply`]. A variable therefore also labels the
//!   originator that it is bound to.
//! - A jump never leaves the function or thunk that declares its join point.
//! - Representations agree wherever a value is passed, stored or returned.
//!
//! Note [Known and unknown calls]
//! A call is *known* when its callee is a global function, or a variable bound
//! by [`Object::Fun`], and it passes exactly that function's parameters. Any
//! other call is *unknown*: it passes one or more `val`s to an evaluated
//! function value, yields one `val`, and follows eval/apply (too few arguments
//! make a partial application; extra ones go to the result). A function whose
//! signature is not [uniform](Signature::is_uniform) may appear only as the
//! callee of known calls.
//!
//! Note [Kinds]
//! A `val` is a thunk or an evaluated integer, float, constructor, function,
//! bytes, array, reference or MVar. Using the wrong kind is a *fault*: the
//! program stops with a message. A thunk's body, and a pure unknown call, must
//! yield an evaluated value. Faults are imprecise: optimised code may skip one,
//! but never adds one to a program that has none, and never corrupts memory.
//!
//! Note [Effects]
//! Calls carry an [`Effect`] and primitives a [`crate::Class`]. Statements with
//! an effect keep their number and order. A pure call, and the body of a thunk,
//! is a scope that no effect leaves: it may hold effects of its own (`runST`),
//! and still be moved, shared or delayed as a whole. A pure statement that may
//! raise or diverge is never dropped, but may be reordered with other pure ones
//! and with `State` effects.
//!
//! Note [Selector thunks]
//! A thunk of the form `thunk { v = eval x; case v { C(.., f, ..) -> eval f } }`,
//! with or without a default, where `f` is a `val` field and `x` its only free
//! variable, is reduced by the collector once `x` is evaluated. Without that, a
//! lazy pattern keeps the whole tuple alive. Passes leave this shape intact.

use crate::{NameId, Names, PassSet, Pos, Positions, Prim};
use dashu_int::IBig;
use smallvec::SmallVec;
use std::sync::Arc;

/// Bounds that the verifier enforces.
pub mod limits {
    /// Parameters of a function, and arguments of a call. Join points have no bound.
    pub const ARITY: usize = 250;
    pub const RESULTS: usize = 8;
    pub const TAG: u32 = (1 << 24) - 1;
    /// The largest tag of a constructor with fields.
    pub const TAG_WITH_FIELDS: u32 = 8191;
    pub const VAL_FIELDS: usize = 2047;
    /// `i64` and `f64` fields together.
    pub const RAW_FIELDS: usize = 31;
    /// Bodies inside bodies.
    pub const NESTING: usize = 200_000;
    pub const GLOBALS: usize = 1 << 22;
    /// Variables, and also join points, that one global binds.
    pub const BINDERS: usize = 1 << 24;
    /// The size of a file of text or of bytecode.
    pub const FILE_BYTES: usize = lazyvm_decode::MAX_SOURCE_BYTES;
    /// Positions in a chain of `inlined_at` links.
    pub const INLINING_CHAIN: usize = 64;
}

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub globals: Vec<Global>,
    /// A function of one ignored parameter, which is called with effect `Io`.
    pub entry: Option<GlobalId>,
    pub names: Names,
    pub positions: Positions,
    /// The passes that have rewritten this program.
    pub passes: PassSet,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct GlobalId(pub u32);

#[derive(Clone, Debug)]
pub struct Global {
    /// Unique in its program.
    pub name: Arc<str>,
    pub def: Def,
    /// Code outside the program may use it, so it keeps its id's meaning and its
    /// signature, may be given anything, and all that it yields escapes.
    pub exported: bool,
    pub hints: Hints,
    pub supply: Supply,
}

#[derive(Clone, Debug)]
pub enum Def {
    /// Defined elsewhere. With a signature it is known to be a function;
    /// without one it may be anything, a thunk included.
    Extern(Option<Signature>),
    Fun(Function),
    /// A top-level constant, evaluated at most once in each instance.
    Thunk(Body),
    /// A constructor with at least one field. The atoms hold no variables.
    Con(Con, Atoms),
    /// Immutable bytes.
    Bytes(Arc<[u8]>),
    /// An integer too large for [`Atom::BoxedInt`].
    Integer(IBig),
}

/// Advice to the optimiser. A wrong hint can give a wrong result but no unsafety.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Hints {
    pub inline: Inline,
    /// A class dictionary, or a function that makes one from others: total, and
    /// cheap enough to share or to repeat.
    pub dictionary: bool,
    pub cost: Cost,
    pub yields: Yields,
    pub role: Option<Role>,
    /// An equal function written with [`Role::Build`] and [`Role::Foldr`].
    pub fusible: Option<GlobalId>,
}

impl Hints {
    /// The equal function that list fusion uses.
    pub fn twin(self) -> Option<GlobalId> {
        self.fusible.filter(|_| self.role != Some(Role::Phased))
    }

    /// The table of its rewrite rules.
    pub fn rules(self) -> Option<GlobalId> {
        self.fusible.filter(|_| self.role == Some(Role::Phased))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Inline {
    #[default]
    Auto,
    Always,
    Never,
    /// As `Auto`, for a function that takes dictionaries. Another module may copy it for its own.
    Overloaded,
}

/// Whether calls of a function are worth sharing. One whose cost is known hides no I/O.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Cost {
    #[default]
    Unknown,
    /// It takes bounded time, or never returns.
    Cheap,
    /// It may take long, and yields data.
    Costly,
}

/// What sort of lazy structure a function yields. It only guides how such values are shared.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Yields {
    #[default]
    Other,
    /// A list or a tree, which may be as large as one that it is given.
    List,
    /// A list that never ends, or is very long.
    Endless,
    /// Any other structure that grows as it is read, such as a game tree.
    Tree,
}

/// Globals whose laws the optimiser or the machine uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// `build g = g cons nil`.
    Build,
    /// `foldr k z list`, so that `foldr k z (build g) = g k z`.
    Foldr,
    /// The identity on functions, promising that its result is called at most once.
    OneShot,
    /// Rewrite rules mention it, so it stays a call until they have been applied. Its `fusible` hint
    /// is the table of those that start with it.
    Phased,
    /// Such a table, or one side of a rule. It is never simplified.
    Rules,
    /// A constant that only saves work. The collector may drop its value while code can
    /// still reach it, and it is then evaluated again.
    Memo,
    /// A function whose body `code.compile` may copy, with its first parameters filled in.
    Template,
    /// A function whose every call must do its own work, even work that is constant.
    Unshared,
}

/// How a variable, field, parameter or result is held.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Rep {
    Val,
    I64,
    F64,
}

/// A variable. It carries its representation, so no table of variables is needed.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(u32);

/// The name of a join point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Label(pub u32);

/// How many variable and label indices a global has handed out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Supply {
    pub vars: u32,
    pub labels: u32,
}

/// A constructor. Two are equal when their tags and field counts are, whatever
/// their names. Fields are ordered: `val`s, then `i64`s, then `f64`s.
#[derive(Clone, Copy, Debug, Eq)]
pub struct Con {
    pub tag: u32,
    pub vals: u16,
    pub ints: u8,
    pub floats: u8,
    pub name: NameId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Atom {
    Var(Var),
    Global(GlobalId),
    /// An `i64`.
    Int(i64),
    /// An `f64`, as its bits.
    Float(u64),
    /// A `val`: the integer.
    BoxedInt(i64),
    /// A `val`: the float with these bits.
    BoxedFloat(u64),
    /// A `val`: a constructor without fields.
    Con(Con),
}

pub type Atoms = SmallVec<[Atom; 2]>;
pub type Vars = SmallVec<[Var; 4]>;
pub type Reps = SmallVec<[Rep; 16]>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Signature {
    pub params: Reps,
    pub results: Reps,
}

#[derive(Clone, Debug)]
pub struct Function {
    /// May be empty, which makes the signature non-uniform.
    pub params: Vars,
    pub results: Reps,
    pub body: Body,
    /// A hint that each closure is called at most once, so work may move into it.
    pub one_shot: bool,
}

#[derive(Clone, Debug)]
pub struct Thunk {
    pub body: Body,
    /// It is evaluated at most once, so it is not updated. If that is untrue the
    /// second evaluation meets a blackhole.
    pub once: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Body {
    pub stmts: Vec<Stmt>,
    pub tail: Tail,
}

/// What a statement binds is in scope in the rest of its body.
#[derive(Clone, Debug)]
pub enum Stmt {
    /// Binds one variable for each result of `op`.
    Let { vars: Vars, op: Op, pos: Pos },
    /// Builds an object that does not mention itself.
    Alloc(Binding),
    /// Builds objects that may mention each other.
    Rec(Vec<Binding>),
    /// Declares a join point that does not jump to itself.
    Join(Join),
    /// Declares join points that may jump to each other.
    Loop(Vec<Join>),
}

#[derive(Clone, Debug)]
pub enum Op {
    Move(Atom),
    Eval(Atom),
    Call(Call),
    Prim(Prim, Atoms),
}

/// See Note [Known and unknown calls].
#[derive(Clone, Debug)]
pub struct Call {
    pub callee: Atom,
    pub args: Atoms,
    pub effect: Effect,
}

/// The most that a call may do. See Note [Effects].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Effect {
    Pure,
    /// Uses mutable objects.
    State,
    /// Can be seen from outside: a barrier to strictness.
    Io,
}

#[derive(Clone, Debug)]
pub struct Binding {
    pub var: Var,
    pub object: Object,
    pub pos: Pos,
}

/// Closures capture their free variables, of any representation, implicitly.
#[derive(Clone, Debug)]
pub enum Object {
    /// Has at least one field.
    Con(Con, Atoms),
    Fun(Box<Function>),
    Thunk(Box<Thunk>),
}

/// Code that is jumped to. Its result is that of the enclosing function or thunk.
#[derive(Clone, Debug)]
pub struct Join {
    pub label: Label,
    pub params: Vars,
    pub body: Body,
}

#[derive(Clone, Debug, Default)]
pub enum Tail {
    Return(Atoms),
    /// Evaluates, and returns the value.
    Eval(Atom, Pos),
    /// A proper tail call. Its results are exactly those of the caller.
    Call(Call, Pos),
    Jump(Label, Atoms),
    Case(Box<Case>),
    Switch(Box<Switch>),
    /// Raises any `val`: imprecisely if the effect is `Pure`, in order if `Io`.
    Raise(Atom, Effect, Pos),
    /// A fault. It follows a call that does not return.
    #[default]
    Unreachable,
}

/// Branches on an evaluated `val`.
#[derive(Clone, Debug)]
pub struct Case {
    pub value: Atom,
    /// For distinct constructors.
    pub alts: Vec<Alt>,
    /// Taken by any other evaluated value. Without it, such a value is a fault.
    pub default: Option<Body>,
    pub pos: Pos,
}

#[derive(Clone, Debug)]
pub struct Alt {
    pub con: Con,
    /// One for each field. Unused ones cost nothing.
    pub fields: Vars,
    pub body: Body,
}

/// Branches on an `i64`.
#[derive(Clone, Debug)]
pub struct Switch {
    pub value: Atom,
    /// For distinct numbers.
    pub arms: Vec<(i64, Body)>,
    pub default: Body,
}

impl Program {
    pub fn add(&mut self, global: Global) -> GlobalId {
        self.globals.push(global);
        GlobalId(self.globals.len() as u32 - 1)
    }

    /// Takes time in proportion to the number of globals.
    pub fn find(&self, name: &str) -> Option<GlobalId> {
        self.ids().find(|&id| &*self[id].name == name)
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = GlobalId> + use<> {
        (0..self.globals.len() as u32).map(GlobalId)
    }
}

impl std::ops::Index<GlobalId> for Program {
    type Output = Global;

    fn index(&self, id: GlobalId) -> &Global {
        &self.globals[id.index()]
    }
}

impl std::ops::IndexMut<GlobalId> for Program {
    fn index_mut(&mut self, id: GlobalId) -> &mut Global {
        &mut self.globals[id.index()]
    }
}

impl GlobalId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Global {
    pub fn new(name: impl Into<Arc<str>>, def: Def, supply: Supply) -> Global {
        Global {
            name: name.into(),
            def,
            exported: false,
            hints: Hints::default(),
            supply,
        }
    }
}

impl Def {
    /// The signature, if this is known to be a function.
    pub fn signature(&self) -> Option<Signature> {
        match self {
            Def::Fun(function) => Some(function.signature()),
            Def::Extern(signature) => signature.clone(),
            _ => None,
        }
    }

    /// The number of parameters, if this is known to be a function.
    pub fn arity(&self) -> Option<usize> {
        match self {
            Def::Fun(function) => Some(function.params.len()),
            Def::Extern(signature) => signature.as_ref().map(|s| s.params.len()),
            _ => None,
        }
    }

    pub fn may_be_thunk(&self) -> bool {
        matches!(self, Def::Thunk(_) | Def::Extern(None))
    }

    pub fn body(&self) -> Option<&Body> {
        match self {
            Def::Fun(Function { body, .. }) | Def::Thunk(body) => Some(body),
            _ => None,
        }
    }

    pub fn body_mut(&mut self) -> Option<&mut Body> {
        match self {
            Def::Fun(Function { body, .. }) | Def::Thunk(body) => Some(body),
            _ => None,
        }
    }
}

impl std::fmt::Display for Rep {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(["val", "int", "float"][*self as usize])
    }
}

impl Var {
    pub const fn new(index: u32, rep: Rep) -> Var {
        Var(index << 2 | rep as u32)
    }

    /// Unique within a global, whatever the representation.
    pub fn index(self) -> usize {
        (self.0 >> 2) as usize
    }

    pub fn rep(self) -> Rep {
        match self.0 & 3 {
            0 => Rep::Val,
            1 => Rep::I64,
            _ => Rep::F64,
        }
    }
}

impl std::fmt::Debug for Var {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(
            f,
            "{}{}",
            ["v", "i", "f"][self.rep() as usize],
            self.index()
        )
    }
}

impl Label {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Supply {
    pub fn var(&mut self, rep: Rep) -> Var {
        self.vars += 1;
        Var::new(self.vars - 1, rep)
    }

    pub fn label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels - 1)
    }
}

impl Con {
    /// Also the unit value, the empty list, and the argument that an action ignores.
    pub const FALSE: Con = Con::boxed(0, 0);
    pub const TRUE: Con = Con::boxed(1, 0);

    /// A nameless constructor whose fields are all `val`s.
    pub const fn boxed(tag: u32, vals: u16) -> Con {
        Con {
            tag,
            vals,
            ints: 0,
            floats: 0,
            name: NameId(0),
        }
    }

    pub fn field_count(self) -> usize {
        usize::from(self.vals) + usize::from(self.ints) + usize::from(self.floats)
    }

    pub fn field_reps(self) -> impl Iterator<Item = Rep> {
        std::iter::repeat_n(Rep::Val, self.vals.into())
            .chain(std::iter::repeat_n(Rep::I64, self.ints.into()))
            .chain(std::iter::repeat_n(Rep::F64, self.floats.into()))
    }

    fn identity(self) -> (u32, u16, u8, u8) {
        (self.tag, self.vals, self.ints, self.floats)
    }
}

impl PartialEq for Con {
    fn eq(&self, other: &Con) -> bool {
        self.identity() == other.identity()
    }
}

impl std::hash::Hash for Con {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

impl Atom {
    pub const UNIT: Atom = Atom::Con(Con::FALSE);

    pub fn bool(truth: bool) -> Atom {
        Atom::Con(if truth { Con::TRUE } else { Con::FALSE })
    }

    pub fn rep(self) -> Rep {
        match self {
            Atom::Var(var) => var.rep(),
            Atom::Int(_) => Rep::I64,
            Atom::Float(_) => Rep::F64,
            _ => Rep::Val,
        }
    }

    pub fn as_var(self) -> Option<Var> {
        match self {
            Atom::Var(var) => Some(var),
            _ => None,
        }
    }
}

impl From<Var> for Atom {
    fn from(var: Var) -> Atom {
        Atom::Var(var)
    }
}

impl Signature {
    /// One or more `val` parameters and one `val` result: callable as a value.
    pub fn is_uniform(&self) -> bool {
        !self.params.is_empty()
            && self.params.iter().all(|&rep| rep == Rep::Val)
            && self.results[..] == [Rep::Val]
    }
}

impl Function {
    /// A function with one `val` result.
    pub fn new(params: Vars, body: Body) -> Function {
        Function {
            params,
            results: Reps::from_slice(&[Rep::Val]),
            body,
            one_shot: false,
        }
    }

    pub fn signature(&self) -> Signature {
        Signature {
            params: self.params.iter().map(|var| var.rep()).collect(),
            results: self.results.clone(),
        }
    }
}

impl Tail {
    /// Branches on a truth value.
    pub fn branch(value: Atom, yes: Body, no: Body, pos: Pos) -> Tail {
        let alts = [(Con::TRUE, yes), (Con::FALSE, no)].map(|(con, body)| Alt {
            con,
            fields: Vars::new(),
            body,
        });
        Tail::Case(Box::new(Case {
            value,
            alts: alts.into(),
            default: None,
            pos,
        }))
    }
}

impl From<Tail> for Body {
    fn from(tail: Tail) -> Body {
        Body {
            stmts: Vec::new(),
            tail,
        }
    }
}

impl Body {
    /// If a thunk with this body is a selector: the variable that it selects from,
    /// the constructor, and the index of the field. See Note [Selector thunks].
    pub fn as_selector(&self) -> Option<(Var, Con, usize)> {
        let [Stmt::Let { vars, op, .. }] = &self.stmts[..] else {
            return None;
        };
        let (Op::Eval(Atom::Var(source)), Tail::Case(case)) = (op, &self.tail) else {
            return None;
        };
        let [alt] = &case.alts[..] else { return None };
        let Tail::Eval(Atom::Var(field), _) = alt.body.tail else {
            return None;
        };
        let index = alt.fields.iter().position(|&var| var == field)?;
        (case.value == Atom::Var(vars[0]) && alt.body.stmts.is_empty())
            .then_some((*source, alt.con, index))
    }
}

impl Stmt {
    /// Binds the one result of `op`.
    pub fn bind(var: Var, op: Op, pos: Pos) -> Stmt {
        Stmt::Let {
            vars: Vars::from_slice(&[var]),
            op,
            pos,
        }
    }

    /// The objects that this statement builds.
    pub fn bindings(&self) -> &[Binding] {
        match self {
            Stmt::Alloc(binding) => std::slice::from_ref(binding),
            Stmt::Rec(bindings) => bindings,
            _ => &[],
        }
    }

    pub fn bindings_mut(&mut self) -> &mut [Binding] {
        match self {
            Stmt::Alloc(binding) => std::slice::from_mut(binding),
            Stmt::Rec(bindings) => bindings,
            _ => &mut [],
        }
    }

    /// The join points that this statement declares.
    pub fn joins(&self) -> &[Join] {
        match self {
            Stmt::Join(join) => std::slice::from_ref(join),
            Stmt::Loop(joins) => joins,
            _ => &[],
        }
    }

    pub fn joins_mut(&mut self) -> &mut [Join] {
        match self {
            Stmt::Join(join) => std::slice::from_mut(join),
            Stmt::Loop(joins) => joins,
            _ => &mut [],
        }
    }
}

impl Object {
    pub fn body(&self) -> Option<&Body> {
        match self {
            Object::Con(..) => None,
            Object::Fun(function) => Some(&function.body),
            Object::Thunk(thunk) => Some(&thunk.body),
        }
    }

    pub fn body_mut(&mut self) -> Option<&mut Body> {
        match self {
            Object::Con(..) => None,
            Object::Fun(function) => Some(&mut function.body),
            Object::Thunk(thunk) => Some(&mut thunk.body),
        }
    }
}
