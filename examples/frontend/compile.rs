//! The syntax tree to Fleet.

use crate::builtins::{self, BUILTINS, GLOBAL};
use crate::parser::{Binding, Expr, Kind as Syntax, parse};
use crate::runtime::{EMPTY, Kind, NODE, NULL, Names, Runtime, here, test};
use lazyvm::fleet::{Atom, Builder};

/// A program that exports the constant `value`, and the names that it mentions.
pub fn program(file: &str, source: &str) -> (Builder, Names) {
    let mut b = Builder::new();
    let mut compiler = Compiler {
        file,
        rt: Runtime::new(&mut b),
        names: Names::default(),
        scope: Vec::new(),
    };
    let value = b.declare("value", 0);
    b.define(value, |b, _| match parse(source) {
        Ok(expr) => compiler.expr(b, &expr),
        Err((place, message)) => {
            b.at(file, place.line, place.column);
            b.fail(&message)
        }
    });
    b.export(value);
    (b, compiler.names)
}

struct Compiler<'s> {
    file: &'s str,
    rt: Runtime,
    names: Names,
    /// Innermost last. Each has the number of arguments that it is known to take.
    scope: Vec<(String, Atom, usize)>,
}

/// The parameters of directly nested lambdas, which become one function, and its body.
fn parameters(mut expr: &Expr) -> (Vec<&str>, &Expr) {
    let mut names = Vec::new();
    while let Syntax::Lambda(name, body) = &expr.kind
        && names.len() < 16
    {
        names.push(name.as_str());
        expr = body;
    }
    (names, expr)
}

fn static_name(expr: &Expr) -> Option<&str> {
    match &expr.kind {
        Syntax::Text(name) => Some(name),
        _ => None,
    }
}

/// A set of entries with different keys, laid out as inserting them would.
fn tree(b: &mut Builder, entries: &[(usize, Atom)], bit: u32) -> Atom {
    let [(key, value), others @ ..] = entries else {
        return EMPTY;
    };
    let (left, right): (Vec<_>, Vec<_>) = others.iter().partition(|entry| entry.0 >> bit & 1 == 0);
    let [left, right] = [left, right].map(|half| tree(b, &half, bit + 1));
    b.construct(NODE.0, &[Atom::int(*key as i64), *value, left, right])
}

