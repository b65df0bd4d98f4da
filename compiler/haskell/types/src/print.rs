//! Types as a Haskell programmer writes them.

use crate::kind::result_kind;
use crate::tagged::{Quantified, is_row};
use crate::ty::{Forall, Type, TypeBinder, Variable};
use lazyvm_syntax::ast::Visibility;
use lazyvm_syntax::{GlobalName, Namespace, known};
use std::fmt;

/// A message shows no more of one type than this.
pub const MAX_CHARS: usize = 600;

pub fn shortened(mut text: String) -> String {
    if text.len() > MAX_CHARS {
        text.truncate(text.floor_char_boundary(MAX_CHARS));
        text.push_str("...");
    }
    text
}

/// Prints the types of one message, giving distinct variables distinct names.
#[derive(Default)]
pub struct Printer {
    names: Vec<(u32, String)>,
    /// The names of the enclosing binders, outermost first.
    binders: Vec<Vec<String>>,
    /// Of the signature that is being printed.
    pub quantified: Quantified,
    pub out: String,
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Position {
    Top,
    Operand,
    Argument,
}

impl fmt::Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&Printer::default().show(self))
    }
}

impl Type {
    /// As it would be written in a signature.
    pub fn signature(&self) -> String {
        Printer::signature(self)
    }
}

impl Printer {
    /// For types that are directly under these binders.
    pub fn under(binders: &[TypeBinder]) -> Printer {
        let mut printer = Printer::default();
        printer.enter_plainly(binders);
        printer
    }

    pub fn signature(ty: &Type) -> String {
        Printer::default().show_signature(ty)
    }

    /// Without its outer `forall`.
    pub fn show_signature(&mut self, ty: &Type) -> String {
        let (depth, mut ty, mut context) = (self.binders.len(), ty, Vec::new());
        while let Type::Forall(forall) = ty {
            self.quantified = Quantified::of(forall);
            self.enter_plainly(&forall.binders);
            context.extend(forall.context.iter().map(|predicate| self.show(predicate)));
            ty = &forall.body;
        }
        let body = self.show(ty);
        self.binders.truncate(depth);
        self.quantified = Quantified::default();
        match &context[..] {
            [] => body,
            [one] => format!("{one} => {body}"),
            _ => format!("({}) => {body}", context.join(", ")),
        }
    }

    pub fn show_argument(&mut self, ty: &Type) -> String {
        self.write(ty, Position::Argument);
        shortened(std::mem::take(&mut self.out))
    }

    /// Variables that nobody named get letters, in order.
    fn enter_plainly(&mut self, binders: &[TypeBinder]) {
        let mut names: Vec<String> = Vec::new();
        for (index, binder) in (0..).zip(binders).take(MAX_CHARS) {
            if self.quantified.is_idle(index) {
                names.push("_".to_owned());
                continue;
            }
            if binder.visibility == Visibility::Inferred && self.quantified.rows.contains(&index) {
                names.push(self.unused_name(known::sym::ROW_VARIABLE.as_str(), false, &names));
                continue;
            }
            let is_free = |letter: &String| self.unused_name(letter, false, &names) == *letter;
            let letter = ('a'..='z').map(String::from).find(is_free);
            let is_named =
                binder.visibility != Visibility::Inferred && is_free(&binder.name.to_string());
            let name = letter.filter(|_| !is_named);
            names.push(
                name.unwrap_or_else(|| self.unused_name(binder.name.as_str(), false, &names)),
            );
        }
        names.resize(binders.len(), "_".to_owned());
        self.binders.push(names);
    }

    pub fn show(&mut self, ty: &Type) -> String {
        self.write(ty, Position::Top);
        shortened(std::mem::take(&mut self.out))
    }

    pub fn write(&mut self, ty: &Type, position: Position) {
        if self.out.len() > MAX_CHARS {
            return;
        }
        if is_row(&ty.resolved()) {
            return self.write_row(ty);
        }
        let (mut head, mut arguments) = (ty.head(), ty.arguments());
        if let Type::Call(call) = head {
            arguments.splice(..0, call.arguments.iter().cloned());
            head = Type::Con(call.family);
        }
        let arity = Some(arguments.len());
        match (&head, &arguments[..]) {
            (Type::Con(known::CONS), [_, _]) if let Some(elements) = promoted_list(ty) => {
                self.write_list("'[", &elements, "]")
            }
            (Type::Con(known::IMPLICIT_PARAMETER), [label, ty])
                if let Some(label) = label.literal(known::module::STRING_LITERAL) =>
            {
                self.enclose(true, |this| {
                    this.out.push_str(&format!("?{label} :: "));
                    this.write(ty, Position::Top);
                })
            }
            _ if let Some(kind) = result_kind(ty) => {
                self.out.push('@');
                self.write(&kind, Position::Argument);
            }
            (Type::Arrow, [parameter, result]) => self.enclose(position > Position::Top, |this| {
                this.write(parameter, Position::Operand);
                this.out.push_str(" -> ");
                this.write(result, Position::Top);
            }),
            (Type::Con(known::LIST), _) if *ty == Type::string() => self.out.push_str("String"),
            (Type::Con(known::LIST), [_]) => self.write_list("[", &arguments, "]"),
            (Type::Con(name), _) if known::tuple_arity(*name) == arity => {
                let open = if name.namespace == Namespace::Value {
                    "'("
                } else {
                    "("
                };
                self.write_list(open, &arguments, ")");
            }
            (Type::Con(name), _) if known::unboxed_tuple_arity(*name) == arity => {
                self.write_list("(# ", &arguments, " #)");
            }
            (Type::Con(name), [left, right]) if name.name.is_operator() => {
                self.enclose(position > Position::Top, |this| {
                    this.write(left, Position::Operand);
                    this.out.push_str(&format!(" {} ", name.name));
                    this.write(right, Position::Operand);
                });
            }
            (Type::Forall(forall), []) => {
                self.enclose(position > Position::Top, |this| this.write_forall(forall));
            }
            (_, []) => {
                let name = self.atom(&head);
                self.out.push_str(&name);
            }
            _ => self.enclose(position == Position::Argument, |this| {
                this.write(&head, Position::Argument);
                for argument in &arguments {
                    this.out.push(' ');
                    this.write(argument, Position::Argument);
                }
            }),
        }
    }

