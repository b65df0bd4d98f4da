//! Sharing analysis: which objects may be reached by two references.
//!
//! An object is shared if it passes through a variable that copies it, escapes,
//! is a top-level constant, or is held by a mutable cell or by a shared object.
//! A thunk that runs lets go of what it captured, so of a shared thunk only the
//! result is shared.

use crate::analysis::Flow;
use crate::bits::Bits;
use crate::facts::Operands;
use crate::linear::Linearity;
use crate::solver::{Label, Node, Origin, Site};
use lazyvm_fleet::{Atom, Body, Def, GlobalId, Object, Program, Stmt, Tail, Var};
use rustc_hash::{FxHashMap, FxHashSet};

pub struct Sharing {
    /// By the index of the label.
    shared: Vec<bool>,
}

/// What the definitions of one global say about sharing.
struct Local {
    linearity: Linearity,
    /// The field that each selector thunk yields.
    selected: FxHashMap<Var, Var>,
}

impl Sharing {
    pub fn analyse(program: &Program, flow: &Flow) -> Sharing {
        let solver = &flow.solver;
        let mut nodes: Vec<Node> = Vec::new();
        let mut locals: FxHashMap<GlobalId, Local> = FxHashMap::default();
        for Operands {
            global: id, frames, ..
        } in flow.reached()
        {
            let linearity = Linearity::of(&program[id]);
            for &frame in frames {
                let vars = linearity.copied.iter().enumerate();
                nodes.extend(vars.filter_map(|(at, &copied)| copied.then_some(frame.plus(at))));
                nodes.push(Flow::owner(frame));
            }
            let selected = selectors(&program[id].def);
            locals.insert(
                id,
                Local {
                    linearity,
                    selected,
                },
            );
        }
        let mut labels: Vec<Label> = Vec::new();
        for label in solver.all_labels() {
            labels.extend(solver.has_escaped(label).then_some(label));
            if let Origin::Cell(contents, _) = solver.origin(label) {
                nodes.push(contents);
            }
        }

        let mut shared = vec![false; solver.all_labels().len()];
        let mut seen = vec![false; solver.node_count()];
        let mut opened = FxHashSet::default();
        loop {
            for node in nodes.drain(..) {
                if !std::mem::replace(&mut seen[node.index()], true) {
                    labels.extend(solver.labels(node));
                }
            }
            let Some(label) = labels.pop() else {
                return Sharing { shared };
            };
            if std::mem::replace(&mut shared[label.index()], true) {
                continue;
            }
            let inside = |site: Site, var: &Var| site.frame.plus(var.index());
            match solver.origin(label) {
                Origin::Con(_, fields) => nodes.extend(solver.nodes_of(fields)),
                Origin::Fun { site, .. } => {
                    let captures = &locals[&flow.global(site.version)].linearity.captures;
                    // A captured function that is analysed at each use has no label in its own
                    // node, so its captures are followed by name.
                    let mut functions = Vec::from_iter(site.var);
                    while let Some(function) = functions.pop() {
                        if opened.insert(inside(site, &function)) {
                            let held = captures.get(&function).into_iter().flatten();
                            nodes.extend(held.clone().map(|var| inside(site, var)));
                            functions.extend(held);
                        }
                    }
                }
                Origin::Partial(function, given) => {
                    labels.push(function);
                    if let Origin::Fun { params, .. } = solver.origin(function) {
                        nodes.extend(&solver.nodes_of(params)[..given as usize]);
                    }
                }
                Origin::Thunk { site, result } => {
                    nodes.push(result);
                    // The collector may put the field in the selector's place.
                    let field = site
                        .var
                        .and_then(|v| locals[&flow.global(site.version)].selected.get(&v));
                    nodes.extend(field.map(|var| inside(site, var)));
                }
                Origin::Cell(..) => {}
            }
        }
    }

    /// Whether each thunk that is built at `var` has only one reference. One whose
    /// label did not fit its own node has escaped.
    pub fn is_unshared(&self, facts: Operands, var: Var) -> bool {
        let solver = &facts.flow.solver;
        facts.is_reached(var)
            && facts.nodes(var).all(|node| {
                !solver.bits(node).covers(Bits::UNKNOWN_THUNK)
                    && solver
                        .labels(node)
                        .iter()
                        .all(|label| !self.shared[label.index()])
            })
    }

    /// Sets `once` on the thunks that are never shared, and clears it on the rest.
    pub fn mark(&self, program: &mut Program, flow: &Flow) {
        for id in program.ids() {
            let Some(body) = program[id].def.body_mut() else {
                continue;
            };
            body.all_bodies_mut(&mut |body| {
                for binding in body.stmts.iter_mut().flat_map(Stmt::bindings_mut) {
                    if let Object::Thunk(thunk) = &mut binding.object {
                        // The collector reduces only updatable selectors.
                        thunk.once = self.is_unshared(flow.operands(id), binding.var)
                            && thunk.body.as_selector().is_none();
                    }
                }
            });
        }
    }
}

fn selectors(def: &Def) -> FxHashMap<Var, Var> {
    let mut selected = FxHashMap::default();
    let mut visit = |body: &Body| {
        for binding in body.stmts.iter().flat_map(Stmt::bindings) {
            if let Object::Thunk(thunk) = &binding.object
                && thunk.body.as_selector().is_some()
                && let Tail::Case(case) = &thunk.body.tail
                && let Tail::Eval(Atom::Var(field), _) = case.alts[0].body.tail
            {
                selected.insert(binding.var, field);
            }
        }
    };
    def.body()
        .iter()
        .for_each(|body| body.all_bodies(&mut visit));
    selected
}
