//! Where a cell's code came from. With this, tier 2 can read a closure in the heap, or the
//! arguments of a running loop, as Fleet code and the values of its free variables.

use lazyvm_fleet::{Label, Var};

#[derive(Clone, Debug)]
pub enum Origin {
    /// The machine supplies it, and no Fleet stands behind it.
    Machine,
    /// The body of the global.
    Global,
    Closure(ClosureOrigin),
    /// A partial application. It holds a function and then `held` arguments.
    Partial {
        held: usize,
        missing: usize,
    },
}

/// A function or thunk inside a global.
#[derive(Clone, Debug)]
pub struct ClosureOrigin {
    /// The variable that it is bound to.
    pub var: Var,
    /// In the order of the object's words. None for a wide closure: see Note [Wide closures].
    pub captured: Option<Box<[Variable]>>,
    /// The global's own code builds it, and not that of another closure.
    pub is_outermost: bool,
    /// It is a thunk that is not updated.
    pub is_once: bool,
}

#[derive(Clone, Debug)]
pub struct LoopOrigin {
    pub label: Label,
    /// For each of the block's `live_in`, the variable that it holds, unless it is the machine's own.
    pub live: Box<[Option<Variable>]>,
}

#[derive(Clone, Copy, Debug)]
pub struct Variable {
    pub var: Var,
    /// It is bound to a local function, so that calls of it are known calls.
    pub is_function: bool,
}
