//! The functions of a source file and the names of their parameters, which Fleet does not keep.

use std::ops::RangeInclusive;
use std::path::Path;

use lazyvm_syntax::ast::{BindingKind, Bindings, Body, Expr, ExprKind, Module, Pat, PatKind, Stmt};
use lazyvm_syntax::{ParseOptions, SourceFile, Span};

use crate::Options;

pub struct Definition {
    pub name: String,
    /// For each parameter on the left-hand side, the names that the clauses give it.
    pub params: Vec<Vec<String>>,
    pub lines: RangeInclusive<u32>,
    pub is_local: bool,
}

/// The definitions of a module, each before its local ones. None if it cannot be read.
pub fn outline(path: &Path, options: &Options) -> Vec<Definition> {
    let parsed = parse(path, options);
    (parsed.module).map_or(Vec::new(), |module| of_module(&parsed.file, &module))
}

fn parse(path: &Path, options: &Options) -> lazyvm_syntax::Parsed {
    let options = ParseOptions {
        extensions: options.extensions,
        defines: &options.defines,
        include: &options.include,
        ..ParseOptions::default()
    };
    let bytes = std::fs::read(path).unwrap_or_default();
    lazyvm_syntax::parse(&path.to_string_lossy(), &bytes, options)
}

/// The name of the module in a file. None if it cannot be read.
pub fn module_name(path: &Path, options: &Options) -> Option<String> {
    let module = parse(path, options).module.ok()?;
    Some(module.name.name.to_string())
}

pub(crate) fn of_module(file: &SourceFile, module: &Module) -> Vec<Definition> {
    let mut found = Vec::new();
    add(file, &module.bindings, false, &mut found);
    found
}

fn add(file: &SourceFile, bindings: &Bindings, is_local: bool, found: &mut Vec<Definition>) {
    for binding in bindings.iter() {
        let BindingKind::Function { name, clauses } = &binding.kind else {
            continue;
        };
        let mut params = vec![Vec::new(); clauses[0].pats.len()];
        for clause in clauses {
            for (names, pat) in params.iter_mut().zip(&clause.pats) {
                names.extend(whole(pat).map(|span| file.snippet(span).to_owned()));
            }
        }
        let end = clauses[clauses.len() - 1].span.end.max(binding.span.end);
        let last = Span { start: end, end };
        found.push(Definition {
            name: file.snippet(name.span).trim_matches(['(', ')', '`']).into(),
            params,
            lines: file.position(binding.span).line..=file.position(last).line,
            is_local,
        });
        for clause in clauses {
            let mut locals = Vec::from_iter(clause.rhs.bindings.as_deref());
            if let Body::Plain(expr) = &clause.rhs.body {
                outer_lets(expr, &mut locals);
            }
            (locals.into_iter()).for_each(|it| add(file, it, true, found));
        }
    }
}

/// The variable that names all of what a pattern matches.
fn whole(pat: &Pat) -> Option<Span> {
    match &pat.kind {
        PatKind::Var(name) | PatKind::As(name, _) => Some(name.span),
        PatKind::Lazy(inner) | PatKind::Bang(inner) | PatKind::Typed(inner, _) => whole(inner),
        _ => None,
    }
}

fn outer_lets<'m>(mut expr: &'m Expr, found: &mut Vec<&'m Bindings>) {
    loop {
        expr = match &expr.kind {
            ExprKind::Let(bindings, body) => {
                found.push(bindings);
                body
            }
            ExprKind::Do(stmts, last) => {
                found.extend(stmts.iter().filter_map(|stmt| match stmt {
                    Stmt::Let(bindings) => Some(bindings),
                    _ => None,
                }));
                last
            }
            ExprKind::Paren(inner) | ExprKind::Lambda(_, inner) => inner,
            _ => return,
        }
    }
}
