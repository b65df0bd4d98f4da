//! `foreign import ccall` and `capi`. See Note [Calling C].

use crate::checker::Checker;
use crate::interface::Entity;
use crate::ty::Type;
use lazyvm_core::{Expr, Pragmas};
use lazyvm_syntax::ast::ForeignDecl;
use lazyvm_syntax::{GlobalName, Span, Symbol, known};

const TABLES: &[&str] = &[
    "Lazyvm.Foreign.Libc",
    "Lazyvm.Foreign.Libm",
    "Lazyvm.Foreign.Packages",
    "Lazyvm.Foreign.Regex",
    "Lazyvm.Foreign.Time",
    "Lazyvm.Foreign.Utf8",
];
const ADAPTERS: &str = "Lazyvm.Foreign.Call";
/// A newtype may be recursive.
const MOST_NEWTYPES: usize = 100;

/// What the string of an import asks for.
enum Target<'a> {
    Function(&'a str),
    Address(&'a str),
    Wrapper,
    Dynamic,
}

impl<'a> Target<'a> {
    /// Reads `[static] [HEADER.h] [&] [NAME]`, where the name defaults to the variable's.
    fn of(entity: &'a str, variable: &'a str) -> Target<'a> {
        let last = entity.rsplit([' ', '\t', '&']).find(|it| !it.is_empty());
        let name = (last.filter(|it| *it != "static" && !it.ends_with(".h"))).unwrap_or(variable);
        match entity.trim() {
            "wrapper" => Target::Wrapper,
            "dynamic" => Target::Dynamic,
            _ if entity.contains('&') => Target::Address(name),
            _ => Target::Function(name),
        }
    }
}

fn in_library(module: &str, name: &str) -> GlobalName {
    GlobalName::value(Symbol::intern(module), Symbol::intern(name))
}

fn adapter(span: Span, name: &str, arguments: Vec<Expr>) -> Expr {
    Expr::Global(in_library(ADAPTERS, name)).apply(span, arguments)
}

fn without_forall(ty: &Type) -> Type {
    match ty {
        Type::Forall(forall) => forall.body.clone(),
        _ => ty.clone(),
    }
}

/// What an action of this type yields, if it is one.
fn yielded(ty: &Type) -> Option<Type> {
    (ty.head_name() == Some(known::IO)).then(|| ty.arguments().pop())?
}

