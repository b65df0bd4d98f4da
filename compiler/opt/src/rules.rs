//! Applies rewrite rules, such as `stream (unstream s) = s`.
//!
//! Note [Rewrite rules]
//! A rule is two functions of its variables. Neither is simplified, so no rule rewrites another. The left is read as a
//! pattern: a call whose arguments are variables, constants or further calls. The function that it
//! calls is `phased`, and its `fusible` hint names a table of its rules. A `phased` function stays
//! a call while lists are fused, and rules are tried between the sweeps of that stage. An inner call
//! matches only if nothing else uses its result, so no work is repeated. Fleet has no types, so the
//! front end offers only the rules that hold for all calls with the same dictionaries.

use crate::unit::{Count, Repeat, Unit};
use crate::world::World;
use lazyvm_fleet::{
    Atom, Atoms, Body, Call, Con, Def, Effect, Function, Global, GlobalId, Inline, Object, Op, Pos,
    Program, Rep, Role, Stmt, Supply, Tail, Var, Vars, var_atoms,
};
use rustc_hash::{FxHashMap, FxHashSet};

/// That one function has.
const MOST_RULES: usize = 64;
const MOST_DEPTH: u32 = 16;

/// Makes a rule of each function that returns the list of its left and its right side. It is left
/// out if its left side is no pattern, or calls a function of another module.
pub fn attach_rules(program: &mut Program, rules: &[GlobalId]) {
    let mut tables = Vec::<(GlobalId, Atoms)>::new();
    for &id in rules {
        let Some([left, right]) = sides(program, id) else {
            continue;
        };
        let Some(pattern @ Pattern::Call(head, _)) = Pattern::of(&left) else {
            continue;
        };
        let hints = program[head].hints;
        if !matches!(program[head].def, Def::Fun(_)) || hints.fusible.is_some() || hints.dictionary
        {
            continue;
        }
        pattern.callees(&mut |callee| {
            if matches!(program[callee].def, Def::Fun(_)) && !program[callee].hints.dictionary {
                program[callee].hints.role.get_or_insert(Role::Phased);
            }
        });
        let name = format!("{}$right", program[id].name);
        let mut right = Global::new(name, Def::Fun(right), program[id].supply);
        (right.hints.inline, right.hints.role) = (Inline::Always, Some(Role::Rules));
        let right = program.add(right);
        (program[id].def, program[id].hints.role) = (Def::Fun(left), Some(Role::Rules));
        program[id].hints.inline = Inline::Auto;
        let place = tables
            .iter()
            .position(|it| it.0 == head)
            .unwrap_or_else(|| {
                tables.push((head, Atoms::new()));
                tables.len() - 1
            });
        tables[place].1.extend([id, right].map(Atom::Global));
    }
    for (head, mut fields) in tables {
        fields.truncate(2 * MOST_RULES);
        let mut supply = Supply::default();
        let [ignored, var] = [(); 2].map(|()| supply.var(Rep::Val));
        let object = Object::Con(Con::boxed(0, fields.len() as _), fields);
        let stmts = vec![Stmt::Alloc(lazyvm_fleet::Binding {
            var,
            object,
            pos: Pos::NONE,
        })];
        let body = Body {
            stmts,
            tail: Tail::Return(var_atoms(&[var])),
        };
        let def = Def::Fun(Function::new(Vars::from_slice(&[ignored]), body));
        let mut table = Global::new(format!("{}$rules", program[head].name), def, supply);
        table.hints.role = Some(Role::Rules);
        program[head].hints.fusible = Some(program.add(table));
    }
}

fn sides(program: &Program, id: GlobalId) -> Option<[Function; 2]> {
    let Def::Fun(function) = &program[id].def else {
        return None;
    };
    let Tail::Return(list) = &function.body.tail else {
        return None;
    };
    let cell = |atom: Atom| {
        if let Atom::Global(id) = atom
            && let Def::Con(_, fields) = &program[id].def
        {
            return <[Atom; 2]>::try_from(&fields[..]).ok();
        }
        let mut bindings = function.body.stmts.iter().flat_map(Stmt::bindings);
        match &bindings.find(|it| atom == it.var.into())?.object {
            Object::Con(_, fields) => <[Atom; 2]>::try_from(&fields[..]).ok(),
            _ => None,
        }
    };
    let [left, rest] = cell(*list.first()?)?;
    Some([left, cell(rest)?[0]].map(|side| {
        let mut function = function.clone();
        function.body.tail = Tail::Eval(side, Pos::NONE);
        function
    }))
}

/// What the variables of some code stand for, where that is a call or another name.
#[derive(Default)]
struct Definitions<'b> {
    aliases: FxHashMap<Var, Atom>,
    thunks: FxHashMap<Var, &'b Body>,
    calls: FxHashMap<Var, &'b Call>,
}

