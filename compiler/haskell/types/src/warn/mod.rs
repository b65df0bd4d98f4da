//! Warnings. The checker takes notes for them only when it is asked to, and judges those once the
//! module is solved.

mod coverage;
mod sufficient;

use crate::checker::Checker;
use crate::print::Printer;
use lazyvm_syntax::ast::{self, BindingKind};
use lazyvm_syntax::{Diagnostic, GlobalName, Ident, Name, Span, Warning};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub struct Notes {
    found: Vec<(Warning, Diagnostic)>,
    /// Each local variable, with the warning that it gets if nothing uses it.
    binders: Vec<(Ident, Warning)>,
    /// Since the top-level bindings were checked, this has had top-level names too.
    used: FxHashSet<Name>,
    matches: Vec<coverage::Matching>,
}

impl Checker<'_> {
    pub fn warn(&mut self, warning: Warning, span: Span, message: impl FnOnce() -> String) {
        if let Some(notes) = &mut self.notes {
            notes
                .found
                .push((warning, Diagnostic::error(span, message())));
        }
    }

    #[inline]
    pub fn note_binder(&mut self, name: Ident, warning: Warning) {
        if let Some(notes) = &mut self.notes {
            notes.binders.push((name, warning));
        }
    }

    #[inline]
    pub fn note_use(&mut self, name: Name) {
        if let Some(notes) = &mut self.notes {
            notes.used.insert(name);
        }
    }

    /// For a match that the compiler completes.
    pub fn forget_last_match(&mut self) {
        if let Some(notes) = &mut self.notes {
            notes.matches.pop();
        }
    }

    /// What top-level bindings use is known from their dependencies, and counts only if they are used.
    pub fn forget_top_level_uses(&mut self) {
        if let Some(notes) = &mut self.notes {
            notes.used.retain(|name| name.as_global().is_none());
        }
    }

    /// In source order.
    pub fn warnings(
        &mut self,
        module: &ast::Module,
        main: Option<GlobalName>,
    ) -> Vec<(Warning, Diagnostic)> {
        let Some(mut notes) = self.notes.take().filter(|_| self.errors.is_empty()) else {
            return Vec::new();
        };
        for matching in &notes.matches {
            self.check_coverage(matching, &mut notes.found);
        }
        let imports = self.renamed.unused_imports(module).into_iter();
        notes
            .found
            .extend(imports.map(|it| (Warning::UnusedImports, it)));
        self.check_top_level(module, main, &mut notes);
        for &(name, warning) in &notes.binders {
            // A variable that the source does not spell is one of a `..`, or the compiler's own.
            let text = self.file.snippet(name.span).trim_matches(['(', ')', '`']);
            if !notes.used.contains(&name.name)
                && text == name.symbol().as_str()
                && !text.starts_with('_')
            {
                notes.found.push((
                    warning,
                    Diagnostic::error(name.span, format!("`{name}` is defined but not used")),
                ));
            }
        }
        notes
            .found
            .sort_by_key(|(warning, it)| (it.span.start, *warning as u8));
        notes.found.dedup();
        notes.found
    }

    fn check_top_level(&self, module: &ast::Module, main: Option<GlobalName>, notes: &mut Notes) {
        let signed = FxHashSet::from_iter(module.bindings.signatures.iter().map(|it| it.name.name));
        let mut uses = FxHashMap::default();
        for binding in module.bindings.iter() {
            self.each_binder(binding, &mut |name| {
                uses.insert(name.name, &binding.uses);
                let Some(value) = self.values.get(&name.name) else {
                    return;
                };
                notes.binders.push((name, Warning::UnusedTopBinds));
                if !signed.contains(&name.name) {
                    let error =
                        Diagnostic::error(name.span, format!("`{name}` has no type signature"));
                    let note = format!("its type is `{}`", Printer::signature(&value.ty));
                    notes
                        .found
                        .push((Warning::MissingSignatures, error.with_note(note)));
                }
            });
        }
        let exported = self
            .renamed
            .exports
            .iter()
            .filter(|_| module.has_header)
            .map(|it| it.name);
        let mut pending = Vec::from_iter(
            exported
                .chain(main)
                .map(Name::from)
                .chain(notes.used.iter().copied()),
        );
        let synonyms = module
            .bindings
            .iter()
            .filter(|it| matches!(it.kind, BindingKind::PatternSynonym(_)));
        pending.extend(synonyms.flat_map(|it| &it.uses));
        while let Some(name) = pending.pop() {
            notes.used.insert(name);
            pending.extend(uses.remove(&name).into_iter().flatten());
        }
    }
}
