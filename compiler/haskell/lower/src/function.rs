//! Lowers lambdas. Directly nested ones become one function, as long as that
//! moves no evaluation and no allocation past a parameter.

use crate::Lowerer;
use crate::emit::Destination;
use crate::form::{Form, strip};
use crate::pattern::unwrap_newtypes;
use lazyvm_core::{Binder, Constructor, Expr, Inlining, Match, Pattern, Pragmas, Tables};
use lazyvm_fleet::{Atom, Function, Object, Rep, Tail, Vars, limits};
use lazyvm_syntax::Local;

/// Which nested lambdas join the outer one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Merge {
    All,
    /// `INLINE` applies to calls with as many arguments as the left-hand side has.
    LeftHandSide,
}

impl From<Pragmas> for Merge {
    fn from(pragmas: Pragmas) -> Merge {
        if pragmas.inlining == Inlining::Always {
            Merge::LeftHandSide
        } else {
            Merge::All
        }
    }
}

#[derive(Clone, Copy)]
enum Parameter {
    Dictionary(Local),
    /// It has a name if its pattern is a variable.
    Value(Option<Binder>),
}

/// A nest of lambdas.
struct Nest<'e> {
    parameters: Vec<Parameter>,
    /// The innermost lambda, if it has more to do than name its parameters.
    clauses: Option<&'e Match>,
    body: &'e Expr,
}

impl<'e> Nest<'e> {
    fn new(tables: &'e Tables, expr: &'e Expr, merge: Merge) -> Nest<'e> {
        let mut nest = Nest {
            parameters: Vec::new(),
            clauses: None,
            body: expr,
        };
        loop {
            match strip(tables, nest.body) {
                Expr::DictionaryLambda(dictionaries, body) => {
                    nest.parameters
                        .extend(dictionaries.iter().copied().map(Parameter::Dictionary));
                    nest.body = body;
                }
                Expr::Match(matched) if matched.arity > 0 => {
                    let Some((names, body)) = plain_lambda(matched).filter(|_| merge == Merge::All)
                    else {
                        nest.parameters
                            .extend((0..matched.arity).map(|_| Parameter::Value(None)));
                        nest.clauses = Some(matched);
                        return nest;
                    };
                    nest.parameters.extend(names);
                    nest.body = body;
                }
                _ => return nest,
            }
        }
    }
}

/// The parameters and body of a lambda whose patterns only give names.
fn plain_lambda(matched: &Match) -> Option<(Vec<Parameter>, &Expr)> {
    let [clause] = &matched.clauses[..] else {
        return None;
    };
    let body = clause.rhs.as_plain()?;
    let names = clause
        .patterns
        .iter()
        .map(|pattern| match unwrap_newtypes(pattern) {
            Pattern::Wildcard => Some(Parameter::Value(None)),
            Pattern::Bind(binder) => Some(Parameter::Value(Some(*binder))),
            _ => None,
        });
    Some((names.collect::<Option<_>>()?, body))
}

impl Lowerer<'_> {
    /// How many parameters `lambda` gives to `expr`, which need not be a function.
    pub(crate) fn arity(&self, expr: &Expr, merge: Merge) -> usize {
        Nest::new(self.tables, expr, merge).parameters.len()
    }

    pub(crate) fn takes_dictionaries(&self, expr: &Expr, merge: Merge) -> bool {
        let parameters = Nest::new(self.tables, expr, merge).parameters;
        matches!(parameters.first(), Some(Parameter::Dictionary(_)))
    }

    /// The function that takes the dictionaries `context` and then means `expr`.
    pub(crate) fn lambda(&mut self, context: &[Local], expr: &Expr, merge: Merge) -> Object {
        let nest = Nest::new(self.tables, expr, merge);
        self.function(context.len() + nest.parameters.len(), |this, args| {
            let context = context.iter().copied().map(Parameter::Dictionary);
            for (parameter, &arg) in context.chain(nest.parameters).zip(args) {
                match parameter {
                    Parameter::Dictionary(local) => this.bind_dictionaries(&[local], &[arg]),
                    Parameter::Value(Some(binder)) => this.bind(binder, arg),
                    Parameter::Value(None) => {}
                }
            }
            match nest.clauses {
                Some(matched) => {
                    let subjects = &args[args.len() - matched.arity..];
                    this.match_clauses(matched, subjects, Destination::Return)
                }
                None => this.run_expr(nest.body, Destination::Return),
            }
        })
    }

    /// A function of one or more `val`s. Past Fleet's limit, it returns a function for the rest.
    pub(crate) fn function(
        &mut self,
        arity: usize,
        emit: impl FnOnce(&mut Self, &[Atom]) -> Tail,
    ) -> Object {
        let params: Vars = (0..arity).map(|_| self.code.var(Rep::Val)).collect();
        let args: Vec<Atom> = params.iter().copied().map(Atom::Var).collect();
        let function =
            |params: &[_], body| Object::Fun(Box::new(Function::new(params.into(), body)));
        let mut chunks = params.chunks(limits::ARITY).rev();
        let last = chunks.next().expect("a function has a parameter");
        let innermost = function(last, self.body(|this| emit(this, &args)));
        chunks.fold(innermost, |inner, params| {
            let body = self.body(|this| {
                let inner = this.allocate(inner);
                this.deliver(inner, Destination::Return)
            });
            function(params, body)
        })
    }

    /// The function that stands for a constructor with too few arguments.
    pub(crate) fn constructor_function(&mut self, constructor: &Constructor) -> Atom {
        if let Some(&id) = self.constructor_functions.get(&constructor.name) {
            return Atom::Global(id);
        }
        let id = self.define_private(|this| {
            this.function(constructor.arity(), |this, args| {
                if constructor.newtype {
                    return this.deliver(args[0], Destination::Return);
                }
                let layout = this.layout(constructor);
                let args = args.iter().copied().map(Form::Atom).collect();
                this.run(this.construct_form(layout, args), Destination::Return)
            })
        });
        self.constructor_functions.insert(constructor.name, id);
        Atom::Global(id)
    }
}
