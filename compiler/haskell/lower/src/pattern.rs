//! Takes the patterns of one clause apart, one test at a time, from left to right.

use crate::Lowerer;
use crate::failure::{Failure, Otherwise};
use crate::form::Form;
use crate::globals::Entity;
use crate::layout::Layout;
use crate::literal::wrap;
use lazyvm_core::{Binder, EvidenceId, Pattern};
use lazyvm_fleet::{Atom, Case, Prim, Rep};
use lazyvm_syntax::ast::Literal;
use lazyvm_syntax::{GlobalName, IBig, Local, Span, known};
use std::rc::Rc;

/// A pattern, or the rest of a list or string pattern.
#[derive(Clone, Copy)]
enum Shape<'e> {
    Pattern(&'e Pattern),
    Elements(&'e [Pattern]),
    /// UTF-8.
    Chars(&'e [u8]),
    Char(u32),
}

/// What a clause does next with a subject.
pub(crate) enum Test {
    /// Evaluates it.
    Force,
    Constructor(Rc<Layout>),
    /// Compares it with a number. An `Integer` may differ in more than its low 64 bits.
    Number {
        value: i64,
        is_integer: bool,
    },
    /// Calls a function, which no other clause can share.
    Call,
}

/// A name that a pattern gives without making any test.
enum Naming<'e> {
    Variable(Binder, Atom),
    Dictionary(Local, Atom),
    Lazy(Span, &'e Pattern, Atom),
}

/// What is left to do of the patterns of a clause.
pub(crate) struct Row<'e> {
    /// Subjects and their patterns. The next is the last.
    goals: Vec<(Atom, Shape<'e>)>,
    /// These wait until the row is chosen, as several rows are under way at once.
    namings: Vec<Naming<'e>>,
}

impl<'e> Row<'e> {
    pub fn new(subjects: &[Atom], patterns: &'e [Pattern]) -> Row<'e> {
        let mut row = Row {
            goals: Vec::new(),
            namings: Vec::new(),
        };
        row.push(subjects, patterns);
        row
    }

    fn push(&mut self, subjects: &[Atom], patterns: &'e [Pattern]) {
        let goals = subjects.iter().zip(patterns).rev();
        self.goals
            .extend(goals.map(|(&subject, pattern)| (subject, Shape::Pattern(pattern))));
    }

    /// Names the dictionaries at the start of `args`, and yields the rest.
    fn name_dictionaries<'a>(&mut self, locals: &[Local], args: &'a [Atom]) -> &'a [Atom] {
        let namings = locals.iter().zip(args);
        self.namings
            .extend(namings.map(|(&local, &arg)| Naming::Dictionary(local, arg)));
        &args[locals.len()..]
    }

    /// Passes the next test, which found a number, or a constructor with these arguments.
    pub fn advance(&mut self, args: &[Atom]) {
        match self.goals.pop().expect("the row has a test").1 {
            Shape::Pattern(Pattern::Constructor {
                dictionaries,
                fields,
                ..
            }) => {
                let args = self.name_dictionaries(dictionaries, args);
                self.push(args, fields);
            }
            Shape::Pattern(Pattern::Record {
                dictionaries,
                fields,
                ..
            }) => {
                let args = self.name_dictionaries(dictionaries, args);
                for (index, pattern) in fields.iter().rev() {
                    self.goals
                        .push((args[*index as usize], Shape::Pattern(pattern)));
                }
            }
            Shape::Pattern(Pattern::Tuple(parts)) => self.push(args, parts),
            Shape::Elements([first, rest @ ..]) => self.goals.extend([
                (args[1], Shape::Elements(rest)),
                (args[0], Shape::Pattern(first)),
            ]),
            Shape::Chars(text @ [_, ..]) => {
                let (first, rest) = split_char(text);
                self.goals
                    .extend([(args[1], Shape::Chars(rest)), (args[0], Shape::Char(first))]);
            }
            _ => {}
        }
    }

    /// The string that the next test starts on, if it is long enough to compare by a call.
    pub fn long_string(&self) -> Option<&'e [u8]> {
        match self.goals.last() {
            Some((_, Shape::Chars(text))) if text.len() > 2 => Some(text),
            _ => None,
        }
    }
}

/// The first code point of `utf8`, which may be a surrogate, and the rest.
fn split_char(utf8: &[u8]) -> (u32, &[u8]) {
    let ones = utf8[0].leading_ones();
    let (bytes, rest) = utf8.split_at(ones.max(1) as usize);
    let lead = u32::from(bytes[0]) & (0x7f >> ones);
    (
        bytes[1..]
            .iter()
            .fold(lead, |code, byte| code << 6 | u32::from(byte & 0x3f)),
        rest,
    )
}