impl<'b> Definitions<'b> {
    fn note(&mut self, body: &'b Body) {
        for stmt in &body.stmts {
            match stmt {
                Stmt::Let { vars, op, .. } => match (op, &vars[..]) {
                    (Op::Move(atom) | Op::Eval(atom), [var]) => {
                        _ = self.aliases.insert(*var, *atom)
                    }
                    (Op::Call(call), [var]) => _ = self.calls.insert(*var, call),
                    _ => {}
                },
                Stmt::Alloc(binding) => {
                    if let Object::Thunk(thunk) = &binding.object {
                        self.thunks.insert(binding.var, &thunk.body);
                    }
                }
                _ => {}
            }
            stmt.joins().iter().for_each(|join| self.note(&join.body));
            for binding in stmt.bindings() {
                match &binding.object {
                    Object::Thunk(thunk) => self.note(&thunk.body),
                    Object::Fun(function) => self.note(&function.body),
                    Object::Con(..) => {}
                }
            }
        }
        body.tail
            .branch_list()
            .into_iter()
            .for_each(|branch| self.note(branch));
    }
}

enum Pattern {
    /// By its index among the parameters.
    Var(usize),
    Constant(Atom),
    Call(GlobalId, Vec<Pattern>),
}

impl Pattern {
    fn of(left: &Function) -> Option<Pattern> {
        let mut definitions = Definitions::default();
        definitions.note(&left.body);
        Reader {
            params: &left.params,
            definitions,
        }
        .body(&left.body, MOST_DEPTH)
    }

    fn callees(&self, visit: &mut impl FnMut(GlobalId)) {
        if let Pattern::Call(callee, args) = self {
            visit(*callee);
            args.iter().for_each(|arg| arg.callees(visit));
        }
    }
}

struct Reader<'b> {
    params: &'b [Var],
    definitions: Definitions<'b>,
}

impl Reader<'_> {
    fn body(&self, body: &Body, depth: u32) -> Option<Pattern> {
        match &body.tail {
            Tail::Call(call, _) => self.call(call, depth),
            Tail::Eval(atom, _) => self.atom(*atom, depth),
            Tail::Return(atoms) => self.atom(*atoms.first()?, depth),
            _ => None,
        }
    }

    fn atom(&self, atom: Atom, depth: u32) -> Option<Pattern> {
        let (Atom::Var(var), depth) = (atom, depth.checked_sub(1)?) else {
            return Some(Pattern::Constant(atom));
        };
        let Definitions {
            aliases,
            thunks,
            calls,
        } = &self.definitions;
        (self
            .params
            .iter()
            .position(|&it| it == var)
            .map(Pattern::Var))
        .or_else(|| self.atom(*aliases.get(&var)?, depth))
        .or_else(|| self.body(thunks.get(&var)?, depth))
        .or_else(|| self.call(calls.get(&var)?, depth))
    }

    fn call(&self, call: &Call, depth: u32) -> Option<Pattern> {
        let (callee, mut args) = match self.atom(call.callee, depth)? {
            Pattern::Constant(Atom::Global(callee)) => (callee, Vec::new()),
            Pattern::Call(callee, args) => (callee, args),
            _ => return None,
        };
        for &arg in &call.args {
            args.push(self.atom(arg, depth)?);
        }
        Some(Pattern::Call(callee, args))
    }
}

struct Rule {
    left: Vec<Pattern>,
    right: GlobalId,
    /// For each variable, whether the right side uses it.
    needs: Vec<bool>,
}

/// Yields the definition with the rules applied once, if any matches.
pub fn apply(world: &mut World, unit: &Unit) -> Option<Def> {
    let mut rules = FxHashMap::<GlobalId, Vec<Rule>>::default();
    unit.def.all_atoms(&mut |atom| {
        if let Atom::Global(id) = *atom
            && let Some(table) = world.hints(id).rules()
        {
            rules
                .entry(id)
                .or_insert_with(|| read_table(world, table).unwrap_or_default());
        }
    });
    let body = unit.def.body().filter(|_| !rules.is_empty())?;
    let mut matcher = Matcher {
        world,
        unit,
        definitions: Definitions::default(),
        values: Vec::new(),
        opened: Vec::new(),
    };
    matcher.definitions.note(body);
    let (mut calls, mut opened) = (Vec::new(), FxHashSet::default());
    body.all_bodies(&mut |body| {
        for call in body.calls() {
            let mut own = match call.callee {
                Atom::Global(id) => rules.get(&id).into_iter().flatten(),
                _ => None.into_iter().flatten(),
            };
            let new = own.find_map(|rule| matcher.rewrite(rule, call));
            opened.extend(matcher.opened.drain(..).filter(|_| new.is_some()));
            calls.push(new);
        }
    });
    calls.iter().any(Option::is_some).then(|| {
        let (mut def, mut calls) = (unit.def.clone(), calls.into_iter());
        let body = def.body_mut().expect("it has calls");
        body.all_bodies_mut(&mut |body| {
            let own = body.stmts.iter_mut().filter_map(|stmt| match stmt {
                Stmt::Let {
                    op: Op::Call(call), ..
                } => Some(call),
                _ => None,
            });
            let last = match &mut body.tail {
                Tail::Call(call, _) => Some(call),
                _ => None,
            };
            for (call, new) in own.chain(last).zip(&mut calls) {
                new.into_iter().for_each(|new| *call = new);
            }
        });
        body.all_bodies_mut(&mut |body| {
            for stmt in std::mem::take(&mut body.stmts) {
                open(stmt, &opened, &mut body.stmts);
            }
        });
        def
    })
}

