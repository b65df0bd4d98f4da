//! Optimises a program one module at a time, so that it can start soon and an edit costs little.
//!
//! Note [Static and dynamic parts]
//! After Monnier and Shao's "Inlining as staged computation". A module is simplified once, with
//! the static parts of the modules below it at hand, and is then split. Its *static part* is
//! what other modules may copy: functions that are marked `inline` or are small, constructors,
//! other names for things, and dictionary functions, which are our functors. All else is its
//! *dynamic part*, which others know only by name and signature. The static part holds only
//! values, and names every thunk that it needs, so copying it repeats no work and no effect.
//! Every static function has a dynamic form too, which all uses that are not calls share.
//! An `overloaded` function of any size is in between: only a module that passes it a known
//! dictionary reads its body, to make a copy for that. The library offers none of those, since
//! every program would pay for the copies before it starts.

use crate::{Effort, Options, laziness, pipeline, size};
use lazyvm_fleet::{
    Annotation, Archive, Archives, Def, Global, GlobalId, Importer, Inline, Pass, PassSet, Program,
    Role, Tail, Use,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// The largest function that is static without asking to be.
const STATIC_SIZE: u32 = 30;

/// A module that is ready to link.
pub struct Staged {
    /// An [`Archive`] of both parts, with each global's summary.
    pub image: Vec<u8>,
    /// All that it took from other modules. While their answers stay the same, so does `image`.
    pub uses: Vec<Use>,
}

/// Whether code that was staged with every pass is fit for a run that allows only `passes`.
pub fn can_stage(passes: PassSet) -> bool {
    pipeline::SIMPLIFIER.iter().all(|&pass| passes.has(pass))
}

/// Simplifies and splits one module. The name of each of its globals is its `home`, a dot and more.
pub fn stage(module: Program, home: &str, imports: &Archives, options: &Options) -> Staged {
    split(module, Some(home), imports, options, &|_| false)
}

/// The same for a whole library, which is never edited. What its `common` globals reach comes first.
pub fn stage_library(library: Program, common: &dyn Fn(&str) -> bool, options: &Options) -> Staged {
    split(library, None, &|_| None, options, common)
}

fn split(
    mut module: Program,
    home: Option<&str>,
    imports: &Archives,
    options: &Options,
    common: &dyn Fn(&str) -> bool,
) -> Staged {
    // The library shares what it means to, and its small functions must stay small.
    let unwanted = PassSet::from_iter(home.is_none().then_some(Pass::FullLaziness));
    let options = Options {
        effort: Effort::Quick,
        passes: options.passes.minus(unwanted),
        ..*options
    };
    let mut importer = Importer::new(&mut module, imports);
    pipeline::run(
        &mut module,
        &options,
        Some(&mut importer),
        &mut |_, _, _| {},
    );
    laziness::mark_costs(&mut module, home.is_some());
    laziness::mark_lists(&mut module, 0);
    name_private_globals(
        &mut module,
        &home.map_or(String::new(), |home| format!("{home}.")),
    );
    let roots = Vec::from_iter(module.ids().filter(|&id| common(&module[id].name)));
    if !roots.is_empty() {
        module.put_first(roots);
    }
    let is_hidden = |global: &Global| home.is_some() && global.hints.inline == Inline::Never;
    let hidden = Vec::from_iter(module.globals.iter().map(is_hidden));
    let twins = FxHashSet::from_iter(module.globals.iter().filter_map(|it| it.hints.fusible));
    for (id, global) in (0..).map(GlobalId).zip(&mut module.globals) {
        if global.hints.inline == Inline::Overloaded
            && global.def.body().is_some()
            && (home.is_none() || tells(global, &hidden) || is_static(id, global, &twins, &hidden))
        {
            global.hints.inline = Inline::Auto;
        }
    }
    Staged {
        image: Archive::build_annotated(&module, |id, global| Annotation {
            is_static: global.hints.inline == Inline::Overloaded
                || is_static(id, global, &twins, &hidden),
            summary: lazyvm_flow::summarise(global),
        }),
        uses: importer.into_uses(),
    }
}

/// Finishes a program that was linked from staged modules, with their summaries.
pub fn clone_linked(program: &mut Program, summaries: &[&[u8]], options: &Options) {
    let uses = [Pass::EvalElim, Pass::ThunkElim, Pass::CheckElim];
    if uses.iter().any(|&pass| options.passes.has(pass)) {
        lazyvm_flow::clone_linked(program, summaries, options.for_analyses());
    }
    pipeline::check(program, options, "cloning");
}

/// The way that a function calls a hidden global tells of that global's body.
fn tells(global: &Global, hidden: &[bool]) -> bool {
    let mut tells = false;
    global.references(&mut |used| tells |= hidden[used.index()]);
    tells
}

fn is_static(id: GlobalId, global: &Global, twins: &FxHashSet<GlobalId>, hidden: &[bool]) -> bool {
    let hints = global.hints;
    if hints.inline == Inline::Never {
        return false;
    }
    match &global.def {
        // Fusion reads these. Calls that it leaves are not inlined.
        Def::Fun(_) if hints.twin().is_some() || twins.contains(&id) => true,
        _ if hints.role.is_some_and(|it| it != Role::Phased) => {
            matches!(
                hints.role,
                Some(Role::Build | Role::Foldr | Role::OneShot | Role::Rules)
            )
        }
        Def::Con(..) => true,
        Def::Thunk(body) => {
            body.stmts.is_empty() && matches!(body.tail, Tail::Return(_) | Tail::Eval(..))
        }
        Def::Fun(_) if hints.dictionary => true,
        Def::Fun(function) => {
            let mut recursive = false;
            global.references(&mut |used| recursive |= used == id);
            let is_small =
                || !tells(global, hidden) && size::of_body(&function.body) <= STATIC_SIZE;
            !recursive && (hints.inline == Inline::Always || is_small())
        }
        Def::Extern(_) | Def::Bytes(_) | Def::Integer(_) => false,
    }
}

/// Gives each numbered global a name that no other module has, and that an edit of another
/// definition leaves alone.
fn name_private_globals(module: &mut Program, prefix: &str) {
    let stem = |global: &Global| {
        let (stem, number) = global.name.rsplit_once('$')?;
        let is_own = !global.exported && !matches!(global.def, Def::Extern(_));
        (is_own && number.parse::<u64>().is_ok()).then(|| match is_at_home(stem, prefix) {
            true => stem.to_owned(),
            false => format!("{prefix}${stem}"),
        })
    };
    let kept = module
        .globals
        .iter()
        .filter(|global| stem(global).is_none());
    let taken: FxHashSet<Arc<str>> = kept.map(|global| global.name.clone()).collect();
    let mut counts: FxHashMap<String, u32> = FxHashMap::default();
    for global in &mut module.globals {
        let Some(stem) = stem(global) else { continue };
        let count = counts.entry(stem.clone()).or_default();
        global.name = loop {
            *count += 1;
            let name = format!("{stem}${count}");
            if !taken.contains(name.as_str()) {
                break name.into();
            }
        };
    }
}

/// `A.B.f` starts with the prefix of the module `A`, but is a name of `A.B`.
fn is_at_home(name: &str, prefix: &str) -> bool {
    let is_module = |part: &str| part.starts_with(char::is_uppercase) && !part.contains('$');
    let is_below = |rest: &str| rest.split_once('.').is_some_and(|it| is_module(it.0));
    prefix.is_empty()
        || name
            .strip_prefix(prefix)
            .is_some_and(|rest| !is_below(rest))
}