pub(crate) fn unwrap_newtypes(mut pattern: &Pattern) -> &Pattern {
    loop {
        pattern = match pattern {
            Pattern::Constructor {
                constructor,
                fields,
                ..
            } if constructor.newtype => &fields[0],
            Pattern::Record {
                constructor,
                fields,
                ..
            } if constructor.newtype => fields
                .first()
                .map_or(&Pattern::Wildcard, |(_, field)| field),
            _ => return pattern,
        };
    }
}

/// Adds what `pattern` binds, dictionaries aside, to `binders`.
pub(crate) fn collect_binders(pattern: &Pattern, binders: &mut Vec<Binder>) {
    match pattern {
        Pattern::Wildcard | Pattern::Literal(_) | Pattern::Overloaded { .. } => {}
        Pattern::Bind(binder) | Pattern::Successor { binder, .. } => binders.push(*binder),
        Pattern::As(binder, inner) => {
            binders.push(*binder);
            collect_binders(inner, binders);
        }
        Pattern::Lazy(_, inner) | Pattern::Bang(inner) | Pattern::View(_, inner) => {
            collect_binders(inner, binders);
        }
        Pattern::Constructor { fields: parts, .. }
        | Pattern::Synonym { fields: parts, .. }
        | Pattern::Tuple(parts)
        | Pattern::List(parts) => parts.iter().for_each(|part| collect_binders(part, binders)),
        Pattern::Record { fields, .. } => {
            fields
                .iter()
                .for_each(|(_, field)| collect_binders(field, binders));
        }
    }
}

