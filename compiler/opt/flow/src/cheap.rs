//! What may be run before anyone asks for it: work that is total and bounded,
//! provided that its operands meet some needs.

use lazyvm_fleet::{Atom, Body, Call, Class, Kind, Object, Op, Prim, Stmt, Tail, Var};
use serde::{Deserialize, Serialize};

/// The most that running a thunk early may cost, in units of one simple
/// instruction. Building, entering and updating it costs about twice that.
pub const LIMIT: usize = 20;

/// What an operand has to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Need {
    Evaluated,
    /// An integer of any size.
    Integer,
    /// An integer so small that arithmetic on it takes constant time.
    Small,
    Float,
    /// A divisor, raw or boxed, that can neither fail nor overflow.
    Positive,
}

/// The variables that the statements of a body evaluate, unless it fails.
pub fn evaluated(body: &Body) -> impl Iterator<Item = Var> {
    let stmts = if body.fails() { &[][..] } else { &body.stmts };
    stmts.iter().filter_map(|stmt| match stmt {
        Stmt::Let {
            op: Op::Eval(atom), ..
        } => atom.as_var(),
        _ => None,
    })
}

/// Whether a thunk's body is cheap, apart from its `eval`s and its failing branches.
pub fn is_cheap(body: &Body) -> bool {
    costs_at_most(body, LIMIT, &|_| false)
}

/// As [`is_cheap`], with another limit, and with some tail calls left out.
pub fn costs_at_most(body: &Body, mut limit: usize, excused: &dyn Fn(&Call) -> bool) -> bool {
    // Such a thunk is left only to keep a value. See Note [Memos].
    let holds_memo = body.stmts.is_empty() && matches!(body.tail, Tail::Eval(Atom::Global(_), _));
    !holds_memo && !body.fails() && spend(body, &mut limit, excused).is_some()
}

fn spend(body: &Body, left: &mut usize, excused: &dyn Fn(&Call) -> bool) -> Option<()> {
    if body.fails() {
        return Some(());
    }
    for stmt in &body.stmts {
        let cost = match stmt {
            Stmt::Let { op, .. } => match op {
                Op::Move(_) | Op::Eval(_) => 1,
                Op::Prim(prim, _) => prim_cost(*prim)?,
                Op::Call(_) => return None,
            },
            Stmt::Alloc(binding) => match &binding.object {
                Object::Con(_, args) => 1 + args.len(),
                Object::Fun(_) | Object::Thunk(_) => 6,
            },
            Stmt::Join(_) => 1,
            Stmt::Rec(_) | Stmt::Loop(_) => return None,
        };
        *left = left.checked_sub(cost)?;
        (stmt.joins().iter()).try_for_each(|join| spend(&join.body, left, excused))?;
    }
    let mut cheap = !matches!(&body.tail, Tail::Call(call, _) if !excused(call));
    body.tail.branches(&mut |branch| {
        cheap = cheap && *left > 0;
        *left = left.saturating_sub(1);
        cheap = cheap && spend(branch, left, excused).is_some();
    });
    cheap.then_some(())
}

fn divides(prim: Prim) -> bool {
    use Prim::*;
    matches!(
        prim,
        IntQuot | IntRem | IntDiv | IntMod | WordQuot | WordRem
    ) || matches!(prim, IntegerQuot | IntegerRem | IntegerDiv | IntegerMod)
}

fn prim_cost(prim: Prim) -> Option<usize> {
    use Prim::*;
    match prim {
        AssertEvaluated | IntBox | IntUnbox | FloatUnbox => Some(0),
        _ if divides(prim) => Some(5),
        FloatDiv | FloatSqrt => Some(5),
        FloatBox | IntegerAdd | IntegerSub | IntegerMul | IntegerToFloat => Some(2),
        IntegerEq | IntegerNe | IntegerLt | IntegerLe => Some(1),
        ConTag | ConFromTag | ValueKind => Some(1),
        _ if prim.calls_libm() => None,
        _ => (prim.is_scalar() && prim.class() == Class::Pure).then_some(1),
    }
}

/// What a cheap primitive needs of its operands. Constants that suffice are left out.
pub fn needs(prim: Prim, args: &[Atom]) -> impl Iterator<Item = (Atom, Need)> {
    let kinds = (args.iter().zip(prim.params())).filter_map(move |(&arg, kind)| {
        let need = match kind {
            Kind::I64 | Kind::F64 => return None,
            Kind::Integer if prim == Prim::IntUnbox => Need::Integer,
            Kind::Integer => Need::Small,
            Kind::Float => Need::Float,
            _ => Need::Evaluated,
        };
        Some((arg, need))
    });
    let divisor = divides(prim).then(|| (args[1], Need::Positive));
    kinds
        .chain(divisor)
        .filter(|&(atom, need)| !constant_meets(atom, need))
}

pub fn constant_meets(atom: Atom, need: Need) -> bool {
    match (atom, need) {
        (Atom::Var(_) | Atom::Global(_), _) => false,
        (Atom::Int(n) | Atom::BoxedInt(n), Need::Positive) => n != 0 && n != -1,
        (_, Need::Evaluated) | (Atom::BoxedFloat(_), Need::Float) => true,
        (Atom::BoxedInt(_), Need::Integer | Need::Small) => true,
        _ => false,
    }
}
