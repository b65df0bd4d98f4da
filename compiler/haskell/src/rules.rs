//! Hands a module's rewrite rules to the optimiser, and hides the bindings that stood for them.
//! See Note [Rewrite rules].

use lazyvm_fleet::Program;
use lazyvm_names::Renamed;
use lazyvm_syntax::{GlobalName, LEFT_SIDE_SUFFIX, RULE_PREFIX};
use lazyvm_types::{Entity, Interface, holds_of_all_calls};
use rustc_hash::FxHashMap;

pub(crate) fn attach(code: &mut Program, renamed: &mut Renamed, types: &mut Interface) {
    let is_rule = |name: &GlobalName| name.name.as_str().starts_with(RULE_PREFIX);
    let bindings = types.entities.extract_if(.., |it| is_rule(&it.0));
    let bindings = FxHashMap::from_iter(bindings.map(|(name, entity)| (name.to_string(), entity)));
    if bindings.is_empty() {
        return;
    }
    renamed.exports.retain(|it| !is_rule(&it.name));
    let mut rules = Vec::new();
    for id in code.ids() {
        let name = &*code[id].name;
        let Some(Entity::Variable(rule)) = bindings.get(name) else {
            continue;
        };
        let left = bindings.get(&format!("{name}{LEFT_SIDE_SUFFIX}"));
        if matches!(left, Some(Entity::Variable(left)) if holds_of_all_calls(left, rule)) {
            rules.push(id);
        }
        code[id].exported = false;
    }
    lazyvm_opt::attach_rules(code, &rules);
}
