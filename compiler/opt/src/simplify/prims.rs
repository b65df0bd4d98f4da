//! Primitives: folds constants, cancels boxing, and reuses earlier results.

use super::env::Value;
use super::facts::{Computed, Fact};
use super::{Simplifier, Site};
use dashu_int::IBig;
use lazyvm_fleet::var_atoms;
use lazyvm_fleet::{
    Atom, Atoms, Class, Con, Def, Effect, Kind, Op, Pass, Pos, Prim, Rep, Stmt, ValueKind, Vars,
    limits,
};

impl Simplifier<'_, '_> {
    pub(super) fn prim(&mut self, prim: Prim, values: &[Value], site: Site) -> Atoms {
        let mut args = Atoms::new();
        for (index, &value) in values.iter().enumerate() {
            let value = match (prim, index) {
                (Prim::Catch | Prim::ThreadFork, 0) => {
                    self.expand_argument(value, 1, Effect::Io, site)
                }
                (Prim::Catch, 1) => self.expand_argument(value, 2, Effect::Io, site),
                _ => value,
            };
            args.push(self.atom(value));
        }
        self.write_prim(prim, args, site.pos)
    }

    pub(super) fn write_prim(&mut self, prim: Prim, args: Atoms, pos: Pos) -> Atoms {
        if matches!(prim, Prim::MemoRead | Prim::MemoWrite) && args[0] == Atom::UNIT {
            return prim.results().iter().map(|_| Atom::UNIT).collect();
        }
        let folded = self
            .unbox(prim, &args)
            .or_else(|| self.fold(prim, &args, pos));
        let key = self.key(prim, &args);
        if let Some(atom) = folded.or_else(|| self.recall(key?)) {
            self.changed = true;
            return [atom].into_iter().collect();
        }
        if prim == Prim::AssertEvaluated && !self.is_first_assertion(args[0]) {
            return Atoms::new();
        }
        if prim == Prim::StateUse && self.is_made_here(args[0]) {
            self.changed = true;
            return Atoms::new();
        }
        for (&arg, &kind) in args.iter().zip(prim.params()) {
            if kind != Kind::Lazy && kind.rep() == Rep::Val {
                self.facts.note_evaluated(arg);
            }
        }
        let mut vars = Vars::new();
        for &kind in prim.results() {
            let var = self.fresh(kind.rep());
            let fact = match (prim, kind) {
                (Prim::IntBox | Prim::FloatBox, _) => Fact::Boxed(args[0]),
                (_, Kind::Lazy | Kind::I64 | Kind::F64) => Fact::Unknown,
                (_, Kind::Bool) if prim.class() <= Class::Costly => Fact::Test,
                _ => Fact::Evaluated,
            };
            self.facts.define(var, fact);
            vars.push(var);
        }
        if let Some(key) = key {
            self.facts.remember(key, vars[0].into());
        }
        if prim == Prim::StateToken {
            self.facts.remember(token_key(vars[0].into()), Atom::UNIT);
        }
        // The same does not hold of integers, where unboxing may drop bits.
        if prim == Prim::FloatUnbox && self.enabled(Pass::Unboxing) {
            self.facts.remember(
                Computed::Prim(Prim::FloatBox, vars[0].into(), Atom::UNIT),
                args[0],
            );
        }
        let results = var_atoms(&vars);
        self.out.push(Stmt::Let {
            vars,
            op: Op::Prim(prim, args),
            pos,
        });
        results
    }

    /// Whether a token stands for effects that are in line already, and so in order.
    fn is_made_here(&mut self, token: Atom) -> bool {
        token.as_var().is_none() || self.facts.recall(token_key(token)).is_some()
    }

    fn is_first_assertion(&mut self, atom: Atom) -> bool {
        let key = Computed::Prim(Prim::AssertEvaluated, atom, Atom::UNIT);
        let first = self.facts.recall(key).is_none();
        self.facts.remember(key, atom);
        first
    }

