//! Loops. Their parameters are chosen once the entries are known: one that never changes goes,
//! and one that is always the same constructor is passed as its fields.

use super::env::{FrameId, Value};
use super::facts::Fact;
use super::joins::{Columns, JoinId, JoinPoint, Jump, Mode};
use super::{Code, ContId, Declared, Simplifier, Step};
use crate::unit::{Count, Uses};
use lazyvm_fleet::var_atoms;
use lazyvm_fleet::{Alt, Atom, Atoms, Case, Con, Join, Label, Pass, Pos, Stmt, Tail, Var, Vars};
use smallvec::SmallVec;

/// How a loop takes one of its parameters.
#[derive(Clone, Copy)]
pub(super) enum Passing {
    Not,
    Whole,
    Fields(Con),
}

/// An old parameter of a loop, with its value, or else its constructor and fields.
type Rebinding = (Var, Option<Con>, Atoms);

impl<'w> Simplifier<'w, '_> {
    /// If `code` ends by entering a loop, builds the arguments that will never change. Built at the
    /// jump, they would be out of the loop's sight.
    pub(super) fn build_invariants(&mut self, joins: &[Join], code: Code<'w>) {
        let ([join], Tail::Jump(label, args)) = (joins, code.tail) else {
            return;
        };
        for (&param, &arg) in join
            .params
            .iter()
            .zip(args)
            .filter(|_| join.label == *label)
        {
            let (occurrence, value) = (
                self.occurrence(code.frame, param),
                self.lookup(code.frame, arg),
            );
            if let (Atom::Var(var), Some(_)) = (arg, self.delayed(value))
                && !occurrence.is_dead()
                && !occurrence.has(Uses::VARIES)
                && self.occurrence(code.frame, var).count == Count::Once
            {
                let atom = self.pin(value);
                self.set(code.frame, var, Value::Atom(atom));
            }
        }
    }

    /// Declares a loop of the code being read, and yields the continuation for its scope.
    pub(super) fn declare_loop(
        &mut self,
        joins: &'w [Join],
        frame: FrameId,
        cont: ContId,
    ) -> ContId {
        let cont = self.make_shareable(cont);
        let mut ids = Vec::new();
        for join in joins {
            let mode = Mode::Loop {
                label: self.supply.label(),
                alone: joins.len() == 1,
            };
            let id = self.add_join(
                &join.params,
                Vars::new(),
                Code::new(&join.body, frame),
                cont,
                mode,
            );
            self.set_join(frame, join.label, id);
            ids.push(id);
        }
        self.open_scope(Declared::Loop(ids));
        cont
    }

    pub(super) fn close_loop(&mut self, ids: &[JoinId]) -> Stmt {
        if ids.iter().all(|id| self.joins[id.index()].jumps.is_empty()) {
            return Stmt::Loop(Vec::new());
        }

        let heads: Vec<_> = ids.iter().map(|&id| self.enter_loop(id)).collect();
        let mut joins = Vec::new();
        for (&id, (label, params, bound)) in ids.iter().zip(heads) {
            let JoinPoint { code, cont, .. } = self.joins[id.index()];
            let body = self.block(|this| {
                for (var, con, atoms) in bound {
                    let site = this.site(code.frame, Pos::NONE);
                    let atom = con
                        .map_or_else(|| atoms[0], |con| this.construct(con, atoms.clone(), site));
                    this.set(code.frame, var, Value::Atom(atom));
                }
                Step::Run(code, cont)
            });
            joins.push(Join {
                label,
                params,
                body,
            });
        }
        match joins.pop_if(|_| matches!(ids, [only] if !self.joins[only.index()].goes_round)) {
            Some(join) => {
                self.changed = true;
                Stmt::Join(join)
            }
            None => Stmt::Loop(joins),
        }
    }

    /// Chooses the parameters of a loop from its entries and from what analysis saw of its back
    /// edges. Yields them, and what becomes of the old ones.
    fn enter_loop(&mut self, id: JoinId) -> (Label, Vars, Vec<Rebinding>) {
        let jumps = std::mem::take(&mut self.joins[id.index()].jumps);
        let JoinPoint {
            params,
            code,
            watermark,
            mode: Mode::Loop { label, alone },
            ..
        } = self.joins[id.index()]
        else {
            unreachable!("a loop is entered once");
        };
        let unit = self.frame(code.frame).unit;
        let alone = alone && self.enabled(Pass::Simplify);
        let mut columns = Columns {
            watermark,
            params: Vars::new(),
            args: Vec::new(),
        };
        let (mut passing, mut bound) = (Vec::new(), Vec::new());
        for (index, &param) in params.iter().enumerate() {
            let occurrence = unit.occurrence(param);
            let atoms: Vec<Atom> = jumps
                .iter()
                .map(|&jump| self.jumps[jump].args[index])
                .collect();
            let facts: Vec<Fact> = jumps
                .iter()
                .map(|&jump| self.jumps[jump].facts[index])
                .collect();
            let constant = (alone && !occurrence.has(Uses::VARIES))
                .then(|| columns.in_scope(&atoms))
                .flatten();
            let constant = constant
                .filter(|&atom| !occurrence.has(Uses::PASSED_EVALUATED) || self.is_evaluated(atom));
            let reboxed = occurrence.has(Uses::ESCAPES) && occurrence.has(Uses::PASSED_ON);
            let shape = unit
                .loop_shapes
                .get(&param)
                .filter(|_| alone && occurrence.has(Uses::CASED) && !reboxed);
            let fields = shape.and_then(|&con| {
                self.common_fields(&facts)
                    .filter(|(entry, _)| *entry == con)
            });
            if occurrence.is_dead() || constant.is_some() {
                passing.push(Passing::Not);
                bound.push((
                    param,
                    None,
                    [constant.unwrap_or(Atom::UNIT)].into_iter().collect(),
                ));
                self.changed = true;
            } else if let Some((con, fields)) = fields {
                let vars: Vars = fields
                    .into_iter()
                    .map(|field| self.new_column(&mut columns, field))
                    .collect();
                passing.push(Passing::Fields(con));
                bound.push((param, Some(con), var_atoms(&vars)));
                self.changed = true;
            } else {
                let var = self.fresh(param.rep());
                columns.params.push(var);
                columns.args.push(atoms);
                passing.push(Passing::Whole);
                bound.push((param, None, var_atoms(&[var])));
            }
        }
        self.settle(&jumps, label, &columns);
        self.joins[id.index()].mode = Mode::Looping { label, passing };
        (label, columns.params, bound)
    }

    pub(super) fn back_edge(
        &mut self,
        label: Label,
        passing: &[Passing],
        values: &[Value],
    ) -> Tail {
        let (mut args, mut unknown) = (Atoms::new(), Vec::new());
        for (&passing, &value) in passing.iter().zip(values) {
            let con = match passing {
                Passing::Not => continue,
                Passing::Whole => {
                    args.push(self.atom(value));
                    continue;
                }
                Passing::Fields(con) => con,
            };
            let value = self.atom(value);
            if let Fact::Con(_, fields) = self.fact(value) {
                args.extend_from_slice(self.facts.atoms(fields));
            } else {
                let fields: Vars = con.field_reps().map(|rep| self.fresh(rep)).collect();
                args.extend(var_atoms(&fields));
                unknown.push((value, con, fields));
            }
        }
        let jump = self.placeholder(Jump {
            label,
            args,
            facts: SmallVec::new(),
        });
        unknown
            .into_iter()
            .fold(jump, |tail, (value, con, fields)| {
                let alts = vec![Alt {
                    con,
                    fields,
                    body: tail.into(),
                }];
                Tail::Case(Box::new(Case {
                    value,
                    alts,
                    default: None,
                    pos: Pos::NONE,
                }))
            })
    }
}