    fn atom(&mut self, ty: &Type) -> String {
        match ty {
            Type::Con(name) if name.name.is_operator() && !known::is_type_literal(*name) => {
                format!("({})", name.name)
            }
            Type::Con(name) => spelling(*name),
            Type::Star => known::TYPE.name.to_string(),
            Type::Var(variable) => self.name(variable),
            Type::Bound { depth, index } => {
                let names = self.binders.iter().rev().nth(*depth as usize);
                let name = names.and_then(|names| names.get(*index as usize));
                name.map_or("_", String::as_str).to_owned()
            }
            _ => "(->)".to_owned(),
        }
    }

    fn write_forall(&mut self, forall: &Forall) {
        let mut names: Vec<String> = Vec::new();
        for binder in &forall.binders {
            // So many names would not be shown, and choosing one looks at all the others.
            let name = match names.len() {
                0..MAX_CHARS => self.unused_name(binder.name.as_str(), false, &names),
                _ => "_".to_owned(),
            };
            names.push(name);
        }
        if !names.is_empty() {
            let is_required = forall.binders[0].visibility == Visibility::Required;
            let end = if is_required { " ->" } else { "." };
            self.out
                .push_str(&format!("forall {}{end} ", names.join(" ")));
        }
        self.binders.push(names);
        match &forall.context[..] {
            [] => {}
            [predicate] => self.write(predicate, Position::Top),
            context => self.write_list("(", context, ")"),
        }
        if !forall.context.is_empty() {
            self.out.push_str(" => ");
        }
        self.write(&forall.body, Position::Top);
        self.binders.pop();
    }

    fn write_list(&mut self, open: &str, types: &[Type], close: &str) {
        self.out.push_str(open);
        for (index, ty) in types.iter().enumerate() {
            self.out.push_str(if index > 0 { ", " } else { "" });
            self.write(ty, Position::Top);
        }
        self.out.push_str(close);
    }

    fn enclose(&mut self, parentheses: bool, write: impl FnOnce(&mut Self)) {
        self.out.push_str(if parentheses { "(" } else { "" });
        write(self);
        self.out.push_str(if parentheses { ")" } else { "" });
    }

    fn name(&mut self, variable: &Variable) -> String {
        if let Some((_, name)) = self.names.iter().find(|(id, _)| *id == variable.id) {
            return name.clone();
        }
        let name = self.unused_name(variable.name.as_str(), variable.is_flexible(), &[]);
        self.names.push((variable.id, name.clone()));
        name
    }

    /// As in GHC, a flexible variable always has a number.
    fn unused_name(&self, stem: &str, numbered: bool, also_used: &[String]) -> String {
        let used = self.names.iter().map(|(_, name)| name);
        let used = used.chain(self.binders.iter().flatten()).chain(also_used);
        let mut number = 0;
        loop {
            let name = if number == 0 && !numbered {
                stem.into()
            } else {
                format!("{stem}{number}")
            };
            if used.clone().all(|other| *other != name) {
                return name;
            }
            number += 1;
        }
    }
}

/// How a type writes a constructor or a literal.
pub fn spelling(name: GlobalName) -> String {
    match (name.module, name.namespace) {
        (known::module::STRING_LITERAL, _) => format!("{:?}", name.name.as_str()),
        (known::module::CHAR_LITERAL, _) => format!("'{}'", name.name.as_str().escape_debug()),
        (known::module::ROW, _) | (_, Namespace::Type) => name.name.to_string(),
        (_, Namespace::Value) => format!("'{}", name.name),
    }
}

/// The elements of a promoted list, if its end is known.
fn promoted_list(ty: &Type) -> Option<Vec<Type>> {
    let (mut elements, mut rest) = (Vec::new(), ty.clone());
    while let Some([element, tail]) = crate::constraint::arguments_of(known::CONS, &rest) {
        elements.push(element);
        rest = tail;
    }
    (rest == Type::Con(known::NIL)).then_some(elements)
}
