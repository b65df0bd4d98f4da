//! Sorts expressions by how they are run.
//!
//! Making a [`Form`] emits no statement. It follows holes, erases newtypes, joins nested
//! applications, picks methods out of known instances, and recognises the few library
//! functions that are control flow.

use crate::Lowerer;
use crate::failure::Failure;
use crate::globals::Entity;
use crate::layout::Layout;
use lazyvm_core::{Binder, Constructor, Evidence, EvidenceId, Expr, Tables};
use lazyvm_fleet::Atom;
use lazyvm_syntax::{GlobalName, Local, Span, known};
use std::rc::Rc;

pub(crate) enum Form<'e> {
    Atom(Atom),
    Dictionary(EvidenceId),
    /// A match with patterns, or a function of dictionaries.
    Lambda(&'e Expr),
    /// A constructor with all of its one or more arguments.
    Construct(Span, Rc<Layout>, Vec<Form<'e>>),
    List(&'e [Expr]),
    Call(Span, Box<Form<'e>>, Vec<Form<'e>>),
    Seq(Box<[Form<'e>; 2]>),
    If(Box<[Form<'e>; 3]>),
    Fail(Failure),
    /// Anything that binds variables or matches patterns.
    Control(&'e Expr),
}

impl<'e> Form<'e> {
    pub fn apply(self, span: Span, mut args: Vec<Form<'e>>) -> Form<'e> {
        match self {
            _ if args.is_empty() => self,
            Form::Call(_, callee, mut first) => {
                first.append(&mut args);
                Form::Call(span, callee, first)
            }
            _ => Form::Call(span, Box::new(self), args),
        }
    }
}

/// `expr` without the wrappers that mean nothing at run time.
pub(crate) fn strip<'e>(tables: &'e Tables, mut expr: &'e Expr) -> &'e Expr {
    loop {
        expr = match expr {
            Expr::Hole(id) => tables.hole(*id),
            Expr::Let(groups, body) if groups.is_empty() => body,
            Expr::Apply(_, callee, args) => match (&**callee, &args[..]) {
                (Expr::Constructor(constructor), [arg]) if constructor.newtype => arg,
                _ => return expr,
            },
            Expr::Match(matched) if matched.arity == 0 => match &matched.clauses[..] {
                [clause] => match clause.rhs.as_plain() {
                    Some(body) => body,
                    None => return expr,
                },
                _ => return expr,
            },
            _ => return expr,
        };
    }
}

fn take<'e, const N: usize>(args: &mut Vec<Form<'e>>) -> [Form<'e>; N] {
    std::array::from_fn(|_| args.remove(0))
}

impl<'m> Lowerer<'m> {
    pub(crate) fn form<'e>(&mut self, expr: &'e Expr) -> Form<'e>
    where
        'm: 'e,
    {
        let mut head = strip(self.tables, expr);
        let span = if let Expr::Apply(span, ..) = head {
            *span
        } else {
            self.site.span
        };
        let mut args = Vec::new();
        while let Expr::Apply(_, callee, more) = head {
            for arg in more.iter().rev() {
                args.push(self.form(arg));
            }
            head = strip(self.tables, callee);
        }
        args.reverse();
        let head = match head {
            Expr::Global(name) => self.global_form(*name, &mut args),
            Expr::Constructor(constructor) => self.constructor_form(span, constructor, &mut args),
            Expr::Method(name) => return self.method_form(span, *name, args),
            Expr::Local(local) => Form::Atom(self.local(*local)),
            Expr::Literal(literal) => self.literal(literal),
            Expr::Overloaded(literal, class) => self.overloaded(literal, false, *class),
            Expr::Dictionary(id) => Form::Dictionary(*id),
            Expr::DictionaryLambda(..) => Form::Lambda(head),
            Expr::Match(matched) if matched.arity > 0 => Form::Lambda(head),
            Expr::If(test, yes, no) => {
                Form::If(Box::new([test, yes, no].map(|part| self.form(part))))
            }
            Expr::Tuple(parts) => {
                let parts = parts.iter().map(|part| self.form(part)).collect();
                self.tuple_form(parts)
            }
            Expr::List(elements) => match &elements[..] {
                [] => Form::Atom(Atom::Con(self.nil_layout().con)),
                [first, rest @ ..] => {
                    let fields = vec![self.form(first), Form::List(rest)];
                    Form::Construct(span, self.cons_layout(), fields)
                }
            },
            Expr::Fail(span, failure) => Form::Fail(Failure::new(*span, (*failure).into())),
            _ => Form::Control(head),
        };
        head.apply(span, args)
    }

    pub(crate) fn local(&self, local: Local) -> Atom {
        self.bound(Binder::Local(local))
    }

    pub(crate) fn bound(&self, binder: Binder) -> Atom {
        *self
            .scope
            .get(&binder)
            .unwrap_or_else(|| panic!("{binder:?} is not in scope in Core"))
    }

    pub(crate) fn construct_form<'e>(&self, layout: Rc<Layout>, args: Vec<Form<'e>>) -> Form<'e> {
        if args.is_empty() {
            Form::Atom(Atom::Con(layout.con))
        } else {
            Form::Construct(self.site.span, layout, args)
        }
    }

    pub(crate) fn tuple_form<'e>(&mut self, parts: Vec<Form<'e>>) -> Form<'e> {
        let layout = self.tuple_layout(parts.len());
        self.construct_form(layout, parts)
    }

    /// A call of a library function.
    pub(crate) fn call_form<'e>(&mut self, name: GlobalName, args: Vec<Form<'e>>) -> Form<'e> {
        Form::Atom(self.value(name)).apply(self.site.span, args)
    }

    /// A method applied to `args`, of which the first is its dictionary.
    pub(crate) fn method_form<'e>(
        &mut self,
        span: Span,
        name: GlobalName,
        mut args: Vec<Form<'e>>,
    ) -> Form<'e> {
        if let Some(&Form::Dictionary(id)) = args.first()
            && let (_, Evidence::Instance(instance, context)) = self.tables.evidence(id)
        {
            if let (known::NEGATE, [_, Form::Atom(operand)]) = (name, &args[..])
                && let Some(negated) = crate::literal::negate(instance, *operand)
            {
                return Form::Atom(negated);
            }
            let method = self.global(Entity::Method(instance.name, name.name));
            args.splice(..1, context.iter().map(|&id| Form::Dictionary(id)));
            return Form::Atom(Atom::Global(method)).apply(span, args);
        }
        Form::Atom(self.value(name)).apply(span, args)
    }

    /// The meaning of `name` with as many of `args` as it takes from there.
    fn global_form<'e>(&mut self, name: GlobalName, args: &mut Vec<Form<'e>>) -> Form<'e> {
        match (name, args.len()) {
            (known::OTHERWISE, _) => Form::Atom(Atom::Con(self.bool_con(true))),
            (known::SEQ, 2..) => Form::Seq(Box::new(take(args))),
            (known::DOLLAR, 2..) => args.remove(0),
            (known::COERCE, 2..) => {
                let [_evidence, value] = take(args);
                value
            }
            (known::AND, 2..) => {
                let [left, right] = take(args);
                Form::If(Box::new([
                    left,
                    right,
                    Form::Atom(Atom::Con(self.bool_con(false))),
                ]))
            }
            (known::OR, 2..) => {
                let [left, right] = take(args);
                Form::If(Box::new([
                    left,
                    Form::Atom(Atom::Con(self.bool_con(true))),
                    right,
                ]))
            }
            _ => Form::Atom(self.value(name)),
        }
    }

    /// The meaning of `constructor` with as many of `args` as it takes from there.
    fn constructor_form<'e>(
        &mut self,
        span: Span,
        constructor: &Constructor,
        args: &mut Vec<Form<'e>>,
    ) -> Form<'e> {
        let arity = constructor.arity();
        if args.len() < arity {
            Form::Atom(self.constructor_function(constructor))
        } else if constructor.newtype {
            args.remove(0)
        } else if arity == 0 {
            Form::Atom(Atom::Con(self.layout(constructor).con))
        } else {
            Form::Construct(
                span,
                self.layout(constructor),
                args.drain(..arity).collect(),
            )
        }
    }
}