/// Moves what an opened thunk allocates out of it, since the right side may need that.
fn open(mut stmt: Stmt, opened: &FxHashSet<Var>, stmts: &mut Vec<Stmt>) {
    if let Stmt::Alloc(binding) = &mut stmt
        && let Object::Thunk(thunk) = &mut binding.object
        && opened.contains(&binding.var)
    {
        (thunk.body.stmts.drain(..)).for_each(|inner| open(inner, opened, stmts));
    }
    stmts.push(stmt);
}

fn read_table(world: &mut World, table: GlobalId) -> Option<Vec<Rule>> {
    let stmt = world.input(table)?.function()?.body.stmts.first()?;
    let Object::Con(_, fields) = &stmt.bindings().first()?.object else {
        return None;
    };
    let rule = |sides: &[Atom]| {
        let &[Atom::Global(left), Atom::Global(right)] = sides else {
            return None;
        };
        let (left, unit) = (world.input(left)?.function()?, world.input(right)?);
        let Pattern::Call(_, patterns) = Pattern::of(left)? else {
            return None;
        };
        let needs = (0..left.params.len()).map(|index| Some(!unit.param(index)?.is_dead()));
        let is_fit = left.signature().is_uniform() && unit.function()?.signature().is_uniform();
        let needs = needs.collect::<Option<_>>()?;
        is_fit.then_some(Rule {
            left: patterns,
            right,
            needs,
        })
    };
    Some(fields.chunks(2).filter_map(rule).collect())
}

struct Matcher<'m, 'a> {
    world: &'m mut World<'a>,
    unit: &'m Unit,
    definitions: Definitions<'m>,
    /// Of the rule's variables.
    values: Vec<Option<Atom>>,
    /// The thunks whose calls have been matched.
    opened: Vec<Var>,
}

impl Matcher<'_, '_> {
    fn rewrite(&mut self, rule: &Rule, call: &Call) -> Option<Call> {
        (self.values, self.opened) = (vec![None; rule.needs.len()], Vec::new());
        let (own, further) = call.args.split_at_checked(rule.left.len())?;
        self.all(&rule.left, own)?;
        let value = |(value, &is_needed): (&Option<Atom>, &bool)| {
            value.or((!is_needed).then_some(Atom::UNIT))
        };
        let mut args: Atoms = self
            .values
            .iter()
            .zip(&rule.needs)
            .map(value)
            .collect::<Option<_>>()?;
        args.extend_from_slice(further);
        (args.len() <= lazyvm_fleet::limits::ARITY).then_some(Call {
            callee: Atom::Global(rule.right),
            args,
            effect: call.effect,
        })
    }

    fn all(&mut self, patterns: &[Pattern], atoms: &[Atom]) -> Option<()> {
        (patterns.len() == atoms.len()).then_some(())?;
        (patterns.iter().zip(atoms)).try_for_each(|(pattern, &atom)| self.one(pattern, atom))
    }

    fn one(&mut self, pattern: &Pattern, atom: Atom) -> Option<()> {
        match pattern {
            Pattern::Var(index) => (atom.rep() == Rep::Val
                && *self.values[*index].get_or_insert(atom) == atom)
                .then_some(()),
            Pattern::Constant(Atom::Global(id)) => (self.world.resolve(*id) == atom).then_some(()),
            Pattern::Constant(constant) => (*constant == atom).then_some(()),
            Pattern::Call(callee, patterns) => {
                let var = atom.as_var()?;
                let (found, body) = (
                    self.unit.occurrence(var),
                    *self.definitions.thunks.get(&var)?,
                );
                let Tail::Call(call, _) = &body.tail else {
                    return None;
                };
                let only_allocates = body.stmts.iter().all(|it| !it.bindings().is_empty());
                let is_private = found.count == Count::Once && found.repeat == Repeat::No;
                let is_same = call.callee == Atom::Global(*callee) && call.effect == Effect::Pure;
                (only_allocates && is_private && is_same).then_some(())?;
                self.opened.push(var);
                self.all(patterns, &call.args)
            }
        }
    }
}