    /// The key under which the result may be shared. Boxing an integer costs less than keeping
    /// it, and what looks at a thunk may give another answer later.
    fn key(&self, prim: Prim, args: &[Atom]) -> Option<Computed> {
        let shareable = prim.class() <= Class::Raises
            && prim.results().len() == 1
            && prim != Prim::IntBox
            && !prim.params().contains(&Kind::Lazy)
            && self.enabled(Pass::Simplify);
        match *args {
            [a] if shareable => Some(Computed::Prim(prim, a, Atom::UNIT)),
            [a, b] if shareable => Some(Computed::Prim(prim, a, b)),
            _ => None,
        }
    }

    fn recall(&mut self, key: Computed) -> Option<Atom> {
        let earlier = self.facts.recall(key)?;
        let atom = self.resolve(earlier);
        // A comparison is cheaper to repeat than to keep, unless a branch has settled it.
        (!matches!(self.fact(atom), Fact::Test)).then_some(atom)
    }

    fn raw(&mut self, atom: Atom, rep: Rep) -> Option<Atom> {
        match self.fact(atom) {
            Fact::Boxed(raw) if raw.rep() == rep && self.enabled(Pass::Unboxing) => {
                Some(self.resolve(raw))
            }
            _ => None,
        }
    }

    fn unbox(&mut self, prim: Prim, args: &[Atom]) -> Option<Atom> {
        match (prim, args) {
            (Prim::IntBox, &[Atom::Int(value)]) => Some(Atom::BoxedInt(value)),
            (Prim::FloatBox, &[Atom::Float(bits)]) => Some(Atom::BoxedFloat(bits)),
            (Prim::IntUnbox, &[atom]) => (self.raw(atom, Rep::I64)).or_else(|| self.low_bits(atom)),
            (Prim::FloatUnbox, &[atom]) => self.raw(atom, Rep::F64),
            _ => None,
        }
    }

    /// Of a literal that is too large for an atom, as those of a `Word64` may be.
    fn low_bits(&self, atom: Atom) -> Option<Atom> {
        let Atom::Global(global) = atom else {
            return None;
        };
        match self.world.def(global) {
            Def::Integer(n) if self.enabled(Pass::Unboxing) => Some(Atom::Int(
                u64::try_from(n & IBig::from(u64::MAX)).ok()? as i64,
            )),
            _ => None,
        }
    }

    fn fold(&mut self, prim: Prim, args: &[Atom], pos: Pos) -> Option<Atom> {
        if !self.enabled(Pass::Simplify) {
            return None;
        }
        if prim.is_scalar() {
            return fold_scalar(prim, args).or_else(|| identity(prim, args));
        }
        let first = *args.first()?;
        match (prim, self.fact(first)) {
            (Prim::ConTag, Fact::Con(con, _)) => Some(Atom::Int(con.tag.into())),
            (Prim::ConFromTag, _) => match first {
                Atom::Int(tag) => Some(Atom::Con(Con::boxed(tag as u32 & limits::TAG, 0))),
                _ => None,
            },
            (Prim::ValueKind, Fact::Con(..)) => Some(Atom::Int(ValueKind::Con as i64)),
            (Prim::ValueKind, Fact::Boxed(raw)) => Some(Atom::Int(match raw.rep() {
                Rep::I64 => ValueKind::Integer as i64,
                _ => ValueKind::Float as i64,
            })),
            (Prim::ValueKind, _) => {
                (self.literal_bytes(first)).map(|_| Atom::Int(ValueKind::Bytes as i64))
            }
            (Prim::ValuePeek, _) => self.is_evaluated(first).then_some(first),
            (Prim::ValueIsEvaluated, _) => self.is_evaluated(first).then_some(Atom::bool(true)),
            (Prim::ValueIsSmall, Fact::Boxed(raw)) => Some(Atom::bool(raw.rep() == Rep::I64)),
            (Prim::ValueIsFloat, Fact::Boxed(raw)) => Some(Atom::bool(raw.rep() == Rep::F64)),
            (Prim::BytesLength, _) => self
                .literal_bytes(first)
                .map(|bytes| Atom::Int(bytes.len() as i64)),
            _ => self.fold_integer(prim, args, pos),
        }
    }

