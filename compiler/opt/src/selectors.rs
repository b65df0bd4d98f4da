//! Builds the selectors of one value together.
//!
//! In `let (a, b) = span p xs`, the collector lets go of `a` as it is consumed because `b` is a
//! selector too (Note [Selector thunks]). Inlining or sinking `b` past the call that consumes `a`
//! leaves the pair itself live, and with it all of `a`. So where one selector of a value is
//! built, those that follow after a call are built as well.

use lazyvm_fleet::{
    Alt, Atom, Binding, Body, Case, Class, Object, Op, Pos, Stmt, Supply, Tail, Thunk, Var, Vars,
};

/// How many values are followed at once.
const SOURCES: usize = 8;

pub fn gather(body: &mut Body, supply: &mut Supply) {
    let mut has_selector = false;
    body.all_bodies(&mut |body| has_selector |= body.stmts.iter().any(|s| source(s).is_some()));
    if !has_selector {
        return;
    }
    let mut mentions = vec![0; supply.vars as usize];
    body.all_atoms(&mut |atom| {
        if let Atom::Var(var) = atom {
            mentions[var.index()] += 1;
        }
    });
    let mut gatherer = Gatherer {
        supply,
        mentions,
        anchors: Vec::new(),
    };
    gatherer.body(body, 0);
}

/// The first selector of a value on the way here.
struct Anchor {
    source: Var,
    /// Its place in its body.
    index: usize,
    gathered: Vec<Stmt>,
}

struct Gatherer<'a> {
    supply: &'a mut Supply,
    mentions: Vec<u32>,
    anchors: Vec<Anchor>,
}

/// What a statement selects from, if it builds a selector that mentions nothing else.
fn source(stmt: &Stmt) -> Option<Var> {
    match stmt {
        Stmt::Alloc(Binding {
            object: Object::Thunk(thunk),
            ..
        }) => {
            let (source, ..) = thunk.body.as_selector()?;
            (thunk.body.free_vars(&[]) == [source]).then_some(source)
        }
        _ => None,
    }
}

impl Gatherer<'_> {
    /// A call may have run since each of the first `passed` anchors.
    fn body(&mut self, body: &mut Body, mut passed: usize) {
        let outer = self.anchors.len();
        for mut stmt in std::mem::take(&mut body.stmts) {
            if let Some(source) = source(&stmt) {
                match self.anchor(source) {
                    Some(anchor) if anchor < passed => {
                        self.anchors[anchor].gathered.push(stmt);
                        continue;
                    }
                    None if self.anchors.len() < SOURCES => self.anchors.push(Anchor {
                        source,
                        index: body.stmts.len(),
                        gathered: Vec::new(),
                    }),
                    _ => {}
                }
            }
            match &mut stmt {
                Stmt::Let {
                    op: Op::Call(_), ..
                } => passed = self.anchors.len(),
                Stmt::Join(_) | Stmt::Loop(_) => {
                    stmt.children_mut(&mut |inner| self.body(inner, self.anchors.len()))
                }
                _ => {
                    let around = std::mem::take(&mut self.anchors);
                    stmt.children_mut(&mut |closure| self.body(closure, 0));
                    self.anchors = around;
                }
            }
            body.stmts.push(stmt);
        }
        match self.take_selection(body, passed) {
            Some(mut rest) => {
                self.body(&mut rest, passed);
                body.stmts.append(&mut rest.stmts);
                body.tail = rest.tail;
            }
            None => (body.tail).branches_mut(&mut |branch| self.body(branch, passed)),
        }
        for anchor in self.anchors.drain(outer..).rev() {
            (body.stmts).splice(anchor.index..anchor.index, anchor.gathered);
        }
    }

    fn anchor(&self, source: Var) -> Option<usize> {
        self.anchors.iter().position(|a| a.source == source)
    }

    /// If the body ends with an inlined selector that should be gathered, does so, and yields
    /// the code that goes on to evaluate it.
    fn take_selection(&mut self, body: &mut Body, passed: usize) -> Option<Body> {
        let Tail::Case(case) = &mut body.tail else {
            return None;
        };
        let ([alt], None) = (&mut case.alts[..], &case.default) else {
            return None;
        };
        let mentions = |var: Var| self.mentions[var.index()];
        let value = case.value.as_var()?;
        let evaluated = (body.stmts.last().and_then(evaluation))
            .filter(|&(result, _)| result == value && mentions(value) == 1)
            .map(|(_, source)| source);
        let source = evaluated.unwrap_or(value);
        let anchor = self.anchor(source).filter(|&anchor| anchor < passed)?;
        let is_plain = |stmt: &&Stmt| matches!(stmt, Stmt::Let { op: Op::Prim(prim, _), .. } if prim.class() == Class::Pure);
        let first = alt.body.stmts.iter().find(|stmt| !is_plain(stmt));
        let field = match (first, &alt.body.tail) {
            (Some(stmt), _) => evaluation(stmt)?.1,
            (None, Tail::Eval(atom, _)) => atom.as_var()?,
            _ => return None,
        };
        let index = alt.fields.iter().position(|&var| var == field)?;
        if alt.fields.iter().map(|&var| mentions(var)).sum::<u32>() != 1 {
            return None;
        }
        let selector = self.selector(source, alt, index, case.pos);
        self.anchors[anchor].gathered.push(selector);
        if evaluated.is_some() {
            body.stmts.pop();
        }
        Some(std::mem::take(&mut alt.body))
    }

    /// Binds a field's own variable to a thunk that selects it.
    fn selector(&mut self, source: Var, alt: &Alt, index: usize, pos: Pos) -> Stmt {
        let value = self.supply.var(source.rep());
        let fields: Vars = (alt.fields.iter().map(|var| self.supply.var(var.rep()))).collect();
        let alts = vec![Alt {
            con: alt.con,
            body: Tail::Eval(fields[index].into(), pos).into(),
            fields,
        }];
        let body = Body {
            stmts: vec![Stmt::bind(value, Op::Eval(source.into()), pos)],
            tail: Tail::Case(Box::new(Case {
                value: value.into(),
                alts,
                default: None,
                pos,
            })),
        };
        Stmt::Alloc(Binding {
            var: alt.fields[index],
            object: Object::Thunk(Box::new(Thunk { body, once: false })),
            pos,
        })
    }
}

/// The result and the operand of an `eval` of a variable.
fn evaluation(stmt: &Stmt) -> Option<(Var, Var)> {
    match stmt {
        Stmt::Let {
            vars,
            op: Op::Eval(Atom::Var(operand)),
            ..
        } => Some((vars[0], *operand)),
        _ => None,
    }
}
