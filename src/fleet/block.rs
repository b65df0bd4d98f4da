//! Code as the builder keeps it, in which a branch yields a value, and its translation to Fleet.

use lazyvm_fleet::{
    Alt, Atom, Atoms, Binding, Body, Case, Con, Def, Effect, Function, Join, Label, Object, Op,
    Pos, Stmt, Supply, Switch, Tail, Thunk, Var, Vars,
};

pub struct Definition {
    pub params: Vars,
    pub block: Block,
    pub supply: Supply,
}

pub struct Block {
    pub items: Vec<Item>,
    pub result: Atom,
    pub is_evaluated: bool,
    /// Where it ends.
    pub pos: Pos,
}

pub enum Item {
    Let(Vars, Op, Pos),
    Object(Var, Made, Pos),
    Recursive(Vec<(Var, Made)>, Pos),
    Choice(Var, Choice),
    Raise(Atom, Effect, Pos),
}

pub enum Made {
    Con(Con, Atoms),
    Function(Vars, Block),
    Thunk(Block),
}

pub enum Choice {
    Case(Atom, Vec<(Con, Vars, Block)>, Option<Block>, Pos),
    Switch(Atom, Vec<(i64, Block)>, Block),
}

impl Definition {
    pub fn finish(mut self) -> (Def, Supply) {
        let body = self.block.into_body(None, &mut self.supply);
        let def = match self.params.is_empty() {
            true => Def::Thunk(body),
            false => Def::Fun(Function::new(self.params, body)),
        };
        (def, self.supply)
    }
}

impl Block {
    /// Its result goes to a join point, or else is evaluated and returned.
    fn into_body(mut self, target: Option<Label>, supply: &mut Supply) -> Body {
        if let Some(place) = self
            .items
            .iter()
            .position(|it| matches!(it, Item::Raise(..)))
        {
            self.items.truncate(place + 1);
        }
        let (result, returns) = (self.result, target.is_none());
        let is_tail = |item: &mut Item| match item {
            Item::Let(vars, Op::Call(_) | Op::Eval(_), _) => returns && result == vars[0].into(),
            Item::Choice(var, _) => result == (*var).into(),
            other => matches!(other, Item::Raise(..)),
        };
        let mut tail = match (self.items.pop_if(is_tail), target) {
            (Some(Item::Let(_, Op::Call(call), pos)), _) => Tail::Call(call, pos),
            (Some(Item::Let(_, Op::Eval(value), pos)), _) => Tail::Eval(value, pos),
            (Some(Item::Choice(_, choice)), _) => choice.into_tail(target, supply),
            (Some(Item::Raise(value, effect, pos)), _) => Tail::Raise(value, effect, pos),
            (_, Some(label)) => Tail::Jump(label, [result][..].into()),
            _ if self.is_evaluated => Tail::Return([result][..].into()),
            _ => Tail::Eval(result, self.pos),
        };
        // From the end, so that what follows a choice is ready to be its join point.
        let mut stmts = Vec::new();
        for item in self.items.into_iter().rev() {
            let stmt = match item {
                Item::Let(vars, op, pos) => Stmt::Let { vars, op, pos },
                Item::Object(var, made, pos) => Stmt::Alloc(made.into_binding(var, pos, supply)),
                Item::Recursive(members, pos) => {
                    let bindings = members
                        .into_iter()
                        .map(|(var, made)| made.into_binding(var, pos, supply));
                    Stmt::Rec(bindings.collect())
                }
                Item::Choice(var, choice) => {
                    let (label, params) = (supply.label(), [var][..].into());
                    let branch = choice.into_tail(Some(label), supply);
                    let body = in_order(
                        std::mem::take(&mut stmts),
                        std::mem::replace(&mut tail, branch),
                    );
                    Stmt::Join(Join {
                        label,
                        params,
                        body,
                    })
                }
                Item::Raise(..) => unreachable!("nothing is left after a raise"),
            };
            stmts.push(stmt);
        }
        in_order(stmts, tail)
    }
}

fn in_order(mut stmts: Vec<Stmt>, tail: Tail) -> Body {
    stmts.reverse();
    Body { stmts, tail }
}

impl Made {
    fn into_binding(self, var: Var, pos: Pos, supply: &mut Supply) -> Binding {
        let object = match self {
            Made::Con(con, fields) => Object::Con(con, fields),
            Made::Function(params, block) => Object::Fun(Box::new(Function::new(
                params,
                block.into_body(None, supply),
            ))),
            Made::Thunk(block) => Object::Thunk(Box::new(Thunk {
                body: block.into_body(None, supply),
                once: false,
            })),
        };
        Binding { var, object, pos }
    }
}

impl Choice {
    fn into_tail(self, target: Option<Label>, supply: &mut Supply) -> Tail {
        let mut body = |block: Block| block.into_body(target, supply);
        match self {
            Choice::Case(value, alts, default, pos) => {
                let alts = alts.into_iter().map(|(con, fields, block)| Alt {
                    con,
                    fields,
                    body: body(block),
                });
                let (alts, default) = (alts.collect(), default.map(body));
                Tail::Case(Box::new(Case {
                    value,
                    alts,
                    default,
                    pos,
                }))
            }
            Choice::Switch(value, arms, default) => {
                let arms = arms
                    .into_iter()
                    .map(|(n, block)| (n, body(block)))
                    .collect();
                let default = body(default);
                Tail::Switch(Box::new(Switch {
                    value,
                    arms,
                    default,
                }))
            }
        }
    }
}