impl Checker<'_> {
    /// Defines an import from C, or else gives the name of the function that the host must supply.
    pub(super) fn declare_c_import(&mut self, foreign: &ForeignDecl, ty: &Type) -> Option<String> {
        let (span, variable) = (foreign.span, foreign.name.global());
        let body = without_forall(ty);
        let value = match Target::of(foreign.entity.as_str(), variable.name.as_str()) {
            Target::Function(name) if self.c_function(name).is_none() => return Some(name.into()),
            _ if matches!(ty, Type::Forall(forall) if !forall.context.is_empty()) => {
                Err("the type of a C function can have no context".to_owned())
            }
            Target::Function(name) => self.fitted(span, name, &body),
            Target::Address(name) => self.c_address(span, name, &body),
            Target::Wrapper => {
                let (parameters, result) = body.split_functions(usize::MAX);
                let made = yielded(&result).and_then(|it| self.pointee(&it));
                (made.filter(|it| parameters == [it.clone()]))
                    .map(|_| adapter(span, "wrapper", Vec::new()))
                    .ok_or("a `wrapper` must have a type `f -> IO (FunPtr f)`".to_owned())
            }
            Target::Dynamic => {
                let (parameters, rest) = body.split_functions(1);
                let called = parameters.first().and_then(|it| self.pointee(it));
                (called.filter(|it| *it == rest))
                    .map(|_| adapter(span, "dynamic", Vec::new()))
                    .ok_or("a `dynamic` import must have a type `FunPtr f -> f`".to_owned())
            }
        };
        match value {
            Ok(value) => self.emit_value(span, variable, Pragmas::default(), value),
            Err(message) => self.error(span, message),
        }
        self.environment
            .declare(variable, Entity::Variable(ty.clone()));
        None
    }

    fn library_variable(&mut self, name: GlobalName) -> Option<(GlobalName, Type)> {
        match self.entity(name)? {
            Entity::Variable(ty) => Some((name, without_forall(&ty))),
            _ => None,
        }
    }

    fn c_function(&mut self, name: &str) -> Option<(GlobalName, Type)> {
        let name = format!("c_{name}");
        (TABLES.iter()).find_map(|table| self.library_variable(in_library(table, &name)))
    }

    fn c_address(&mut self, span: Span, name: &str, ty: &Type) -> Result<Expr, String> {
        let function = (self.pointee(ty)).ok_or("an address must be a `FunPtr` or a `Ptr`")?;
        let fitted = self.fitted(span, name, &function)?;
        Ok(adapter(span, "address", vec![fitted]))
    }

    /// The library's function of this name, at the type that the program gives it.
    fn fitted(&mut self, span: Span, name: &str, wanted: &Type) -> Result<Expr, String> {
        let (function, own) = self.c_function(name).ok_or_else(|| {
            format!("lazyvm has no C function `{name}`, so it cannot give its address")
        })?;
        let misfit = |why: String| format!("the C function `{name}` {why}");
        let (parameters, result) = own.split_functions(usize::MAX);
        let (arguments, expected) = wanted.split_functions(usize::MAX);
        if arguments.len() != parameters.len() {
            let (count, given) = (parameters.len(), arguments.len());
            let plural = if count == 1 { "" } else { "s" };
            return Err(misfit(format!(
                "takes {count} argument{plural}, and not {given}"
            )));
        }
        let (made, taken) = (yielded(&result), yielded(&expected));
        let finish = match (made.is_some(), taken.is_some()) {
            (false, false) => "pureAsPure",
            (false, true) => "pureAsAction",
            (true, false) => "actionAsPure",
            (true, true) => "actionAsAction",
        };
        let (made, taken) = (made.unwrap_or(result), taken.unwrap_or(expected));
        let converters = (self.converters(&made, &taken))
            .ok_or_else(|| misfit(format!("yields `{made}`, which does not fit `{taken}`")))?;
        let mut fit = adapter(span, finish, converters);
        for (argument, parameter) in arguments.iter().zip(&parameters).rev() {
            let mut operands = self.converters(argument, parameter).ok_or_else(|| {
                misfit(format!(
                    "takes `{parameter}`, which `{argument}` does not fit"
                ))
            })?;
            operands.push(fit);
            fit = adapter(span, "passing", operands);
        }
        Ok(fit.apply(span, vec![Expr::Global(function)]))
    }

    /// The two functions that take one type to the other, if they fit.
    fn converters(&mut self, source: &Type, target: &Type) -> Option<Vec<Expr>> {
        let (source, target) = (self.basic_type(source)?.0, self.basic_type(target)?.0);
        let (from, from_type) = self.converter("from", source)?;
        let (to, to_type) = self.converter("to", target)?;
        let fits = target == "Unit"
            || from_type.as_function()?.1.head_name() == to_type.as_function()?.0.head_name();
        fits.then(|| vec![Expr::Global(from), Expr::Global(to)])
    }

    fn converter(&mut self, way: &str, basic: &str) -> Option<(GlobalName, Type)> {
        self.library_variable(in_library(ADAPTERS, &format!("{way}{basic}")))
    }

    /// Looks through newtypes for a type that C knows, and gives it with its name.
    fn basic_type(&mut self, ty: &Type) -> Option<(&'static str, Type)> {
        let mut ty = ty.clone();
        for _ in 0..MOST_NEWTYPES {
            let head = ty.head_name()?;
            let name = match head {
                known::UNIT_TYPE => "Unit",
                _ => head.name.as_str(),
            };
            let is_library = head.module.as_str().starts_with("Lazyvm.");
            if is_library && self.converter("from", name).is_some() {
                return Some((name, ty));
            }
            ty = self.unwrap_newtype(&ty)?;
        }
        None
    }

    fn pointee(&mut self, pointer: &Type) -> Option<Type> {
        let (name, ty) = self.basic_type(pointer)?;
        matches!(name, "Ptr" | "FunPtr").then(|| ty.arguments().pop())?
    }
}
