//! The pragmas that say which methods suffice for an instance, and which patterns for a match.

use crate::checker::Checker;
use crate::info::prefix_name;
use crate::interface::{Entity, Method};
use lazyvm_syntax::{GlobalName, Ident, Span, Symbol, Warning};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Where `module` keeps what it says of `subject`.
fn sets_name(module: Symbol, subject: GlobalName) -> GlobalName {
    let name = Symbol::intern(&format!("$sufficient${subject}"));
    GlobalName {
        module,
        name,
        ..subject
    }
}

fn globals(set: &[Ident]) -> Vec<GlobalName> {
    set.iter().map(|name| name.global()).collect()
}

impl Checker<'_> {
    /// Those that the subject's own module gives, and this one.
    pub(super) fn sufficient_sets(&mut self, subject: GlobalName) -> Vec<Vec<GlobalName>> {
        let mut modules = vec![subject.module, self.module];
        modules.dedup();
        let sets = |module| match self.entity(sets_name(module, subject)) {
            Some(Entity::Sufficient(sets)) => sets.to_vec(),
            _ => Vec::new(),
        };
        modules.into_iter().flat_map(sets).collect()
    }

    fn declare_sets(&mut self, subject: GlobalName, sets: Rc<[Vec<GlobalName>]>) {
        let name = sets_name(self.module, subject);
        self.environment.declare(name, Entity::Sufficient(sets));
    }

    pub fn declare_minimal(&mut self, class: GlobalName, alternatives: &[Vec<Ident>]) {
        if !alternatives.is_empty() {
            self.declare_sets(class, alternatives.iter().map(|it| globals(it)).collect());
        }
    }

    pub fn declare_complete(&mut self, pragmas: &[Vec<Ident>]) {
        let mut by_member = FxHashMap::<_, Vec<_>>::default();
        for set in pragmas.iter().map(|it| globals(it)) {
            (set.iter()).for_each(|&member| by_member.entry(member).or_default().push(set.clone()));
        }
        for (member, sets) in by_member {
            self.declare_sets(member, sets.into());
        }
    }

    /// For a pattern synonym that cannot fail.
    pub fn declare_complete_alone(&mut self, synonym: GlobalName) {
        self.declare_sets(synonym, [vec![synonym]].into());
    }

    /// Without a pragma, an instance needs each method that has no default.
    pub fn warn_of_missing_methods(
        &mut self,
        span: Span,
        class: GlobalName,
        methods: &[Method],
        is_defined: impl Fn(GlobalName) -> bool,
    ) {
        if self.notes.is_none() {
            return;
        }
        let mut missing = self.sufficient_sets(class);
        if missing.is_empty() {
            let is_needed =
                |it: &&Method| it.default.is_none() && !it.name.name.as_str().starts_with('_');
            missing.push(methods.iter().filter(is_needed).map(|it| it.name).collect());
        }
        (missing.iter_mut()).for_each(|set| set.retain(|&method| !is_defined(method)));
        if missing.iter().any(Vec::is_empty) {
            return;
        }
        missing.dedup();
        let spelled = missing.iter().map(|set| {
            let names = set.iter().map(|it| format!("`{}`", prefix_name(it.name)));
            Vec::from_iter(names).join(" and ")
        });
        let separator = match missing.iter().all(|set| set.len() == 1) {
            true => " or ",
            false => ", or ",
        };
        self.warn(Warning::MissingMethods, span, || {
            let spelled = Vec::from_iter(spelled).join(separator);
            format!("this instance does not define {spelled}")
        });
    }
}
