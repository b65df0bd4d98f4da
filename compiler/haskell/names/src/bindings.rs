//! Renames value bindings, local and top-level, and sorts them into dependency groups.

use std::mem;

use lazyvm_syntax::ast::{
    Binding, BindingGroup, BindingKind, Bindings, ConstructorStyle, Direction, Fixity, FixityDecl,
    PatternSynonym, PragmaKind, SigType, Signature,
};
use lazyvm_syntax::{Diagnostic, Extension, Ident, Name, Namespace, Span, Symbol, known};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Renamer;
use crate::globals::duplicate;
use crate::graph::group;
use crate::pattern::Binders;
use crate::suggest::did_you_mean;

/// The index of the binding that binds each name.
pub(crate) type Owners = FxHashMap<Symbol, usize>;

/// Calls `visit` on each name that `binding` binds.
pub(crate) fn for_each_binder(binding: &Binding, mut visit: impl FnMut(Ident)) {
    match &binding.kind {
        BindingKind::Function { name, .. } => visit(*name),
        BindingKind::Pattern { pat, .. } => pat.for_each_binder(&mut visit),
        BindingKind::PatternSynonym(synonym) => {
            visit(synonym.name);
            if synonym.style == ConstructorStyle::Record {
                synonym.params.iter().copied().for_each(visit);
            }
        }
    }
}

/// The error for a second definition of `name`, which `binding` makes.
pub(crate) fn defined_twice(binding: &Binding, name: Ident, first: Span) -> Diagnostic {
    let error = duplicate("is defined more than once", name, first);
    match &binding.kind {
        BindingKind::Function { clauses, .. }
            if clauses.iter().any(|clause| !clause.pats.is_empty()) =>
        {
            error.with_note(
                "the equations of one function must follow each other, with nothing between them",
            )
        }
        _ => error,
    }
}