impl Compiler<'_> {
    fn at(&self, b: &mut Builder, expr: &Expr) -> Atom {
        b.at(self.file, expr.place.line, expr.place.column);
        here(b)
    }

    fn delayed(&mut self, b: &mut Builder, expr: &Expr) -> Atom {
        b.thunk(|b| self.expr(b, expr))
    }

    fn scoped(&mut self, build: impl FnOnce(&mut Self) -> Atom) -> Atom {
        let depth = self.scope.len();
        let result = build(self);
        self.scope.truncate(depth);
        result
    }

    fn look_up(&self, name: &str) -> Option<(Atom, usize)> {
        (self.scope.iter().rfind(|entry| entry.0 == name)).map(|entry| (entry.1, entry.2))
    }

    /// Appends the code of an expression. The result may be a thunk.
    fn expr(&mut self, b: &mut Builder, expr: &Expr) -> Atom {
        let (rt, place) = (self.rt, self.at(b, expr));
        match &expr.kind {
            _ if self.builtin(expr).is_some() => self.apply(b, expr, &[]),
            Syntax::Int(n) => Atom::int(*n),
            Syntax::Text(text) => b.bytes(text.as_bytes()),
            Syntax::Interpolation(parts) => {
                let parts =
                    Vec::from_iter(parts.iter().map(|part| self.of_kind(b, part, Kind::String)));
                (parts[1..].iter()).fold(parts[0], |text, &part| b.call(rt.concat, &[text, part]))
            }
            Syntax::Name(name) => match (self.look_up(name), name.as_str()) {
                (Some((atom, _)), _) => atom,
                (_, "true") => Atom::TRUE,
                (_, "false") => Atom::FALSE,
                (_, "null") => NULL,
                _ => b.fail(&format!("undefined variable '{name}'")),
            },
            Syntax::List(elements) => {
                let list = b.prim("array.new", &[Atom::int(elements.len() as i64), NULL]);
                for (element, index) in elements.iter().zip(0..) {
                    let element = self.delayed(b, element);
                    b.prim("array.write", &[list, Atom::int(index), element]);
                }
                list
            }
            Syntax::Set {
                is_recursive,
                bindings,
            } => self.scoped(|this| this.set(b, bindings, *is_recursive)),
            Syntax::Let(bindings, body) => self.scoped(|this| {
                this.bind(b, &Vec::from_iter(bindings));
                this.expr(b, body)
            }),
            Syntax::Lambda(..) => {
                let (names, body) = parameters(expr);
                b.function(names.len(), |b, args| {
                    self.scoped(|this| {
                        (this.scope).extend(
                            names
                                .iter()
                                .zip(args)
                                .map(|(&name, &arg)| (name.into(), arg, 0)),
                        );
                        this.expr(b, body)
                    })
                })
            }
            Syntax::Unpack(formals, is_open, body) => b.function(1, |b, args| {
                self.scoped(|this| {
                    this.unpack(b, place, args[0], formals, *is_open);
                    this.expr(b, body)
                })
            }),
            Syntax::Apply(function, arguments) => self.apply(b, function, arguments),
            Syntax::Select(set, path, default) => {
                let (set, default) = (
                    self.expr(b, set),
                    default.as_ref().map(|it| self.delayed(b, it)),
                );
                self.select(b, set, path, default)
            }
            Syntax::If(parts) => {
                let condition = self.expr(b, &parts[0]);
                rt.branch(b, place, condition, |b, holds| {
                    self.expr(b, &parts[if holds { 1 } else { 2 }])
                })
            }
            Syntax::Assert(parts) => {
                let (condition, cause) = (self.expr(b, &parts[0]), b.bytes(b"assertion failed"));
                rt.branch(b, place, condition, |b, holds| match holds {
                    true => self.expr(b, &parts[1]),
                    false => rt.fail(b, &[place, cause]),
                })
            }
            Syntax::Operator(mark, operands) => self.operator(b, place, mark, operands),
        }
    }

    fn of_kind(&mut self, b: &mut Builder, expr: &Expr, kind: Kind) -> Atom {
        let (value, place) = (self.expr(b, expr), self.at(b, expr));
        self.rt.expect(b, place, value, kind)
    }

    fn key(&mut self, b: &mut Builder, name: &Expr) -> Atom {
        if let Some(name) = static_name(name) {
            return Atom::int(self.names.key(name) as i64);
        }
        let name = self.of_kind(b, name, Kind::String);
        b.call(self.rt.key, &[name])
    }

    /// Brings bindings that may use each other into scope.
    fn bind(&mut self, b: &mut Builder, bindings: &[&Binding]) -> Vec<Atom> {
        let inherited = Vec::from_iter(
            bindings
                .iter()
                .map(|it| it.is_inherited.then(|| self.delayed(b, &it.value))),
        );
        let depth = self.scope.len();
        let enter = |this: &mut Self, b: &mut Builder, atoms: &[Atom]| {
            this.scope.truncate(depth);
            for (binding, &atom) in bindings.iter().zip(atoms) {
                let name = static_name(&binding.name);
                if name.is_none_or(|name| this.scope[depth..].iter().any(|it| it.0 == name)) {
                    this.at(b, &binding.name);
                    b.fail("a name here must be fixed, and defined once");
                }
                (this.scope).push((
                    name.unwrap_or_default().into(),
                    atom,
                    parameters(&binding.value).0.len(),
                ));
            }
        };
        let atoms = b.recursive(bindings.len(), |b, index, atoms| {
            if index == 0 {
                enter(self, b, atoms);
            }
            inherited[index].unwrap_or_else(|| self.expr(b, &bindings[index].value))
        });
        enter(self, b, &atoms);
        atoms
    }

    fn set(&mut self, b: &mut Builder, bindings: &[Binding], is_recursive: bool) -> Atom {
        let (fixed, computed): (Vec<_>, Vec<_>) = bindings
            .iter()
            .partition(|it| static_name(&it.name).is_some());
        let values = match is_recursive {
            true => self.bind(b, &fixed),
            false => fixed.iter().map(|it| self.delayed(b, &it.value)).collect(),
        };
        let mut entries: Vec<(usize, Atom)> = Vec::new();
        for (binding, value) in fixed.iter().zip(values) {
            let key = self
                .names
                .key(static_name(&binding.name).unwrap_or_default());
            if entries.iter().any(|entry| entry.0 == key) {
                self.at(b, &binding.name);
                return b.fail(&format!(
                    "attribute '{}' is already defined",
                    self.names.name(key)
                ));
            }
            entries.push((key, value));
        }
        let set = tree(b, &entries, 0);
        computed.iter().fold(set, |set, binding| {
            let (key, value) = (self.key(b, &binding.name), self.delayed(b, &binding.value));
            self.rt.insert(b, set, key, value)
        })
    }

    fn unpack(
        &mut self,
        b: &mut Builder,
        place: Atom,
        set: Atom,
        formals: &[(String, Option<Expr>)],
        is_open: bool,
    ) {
        let (rt, set, mut count) = (self.rt, self.rt.expect_set(b, place, set), Atom::int(0));
        let keys = Vec::from_iter(
            formals
                .iter()
                .map(|it| Atom::int(self.names.key(&it.0) as i64)),
        );
        for (&key, (_, default)) in keys.iter().zip(formals) {
            if default.is_none() {
                rt.select(b, place, set, key);
            }
            let one = rt.find(b, set, key, |_, found| Atom::int(found.is_some().into()));
            count = b.prim("int.add", &[count, one]);
        }
        if !is_open {
            let (size, cause) = (
                rt.size(b, set),
                b.bytes(b"called with an unexpected argument"),
            );
            test(b, "int.eq", &[size, count], |b, fits| {
                if fits {
                    NULL
                } else {
                    rt.fail(b, &[place, cause])
                }
            });
        }
        let enter = |this: &mut Self, atoms: &[Atom]| {
            (this.scope).extend(
                formals
                    .iter()
                    .zip(atoms)
                    .map(|(formal, &atom)| (formal.0.clone(), atom, 0)),
            )
        };
        let atoms = b.recursive(formals.len(), |b, index, atoms| {
            self.scoped(|this| {
                enter(this, atoms);
                rt.find(b, set, keys[index], |b, found| {
                    match (found, &formals[index].1) {
                        (None, Some(default)) => this.expr(b, default),
                        _ => found.unwrap_or(NULL),
                    }
                })
            })
        });
        enter(self, &atoms);
    }

    fn select(&mut self, b: &mut Builder, set: Atom, path: &[Expr], default: Option<Atom>) -> Atom {
        let [name, rest @ ..] = path else { return set };
        let (rt, key, place) = (self.rt, self.key(b, name), self.at(b, name));
        let Some(otherwise) = default else {
            let value = rt.select(b, place, set, key);
            return self.select(b, value, rest, None);
        };
        rt.find(b, set, key, |b, found| {
            found.map_or(otherwise, |value| self.select(b, value, rest, default))
        })
    }

    /// The name and the number of parameters, if the expression is a builtin.
    fn builtin<'e>(&self, expr: &'e Expr) -> Option<(&'e str, usize)> {
        let is_free = |expr: &Expr, wanted: &str| matches!(&expr.kind, Syntax::Name(name) if name == wanted && self.look_up(name).is_none());
        let name = match &expr.kind {
            Syntax::Select(set, path, None) if path.len() == 1 && is_free(set, "builtins") => {
                static_name(&path[0])?
            }
            _ => GLOBAL.into_iter().find(|name| is_free(expr, name))?,
        };
        Some((
            name,
            BUILTINS.iter().find(|it| it.0 == name).map_or(1, |it| it.1),
        ))
    }

    fn apply(&mut self, b: &mut Builder, function: &Expr, arguments: &[Expr]) -> Atom {
        let arguments = Vec::from_iter(arguments.iter().map(|it| self.delayed(b, it)));
        let (rt, place) = (self.rt, self.at(b, function));
        let (callee, arity) = match (self.builtin(function), &function.kind) {
            (Some((name, arity)), _) => (
                b.function(arity, |b, args| {
                    builtins::build(b, rt, &mut self.names, name, place, args)
                }),
                arity,
            ),
            (_, Syntax::Name(name)) if let Some(known) = self.look_up(name) => known,
            _ => (self.expr(b, function), 0),
        };
        // What is known to be a function of so many arguments needs no check for them.
        let (first, rest) = arguments.split_at(arity.min(arguments.len()));
        let result = if first.is_empty() {
            callee
        } else {
            b.call(callee, first)
        };
        rt.apply(b, place, result, rest)
    }

    fn operator(
        &mut self,
        b: &mut Builder,
        place: Atom,
        mark: &str,
        [left, right]: &[Expr; 2],
    ) -> Atom {
        let (rt, truth) = (
            self.rt,
            |holds| if holds { Atom::TRUE } else { Atom::FALSE },
        );
        let left = self.expr(b, left);
        let left = b.eval(left);
        if let "&&" | "||" = mark {
            return rt.branch(b, place, left, |b, holds| match holds == (mark == "||") {
                true => truth(holds),
                false => {
                    let right = self.expr(b, right);
                    rt.branch(b, place, right, |_, holds| truth(holds))
                }
            });
        }
        let right = if mark == "?" {
            self.key(b, right)
        } else {
            self.expr(b, right)
        };
        let operands = [left, b.eval(right)];
        // With a quick way for integers, and a global function for the rest.
        let mixed =
            |b: &mut Builder, prim: &str, operands: [Atom; 2], slow: Atom, prefix: &[Atom]| {
                let slow = |b: &mut Builder| b.call(slow, &[prefix, &operands].concat());
                rt.is(b, operands[0], Kind::Integer, |b, fits| match fits {
                    true => rt.is(b, operands[1], Kind::Integer, |b, fits| {
                        if fits {
                            b.prim(prim, &operands)
                        } else {
                            slow(b)
                        }
                    }),
                    false => slow(b),
                })
            };
        let swapped = [operands[1], operands[0]];
        let result = match mark {
            "+" => mixed(b, "int.add", operands, rt.add, &[place]),
            "==" | "!=" => mixed(b, "int.eq", operands, rt.equal, &[]),
            "<" | ">=" => mixed(b, "int.lt", operands, rt.less, &[place]),
            ">" | "<=" => mixed(b, "int.lt", swapped, rt.less, &[place]),
            "?" => rt.find(b, left, right, |_, found| truth(found.is_some())),
            "//" => {
                let [left, right] = operands.map(|set| rt.expect_set(b, place, set));
                rt.fold(b, right, left, |b, entry| {
                    rt.insert(b, entry[0], entry[1], entry[2])
                })
            }
            "++" => {
                let pair = b.prim("array.new", &[Atom::int(2), left]);
                b.prim("array.write", &[pair, Atom::int(1), right]);
                builtins::build(b, rt, &mut self.names, "concatLists", place, &[pair])
            }
            _ => {
                let operands = operands.map(|it| rt.expect(b, place, it, Kind::Integer));
                let cause = b.bytes(b"division by zero");
                match mark {
                    "-" => b.prim("int.sub", &operands),
                    "*" => b.prim("int.mul", &operands),
                    _ => b.switch(operands[1], &[0], |b, zero| match zero {
                        Some(_) => rt.fail(b, &[place, cause]),
                        None => b.prim("int.quot", &operands),
                    }),
                }
            }
        };
        match mark {
            "!=" | ">=" | "<=" => b.branch(result, |_, holds| truth(!holds)),
            _ => result,
        }
    }
}
