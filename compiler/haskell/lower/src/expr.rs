//! Lowers expressions, in one of three ways: `run` sends the value to a destination,
//! `strict` goes on with the value, and `delay` goes on without computing it.

use crate::Lowerer;
use crate::emit::Destination;
use crate::failure::Otherwise;
use crate::form::Form;
use crate::function::Merge;
use crate::layout::Layout;
use lazyvm_core::Expr;
use lazyvm_fleet::{Alt, Atom, Atoms, Body, Case, Object, Rep, Tail, Vars};
use lazyvm_syntax::Span;

impl Lowerer<'_> {
    pub(crate) fn run_expr(&mut self, expr: &Expr, destination: Destination) -> Tail {
        let form = self.form(expr);
        self.run(form, destination)
    }

    pub(crate) fn delay_expr(&mut self, expr: &Expr) -> Atom {
        let form = self.form(expr);
        self.delay(form)
    }

    pub(crate) fn run(&mut self, form: Form, destination: Destination) -> Tail {
        let atom = match form {
            Form::Atom(atom) => atom,
            Form::Dictionary(id) => self.dictionary(id),
            Form::Lambda(_) | Form::List(_) => self.delay(form),
            Form::Construct(span, layout, args) => self.at(span, |this| {
                let object = this.construct(&layout, args);
                this.allocate(object)
            }),
            Form::Call(span, callee, args) => {
                return self.at(span, |this| {
                    let args: Atoms = args.into_iter().map(|arg| this.argument(arg)).collect();
                    let callee = this.strict(*callee);
                    this.call(callee, &args, destination)
                });
            }
            Form::Seq(parts) => {
                let [first, second] = *parts;
                self.strict(first);
                return self.run(second, destination);
            }
            Form::If(parts) => {
                let [test, yes, no] = *parts;
                return self.conditional(test, yes, no, destination);
            }
            Form::Fail(failure) => return self.raise(failure),
            Form::Control(expr) => return self.control(expr, destination),
        };
        self.deliver(atom, destination)
    }

    /// The value of `form`. That of an unboxed variable stays unboxed.
    pub(crate) fn strict(&mut self, form: Form) -> Atom {
        match form {
            Form::Atom(atom) => self.force(atom),
            _ => self.joined(|this, destination| this.run(form, destination)),
        }
    }

    /// A `val` that stands for `form`, made without evaluating anything.
    pub(crate) fn delay(&mut self, form: Form) -> Atom {
        match form {
            Form::Atom(atom) => self.boxed(atom),
            Form::List(elements) => self.list(elements),
            Form::Dictionary(id) if self.is_at_hand(id) => self.dictionary(id),
            _ if self.code.is_static => {
                Atom::Global(self.define_private(|this| this.static_object(form)))
            }
            _ => self.at(self.span_of(&form), |this| {
                let object = this.object(form);
                this.allocate(object)
            }),
        }
    }

    /// The object that stands for `form`: a thunk, unless it is a value already.
    pub(crate) fn object(&mut self, form: Form) -> Object {
        let is_value = self.is_value(&form);
        match form {
            Form::Lambda(lambda) => self.lambda(&[], lambda, Merge::All),
            Form::Construct(_, layout, args) if is_value => self.construct(&layout, args),
            _ => self.thunk(|this| this.run(form, Destination::Return)),
        }
    }

    /// As `object`, for a global. The parts of a constructor become globals too.
    pub(crate) fn static_object(&mut self, form: Form) -> Object {
        self.code.is_static = matches!(form, Form::Construct(..)) && self.is_value(&form);
        self.object(form)
    }

    /// Goes on if `test` is true.
    pub(crate) fn require(&mut self, test: Form, otherwise: Otherwise) {
        match test {
            Form::Atom(atom) if atom == Atom::bool(true) => {}
            Form::If(parts) if is_false(&parts[2]) => {
                let [left, right, _] = *parts;
                self.require(left, otherwise);
                self.require(right, otherwise);
            }
            _ => {
                let value = self.strict(test);
                let no = self.body(|this| this.give_up(otherwise));
                self.enter_if(value, no);
            }
        }
    }

    /// Goes on if the evaluated `test` is true, and otherwise runs `no`.
    fn enter_if(&mut self, test: Atom, no: Body) {
        let value = self.boxed(test);
        let alts = vec![Alt {
            con: self.bool_con(false),
            fields: Vars::new(),
            body: no,
        }];
        let case = Case {
            value,
            alts,
            default: None,
            pos: self.site.pos,
        };
        let con = self.bool_con(true);
        self.code.enter_alternative(case, con, Vars::new());
    }

    fn conditional(&mut self, test: Form, yes: Form, no: Form, destination: Destination) -> Tail {
        if matches!(&test, Form::If(parts) if is_false(&parts[2])) {
            let taken = self.attempt(|this, otherwise| {
                this.require(test, otherwise);
                this.run(yes, destination)
            });
            return taken.unwrap_or_else(|| self.run(no, destination));
        }
        let value = self.strict(test);
        let no = self.body(|this| this.run(no, destination));
        self.enter_if(value, no);
        self.run(yes, destination)
    }

    fn control(&mut self, expr: &Expr, destination: Destination) -> Tail {
        match expr {
            Expr::Let(groups, body) => {
                self.bind_groups(groups);
                self.run_expr(body, destination)
            }
            Expr::Match(matched) => self.match_clauses(matched, &[], destination),
            Expr::Case(scrutinee, matched) => self.case(scrutinee, matched, destination),
            Expr::Comprehension(span, element, qualifiers) => self.at(*span, |this| {
                let list = this.comprehension(qualifiers, &|this| this.delay_expr(element));
                this.run(list, destination)
            }),
            Expr::Do(statements, last) => {
                self.statements(statements, &|this, to| this.run_expr(last, to), destination)
            }
            Expr::Update {
                span,
                record,
                constructors,
                fields,
            } => self.at(*span, |this| {
                this.update(record, constructors, fields, destination)
            }),
            Expr::Quote(span, template, splices) => self.at(*span, |this| {
                let code = this.quote(template, splices);
                this.run(code, destination)
            }),
            _ => unreachable!("`form` takes every other expression apart"),
        }
    }

    /// A dictionary is passed evaluated.
    fn argument(&mut self, form: Form) -> Atom {
        match form {
            Form::Dictionary(id) => self.dictionary(id),
            _ => self.delay(form),
        }
    }

    /// Evaluates the strict arguments of a constructor, and delays the others.
    pub(crate) fn construct(&mut self, layout: &Layout, args: Vec<Form>) -> Object {
        let mut fields = Atoms::from_elem(Atom::UNIT, args.len());
        for (slot, arg) in layout.slots.iter().zip(args) {
            fields[slot.index] = if slot.strict {
                let value = self.strict(arg);
                self.force_as(value, slot.rep)
            } else {
                self.delay(arg)
            };
        }
        Object::Con(layout.con, fields)
    }

    /// Builds a list from its end, so that its length adds nothing to the depth of the code.
    fn list(&mut self, elements: &[Expr]) -> Atom {
        let cons = self.cons_layout().con;
        elements
            .iter()
            .rfold(Atom::Con(self.nil_layout().con), |rest, element| {
                let element = self.delay_expr(element);
                self.allocate(Object::Con(cons, Atoms::from_buf([element, rest])))
            })
    }

    /// Whether the value of `form` can be had by allocation alone.
    pub(crate) fn is_value(&self, form: &Form) -> bool {
        match form {
            Form::Atom(atom) => self.known_value(*atom).is_some(),
            Form::Dictionary(id) => self.is_at_hand(*id),
            Form::Lambda(_) | Form::List(_) => true,
            Form::Construct(_, layout, args) => {
                layout
                    .slots
                    .iter()
                    .zip(args)
                    .all(|(slot, arg)| match (slot.rep, arg) {
                        (Rep::Val, _) => !slot.strict || self.is_value(arg),
                        (Rep::I64, Form::Atom(Atom::BoxedInt(_))) => true,
                        (Rep::F64, Form::Atom(Atom::BoxedFloat(_))) => true,
                        (_, Form::Atom(Atom::Var(_))) => self.is_value(arg),
                        _ => false,
                    })
            }
            _ => false,
        }
    }

    fn span_of(&self, form: &Form) -> Span {
        match form {
            Form::Construct(span, ..)
            | Form::Call(span, ..)
            | Form::Control(
                Expr::Comprehension(span, ..) | Expr::Update { span, .. } | Expr::Quote(span, ..),
            ) => *span,
            Form::Lambda(Expr::Match(matched)) | Form::Control(Expr::Case(_, matched)) => {
                matched.span
            }
            _ => self.site.span,
        }
    }
}

fn is_false(form: &Form) -> bool {
    matches!(form, Form::Atom(atom) if *atom == Atom::bool(false))
}