impl Renamer<'_> {
    /// Renames the bindings of a `let` or `where`, and leaves what they bind in scope.
    pub(crate) fn local_bindings(&mut self, bindings: &mut Bindings) {
        bindings
            .implicit
            .iter_mut()
            .for_each(|(_, value)| self.expr(value));
        self.expand_binding_wildcards(bindings);
        let (start, level) = (self.values.mark(), self.uses.len());
        for binding in bindings.iter() {
            for_each_binder(binding, |name| {
                match self.values.get_since(start, name.symbol()) {
                    Some(first) => self.errors.push(defined_twice(binding, name, first.span)),
                    None => self
                        .values
                        .push(self.supply.fresh(name.symbol()), name.span),
                }
            });
        }
        self.fixities(&bindings.fixities);
        for FixityDecl { name, fixity } in &mut bindings.fixities {
            match self.values.get_since(start, name.symbol()) {
                Some(entry) => (entry.fixity, name.name) = (*fixity, entry.local.into()),
                None => self.no_definition("fixity declaration", *name, []),
            }
        }

        self.values
            .since(start)
            .iter_mut()
            .for_each(|entry| entry.level = Some(level));
        self.uses.push(Vec::new());
        self.declared_bindings(bindings);
        self.uses.pop();
        self.values
            .since(start)
            .iter_mut()
            .for_each(|entry| entry.level = None);
    }

    pub(crate) fn expand_binding_wildcards(&mut self, bindings: &mut Bindings) {
        if !self.extensions.has(Extension::RecordWildCards) && self.expansions.is_empty() {
            return;
        }
        for binding in bindings.iter_mut() {
            if let BindingKind::Pattern { pat, .. } = &mut binding.kind {
                self.expand_wildcards(pat);
            }
        }
    }

    /// The fixities that `declarations` give, which must be for distinct names.
    pub(crate) fn fixities<'d>(
        &mut self,
        declarations: impl IntoIterator<Item = &'d FixityDecl>,
    ) -> FxHashMap<Symbol, Fixity> {
        let mut seen = FxHashMap::default();
        for declaration in declarations {
            if let Some(first) = seen.insert(declaration.name.symbol(), declaration) {
                self.errors.push(duplicate(
                    "has two fixity declarations",
                    declaration.name,
                    first.name.span,
                ));
            }
        }
        seen.into_iter()
            .map(|(name, declaration)| (name, declaration.fixity))
            .collect()
    }

    /// Resolves a binder of the innermost bindings, which are the top level if it is not a local.
    pub(crate) fn declared_binder(&mut self, name: &mut Ident) {
        name.name = match self.values.get(name.symbol()) {
            Some(entry) => entry.local.into(),
            None => self.globals.name(Namespace::Value, name.symbol()).into(),
        };
    }

    /// Renames bindings whose binders are in scope, and whose uses collect on top of `self.uses`.
    pub(crate) fn declared_bindings(&mut self, bindings: &mut Bindings) {
        let mut all: Vec<Binding> = bindings
            .groups
            .drain(..)
            .flat_map(|group| group.bindings)
            .collect();
        let mut owners = Owners::default();
        for (index, binding) in all.iter().enumerate() {
            for_each_binder(binding, |name| _ = owners.insert(name.symbol(), index));
        }
        let signed = self.annotations(bindings, &owners, Self::declared_binder);

        let mut edges = Vec::with_capacity(all.len());
        for binding in &mut all {
            self.innermost_uses().clear();
            self.binding(binding, |name| {
                signed
                    .get(&name)
                    .map(|&index| &bindings.signatures[index].ty)
            });
            let mut seen = FxHashSet::default();
            binding.uses = mem::take(self.innermost_uses());
            binding
                .uses
                .retain(|name| owners.contains_key(&name.symbol()) && seen.insert(name.symbol()));
            edges.push(
                binding
                    .uses
                    .iter()
                    .map(|name| owners[&name.symbol()])
                    .collect(),
            );
        }
        let groups = group(all, &edges);
        bindings.groups = groups
            .map(|(bindings, recursive)| BindingGroup {
                recursive,
                bindings,
            })
            .collect();
    }

    fn innermost_uses(&mut self) -> &mut Vec<Name> {
        self.uses.last_mut().expect("the top level is always there")
    }

    /// Renames signatures and pragmas, which must be about `owners`. Returns the index of each name's signature.
    pub(crate) fn annotations(
        &mut self,
        bindings: &mut Bindings,
        owners: &Owners,
        mut resolve: impl FnMut(&mut Self, &mut Ident),
    ) -> FxHashMap<Symbol, usize> {
        let signed = self.signatures(&mut bindings.signatures);
        let mut subject = |this: &mut Self, what: &str, name: &mut Ident| {
            if owners.contains_key(&name.symbol()) {
                resolve(this, name);
            } else {
                this.no_definition(what, *name, owners.keys().copied());
            }
        };
        for signature in &mut bindings.signatures {
            subject(self, "type signature", &mut signature.name);
        }
        for pragma in &mut bindings.pragmas {
            subject(self, "pragma", &mut pragma.name);
            if let PragmaKind::Fuse(fused) = &mut pragma.kind {
                self.value(fused);
            }
        }
        signed
    }

    /// Renames the types of `signatures`, which must be for distinct names. Returns the index of each.
    pub(crate) fn signatures(&mut self, signatures: &mut [Signature]) -> FxHashMap<Symbol, usize> {
        let mut signed = FxHashMap::default();
        for index in 0..signatures.len() {
            let name = signatures[index].name;
            if let Some(first) = signed.insert(name.symbol(), index) {
                self.errors.push(duplicate(
                    "has two type signatures",
                    name,
                    signatures[first].name.span,
                ));
            }
            self.signature_type(&mut signatures[index].ty);
        }
        signed
    }

    pub(crate) fn no_definition(
        &mut self,
        what: &str,
        name: Ident,
        defined: impl IntoIterator<Item = Symbol>,
    ) {
        let mut error = Diagnostic::error(
            name.span,
            format!("the {what} for `{name}` has no definition beside it"),
        );
        self.undefined.insert(name.symbol());
        if self.worth_advice() {
            error.notes.extend(did_you_mean(name.symbol(), defined));
        }
        self.errors.push(error);
    }

    fn binding<'s>(
        &mut self,
        binding: &mut Binding,
        signature: impl Fn(Symbol) -> Option<&'s SigType>,
    ) {
        match &mut binding.kind {
            BindingKind::Function { name, clauses } => {
                self.declared_binder(name);
                let before = (self.errors.len(), self.unbound);
                self.under_signature(signature(name.symbol()), |this| this.clauses(clauses));
                // Without its extension, `pattern P = 1` is a function that matches an unknown `P`.
                if name.symbol() == known::sym::PATTERN
                    && self.errors.len() - before.0 > self.unbound - before.1
                    && !self.extensions.has(Extension::PatternSynonyms)
                {
                    self.errors.truncate(before.0);
                    self.unbound = before.1;
                    self.errors.push(Diagnostic::needs_extension(
                        name.span,
                        "a pattern synonym",
                        Extension::PatternSynonyms,
                    ));
                }
            }
            BindingKind::Pattern { pat, rhs } => {
                self.pattern(pat, Binders::Declared);
                self.rhs(rhs);
            }
            BindingKind::PatternSynonym(synonym) => {
                self.declared_binder(&mut synonym.name);
                self.under_signature(signature(synonym.name.symbol()), |this| {
                    this.pattern_synonym(synonym)
                });
            }
        }
    }

    fn pattern_synonym(&mut self, synonym: &mut PatternSynonym) {
        let errors_before = self.errors.len();
        self.scoped(|this| {
            this.patterns(std::slice::from_mut(&mut synonym.pat));
            let mut seen = FxHashMap::default();
            for param in &mut synonym.params {
                if let Some(first) = seen.insert(param.symbol(), param.span) {
                    this.errors.push(duplicate(
                        "is a parameter of this pattern synonym twice",
                        *param,
                        first,
                    ));
                }
                match this.values.get(param.symbol()) {
                    Some(entry) => param.name = entry.local.into(),
                    None => {
                        let message = format!(
                            "the pattern of `{}` does not bind its parameter `{param}`",
                            synonym.name
                        );
                        this.errors.push(Diagnostic::error(param.span, message));
                    }
                }
            }
        });
        // A builder is often a copy of the pattern, and would repeat its errors.
        if let Direction::Both(clauses) = &mut synonym.direction
            && self.errors.len() == errors_before
        {
            self.clauses(clauses);
        }
    }
}