impl Lowerer<'_> {
    /// Goes on, with the variables of `pattern` bound, if `form` matches it.
    pub(crate) fn match_form(&mut self, form: Form, pattern: &Pattern, otherwise: Otherwise) {
        let subject = self.subject(form, self.forces(pattern));
        self.match_atom(subject, pattern, otherwise);
    }

    pub(crate) fn match_atom(&mut self, subject: Atom, pattern: &Pattern, otherwise: Otherwise) {
        self.match_row(
            &mut Row::new(&[subject], std::slice::from_ref(pattern)),
            otherwise,
        );
    }

    /// Goes on, with its variables bound, if all that is left of `row` matches.
    pub(crate) fn match_row(&mut self, row: &mut Row, otherwise: Otherwise) {
        while let Some((subject, test)) = self.next_test(row) {
            self.pass_test(row, subject, test, otherwise);
        }
        self.give_names(row);
    }

    /// An atom to match `form` as. There is no thunk for one that is `forced` at once.
    pub(crate) fn subject(&mut self, form: Form, forced: bool) -> Atom {
        match form {
            _ if forced => self.strict(form),
            Form::Atom(atom) => atom,
            _ => self.delay(form),
        }
    }

    /// Whether matching `pattern` starts by evaluating its subject.
    pub(crate) fn forces(&self, pattern: &Pattern) -> bool {
        match unwrap_newtypes(pattern) {
            Pattern::As(_, inner) => self.forces(inner),
            Pattern::Overloaded { class, .. } => matches!(
                self.primitive_head(*class),
                Some(known::INT | known::WORD | known::INTEGER | known::DOUBLE | known::FLOAT)
            ),
            Pattern::Bang(_)
            | Pattern::Constructor { .. }
            | Pattern::Record { .. }
            | Pattern::Tuple(_)
            | Pattern::List(_)
            | Pattern::Literal(_) => true,
            _ => false,
        }
    }

    /// Moves `row` on to its next test, and yields that with its subject. Emits nothing.
    pub(crate) fn next_test(&mut self, row: &mut Row) -> Option<(Atom, Test)> {
        loop {
            let (subject, shape) = row.goals.pop()?;
            let subject = self.known_value(subject).unwrap_or(subject);
            let number = |value| Test::Number {
                value,
                is_integer: false,
            };
            let (shape, test) = match shape {
                Shape::Elements([]) | Shape::Chars([]) => {
                    (shape, Test::Constructor(self.nil_layout()))
                }
                Shape::Elements(_) | Shape::Chars(_) => {
                    (shape, Test::Constructor(self.cons_layout()))
                }
                Shape::Char(c) => (shape, number(c.into())),
                Shape::Pattern(pattern) => {
                    let pattern = unwrap_newtypes(pattern);
                    match self.open_pattern(row, subject, pattern) {
                        Some(test) => (Shape::Pattern(pattern), test),
                        None => continue,
                    }
                }
            };
            row.goals.push((subject, shape));
            return Some((subject, test));
        }
    }

    /// The test that `pattern` makes. If it makes none itself, its parts are added to `row`.
    fn open_pattern<'e>(
        &mut self,
        row: &mut Row<'e>,
        subject: Atom,
        pattern: &'e Pattern,
    ) -> Option<Test> {
        let number = |value| {
            Some(Test::Number {
                value,
                is_integer: false,
            })
        };
        match pattern {
            Pattern::Wildcard => {}
            Pattern::Bind(binder) => row.namings.push(Naming::Variable(*binder, subject)),
            Pattern::Lazy(span, inner) => row.namings.push(Naming::Lazy(*span, inner, subject)),
            Pattern::As(binder, inner) => {
                row.namings.push(Naming::Variable(*binder, subject));
                row.goals.push((subject, Shape::Pattern(inner)));
            }
            Pattern::Bang(inner) if self.known_value(subject).is_some() || self.forces(inner) => {
                row.goals.push((subject, Shape::Pattern(inner)));
            }
            Pattern::Bang(_) => return Some(Test::Force),
            Pattern::List(elements) => row.goals.push((subject, Shape::Elements(elements))),
            Pattern::Constructor { constructor, .. } | Pattern::Record { constructor, .. } => {
                return Some(Test::Constructor(self.layout(constructor)));
            }
            Pattern::Tuple(parts) => {
                return Some(Test::Constructor(self.tuple_layout(parts.len())));
            }
            Pattern::Literal(Literal::String(text)) => {
                row.goals.push((subject, Shape::Chars(text)))
            }
            Pattern::Literal(Literal::Char(c) | Literal::CharHash(c)) => {
                return number((*c).into());
            }
            Pattern::Literal(Literal::IntHash(n)) => return number(*n),
            Pattern::Literal(Literal::WordHash(n)) => return number(*n as i64),
            Pattern::Overloaded {
                literal,
                negated,
                class,
                ..
            } => {
                let signed = |n: &IBig| if *negated { -n } else { n.clone() };
                match (literal, self.primitive_head(*class)) {
                    (Literal::Integer(n), Some(known::INT | known::WORD)) => {
                        return number(wrap(&signed(n)));
                    }
                    (Literal::Integer(n), Some(known::INTEGER)) => {
                        let small = |value| Test::Number {
                            value,
                            is_integer: true,
                        };
                        return Some(i64::try_from(signed(n)).map_or(Test::Call, small));
                    }
                    (Literal::String(text), Some(known::LIST)) => {
                        row.goals.push((subject, Shape::Chars(text)));
                    }
                    _ => return Some(Test::Call),
                }
            }
            Pattern::Literal(_)
            | Pattern::Successor { .. }
            | Pattern::View(..)
            | Pattern::Synonym { .. } => return Some(Test::Call),
        }
        None
    }

    /// Goes on if `subject` passes `test`, which is the next one of `row`.
    pub(crate) fn pass_test(
        &mut self,
        row: &mut Row,
        subject: Atom,
        test: Test,
        otherwise: Otherwise,
    ) {
        if let Some(text) = row.long_string() {
            row.goals.pop();
            let args = vec![Form::Atom(subject), self.string(text)];
            let equal = self.call_form(known::EQ_STRING, args);
            return self.require(equal, otherwise);
        }
        match test {
            Test::Force => {
                let value = self.force(subject);
                row.goals.last_mut().expect("the row has a test").0 = value;
            }
            Test::Constructor(layout) => {
                let args = self.enter_constructor(subject, &layout, otherwise);
                row.advance(&args);
            }
            Test::Number {
                value,
                is_integer: true,
            } => {
                self.require_equal(Prim::IntegerEq, subject, Atom::BoxedInt(value), otherwise);
                row.advance(&[]);
            }
            Test::Number {
                value,
                is_integer: false,
            } => {
                self.require_equal(Prim::IntEq, subject, Atom::BoxedInt(value), otherwise);
                row.advance(&[]);
            }
            Test::Call => {
                let Some((_, Shape::Pattern(pattern))) = row.goals.pop() else {
                    unreachable!("only a pattern makes a call")
                };
                // A view function can use the variables to its left.
                self.give_names(row);
                self.pass_call(row, subject, pattern, otherwise);
            }
        }
    }

    /// Goes on, with its arguments, if `subject` is that constructor.
    pub(crate) fn enter_constructor(
        &mut self,
        subject: Atom,
        layout: &Layout,
        otherwise: Otherwise,
    ) -> Vec<Atom> {
        let value = self.force_as(subject, Rep::Val);
        let is_certain = layout.family_size == 1;
        let default = (!is_certain).then(|| self.body(|this| this.give_up(otherwise)));
        let (fields, args) = self.field_vars(layout);
        let case = Case {
            value,
            alts: Vec::new(),
            default,
            pos: self.site.pos,
        };
        self.code.enter_alternative(case, layout.con, fields);
        args
    }

    /// Goes on if the primitive `equal` holds of two values.
    pub(crate) fn require_equal(&mut self, equal: Prim, a: Atom, b: Atom, otherwise: Otherwise) {
        let operands = [a, b].map(|operand| self.force_as(operand, equal.params()[0].rep()));
        let truth = self.prim(equal, &operands);
        self.require(Form::Atom(truth), otherwise);
    }

    fn pass_call<'e>(
        &mut self,
        row: &mut Row<'e>,
        subject: Atom,
        pattern: &'e Pattern,
        otherwise: Otherwise,
    ) {
        match pattern {
            Pattern::Literal(literal) => {
                let constant = self.literal(literal);
                let constant = self.strict(constant);
                let is_float = matches!(constant, Atom::BoxedFloat(_));
                let equal = if is_float {
                    Prim::FloatEq
                } else {
                    Prim::IntegerEq
                };
                self.require_equal(equal, subject, constant, otherwise);
            }
            Pattern::Overloaded {
                literal,
                negated,
                class,
                eq,
            } => {
                let constant = self.overloaded(literal, *negated, *class);
                let equal = self.operator(known::EQUAL, *eq, subject, constant);
                self.require(equal, otherwise);
            }
            Pattern::Successor {
                binder,
                k,
                num,
                ord,
            } => {
                let k = self.overloaded(k, false, *num);
                let k = self.delay(k);
                let reaches = self.operator(known::GREATER_EQUAL, *ord, subject, Form::Atom(k));
                self.require(reaches, otherwise);
                let difference = self.operator(known::MINUS, *num, subject, Form::Atom(k));
                let difference = self.delay(difference);
                self.bind(*binder, difference);
            }
            Pattern::View(function, inner) => {
                let view = self
                    .form(function)
                    .apply(self.site.span, vec![Form::Atom(subject)]);
                row.goals.push((
                    self.subject(view, self.forces(inner)),
                    Shape::Pattern(inner),
                ));
            }
            Pattern::Synonym {
                name,
                required,
                provided,
                fields,
            } => {
                let matcher = Form::Atom(Atom::Global(self.global(Entity::Matcher(*name))));
                let required = required.iter().copied().map(Form::Dictionary);
                let args = required.chain([Form::Atom(subject)]).collect();
                let value = self.strict(matcher.apply(self.site.span, args));
                let layout = self.synonym_layout(*name, provided.len() + fields.len());
                let args = self.enter_constructor(value, &layout, otherwise);
                let args = row.name_dictionaries(provided, &args);
                row.push(args, fields);
            }
            _ => unreachable!("no other pattern makes a call"),
        }
    }

    /// What the matcher of a synonym yields on success: its dictionaries, then its fields.
    /// On failure it yields the constructor of tag 0.
    pub(crate) fn synonym_layout(&mut self, name: GlobalName, size: usize) -> Rc<Layout> {
        self.plain_layout(name, 1, 2, size)
    }

    fn operator<'e>(
        &mut self,
        method: GlobalName,
        class: EvidenceId,
        left: Atom,
        right: Form<'e>,
    ) -> Form<'e> {
        let args = vec![Form::Dictionary(class), Form::Atom(left), right];
        self.method_form(self.site.span, method, args)
    }

    /// Brings into scope the names that `row` has passed.
    fn give_names(&mut self, row: &mut Row) {
        for naming in std::mem::take(&mut row.namings) {
            match naming {
                Naming::Variable(binder, atom) => self.bind(binder, atom),
                Naming::Dictionary(local, atom) => self.bind_dictionaries(&[local], &[atom]),
                Naming::Lazy(text, pattern, subject) => {
                    let failure = Failure::of_pattern(self.site.span, text, pattern);
                    self.bind_lazily(pattern, subject, failure);
                }
            }
        }
    }
}
