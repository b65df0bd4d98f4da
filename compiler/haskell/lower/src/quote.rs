//! Lowers a quote to a global template, and a value that pairs it with the code for its holes.
//! See Note [Generated code].

use crate::Lowerer;
use crate::form::Form;
use crate::function::Merge;
use lazyvm_core::Expr;
use lazyvm_fleet::{Atom, Def, Inline, Object, Op, Pos, Renamer, Rep, Role, Stmt, Var, limits};
use lazyvm_syntax::known;

impl<'m> Lowerer<'m> {
    pub(crate) fn quote<'e>(&mut self, template: &Expr, splices: &'e [Expr]) -> Form<'e>
    where
        'm: 'e,
    {
        let (template, captured) = self.template(template);
        let mut operands = Vec::new();
        for var in captured {
            operands.push(self.call_form(known::CONSTANT, vec![Form::Atom(var.into())]));
        }
        operands.extend(splices.iter().map(|splice| self.form(splice)));
        let (nil, cons) = (self.nil_layout(), self.cons_layout());
        let empty = self.construct_form(nil, Vec::new());
        let list = operands.into_iter().rfold(empty, |rest, operand| {
            self.construct_form(cons.clone(), vec![operand, rest])
        });
        self.call_form(known::QUOTE, vec![Form::Atom(template), list])
    }

    /// The source of a quote is closed, but its Core may use what the type checker has bound around
    /// it, such as dictionaries. Those variables become the first parameters, and are returned.
    fn template(&mut self, lambda: &Expr) -> (Atom, Vec<Var>) {
        let Object::Fun(mut function) = self.lambda(&[], lambda, Merge::All) else {
            unreachable!("a template has a parameter")
        };
        let captured = function.body.free_vars(&function.params);
        if captured.len() + function.params.len() > limits::ARITY {
            let limit = limits::ARITY;
            self.reject(format!(
                "a quote can have at most {limit} splices, constraints and parameters together"
            ));
        }
        let (mut params, mut evals) = (Vec::new(), Vec::new());
        for &var in &captured {
            if self.code.value_of(var) == Some(var) {
                let param = self.code.var(Rep::Val);
                evals.push(Stmt::bind(var, Op::Eval(param.into()), Pos::NONE));
                params.push(param);
            } else {
                params.push(var);
            }
        }
        function.params.insert_from_slice(0, &params);
        function.body.stmts.splice(0..0, evals);
        let mut renamer = Renamer::default();
        renamer.function(&mut function);
        let id = self.private_global(Def::Fun(*function));
        let global = &mut self.program[id];
        global.supply = renamer.supply;
        (global.hints.role, global.hints.inline) = (Some(Role::Template), Inline::Never);
        (Atom::Global(id), captured)
    }
}