    fn literal_bytes(&self, atom: Atom) -> Option<&[u8]> {
        let Atom::Global(global) = atom else {
            return None;
        };
        match self.world.def(global) {
            Def::Bytes(bytes) => Some(bytes),
            _ => None,
        }
    }

    /// Does with machine integers what cannot overflow them.
    fn fold_integer(&mut self, prim: Prim, args: &[Atom], pos: Pos) -> Option<Atom> {
        if prim.params().iter().any(|&kind| kind != Kind::Integer) {
            return None;
        }
        let raws: Atoms = args
            .iter()
            .map(|&arg| self.raw(arg, Rep::I64))
            .collect::<Option<_>>()?;
        let safe_divisor =
            matches!(raws[..], [_, Atom::Int(divisor)] if !matches!(divisor, 0 | -1));
        let narrow = match (prim, &raws[..]) {
            (Prim::IntegerAdd, &[Atom::Int(a), Atom::Int(b)]) => {
                return a.checked_add(b).map(Atom::BoxedInt);
            }
            (Prim::IntegerSub, &[Atom::Int(a), Atom::Int(b)]) => {
                return a.checked_sub(b).map(Atom::BoxedInt);
            }
            (Prim::IntegerMul, &[Atom::Int(a), Atom::Int(b)]) => {
                return a.checked_mul(b).map(Atom::BoxedInt);
            }
            (Prim::IntegerEq, _) => Prim::IntEq,
            (Prim::IntegerNe, _) => Prim::IntNe,
            (Prim::IntegerLt, _) => Prim::IntLt,
            (Prim::IntegerLe, _) => Prim::IntLe,
            (Prim::IntegerAnd, _) => Prim::IntAnd,
            (Prim::IntegerOr, _) => Prim::IntOr,
            (Prim::IntegerXor, _) => Prim::IntXor,
            (Prim::IntegerToFloat, _) => Prim::IntToFloat,
            (Prim::IntegerQuot, _) if safe_divisor => Prim::IntQuot,
            (Prim::IntegerDiv, _) if safe_divisor => Prim::IntDiv,
            (Prim::IntegerRem, _) => Prim::IntRem,
            (Prim::IntegerMod, _) => Prim::IntMod,
            _ => return None,
        };
        let result = self.write_prim(narrow, raws, pos);
        Some(match prim.results() {
            [Kind::Integer] => self.write_prim(Prim::IntBox, result, pos)[0],
            _ => result[0],
        })
    }
}

fn token_key(token: Atom) -> Computed {
    Computed::Prim(Prim::StateToken, token, Atom::UNIT)
}

fn fold_scalar(prim: Prim, args: &[Atom]) -> Option<Atom> {
    let mut words = [0; 2];
    for (word, arg) in words.iter_mut().zip(args) {
        *word = match *arg {
            Atom::Int(value) => value as u64,
            Atom::Float(bits) => bits,
            _ => return None,
        };
    }
    let word = prim.apply(words).ok()?;
    Some(match prim.results()[0] {
        Kind::I64 => Atom::Int(word as i64),
        Kind::F64 => Atom::Float(word),
        _ => Atom::bool(word != 0),
    })
}

fn identity(prim: Prim, args: &[Atom]) -> Option<Atom> {
    use Prim::*;
    match (prim, args) {
        (IntAdd | IntSub | IntOr | IntXor | IntShl | IntShr | WordShr, &[a, Atom::Int(0)])
        | (IntAdd | IntOr | IntXor, &[Atom::Int(0), a])
        | (IntMul | IntQuot | IntDiv, &[a, Atom::Int(1)])
        | (IntMul, &[Atom::Int(1), a]) => Some(a),
        (IntMul | IntAnd, [_, Atom::Int(0)] | [Atom::Int(0), _]) => Some(Atom::Int(0)),
        (IntEq | IntLe | IntGe, [a, b]) if a == b => Some(Atom::bool(true)),
        (IntNe | IntLt | IntGt, [a, b]) if a == b => Some(Atom::bool(false)),
        _ => None,
    }
}
