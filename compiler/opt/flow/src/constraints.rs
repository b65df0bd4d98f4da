//! Instantiates the schemes of the code that may run, as constraints for the solver.
//!
//! A branch of a `case`, or of a `switch` on a kind, gets its constraints only once a value
//! that takes it has reached the scrutinee, and a join point once something jumps to it. Code
//! that never runs thus spoils no fact, and its own variables hold nothing.

use crate::analysis::{Flow, VersionId};
use crate::bits::Bits;
use crate::contexts::Contexts;
use crate::facts::may_take;
use crate::solver::{Constraint, Node, Origin, Site, Solver, Span, Watch};
use crate::summary::{Object, Rule, Run, Scheme, Shape, Slot, Term, Test};
use lazyvm_fleet::ValueKind;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::rc::Rc;

/// Where some code is: in one frame of one version.
#[derive(Clone, Copy)]
struct Place<'s> {
    version: VersionId,
    scheme: &'s Scheme,
    frame: Node,
}

/// Some branches, and which of them have been walked.
struct Watched<'s> {
    place: Place<'s>,
    branches: Run,
    value: Node,
    walked: SmallVec<[bool; 8]>,
}

/// Local functions that are analysed where they are used.
#[derive(Clone, Copy)]
struct Unsplit<'s> {
    place: Place<'s>,
    functions: &'s [Object],
    captures: &'s [Term],
}

struct Walk<'s> {
    schemes: &'s [Rc<Scheme>],
    contexts: Contexts,
    /// The parameters and results of each local function.
    functions: FxHashMap<Node, (Span, Span)>,
    unsplit: FxHashMap<Node, Unsplit<'s>>,
    /// The join points that something jumps to, with their frames.
    entered: FxHashSet<(Node, u32)>,
    watched: Vec<Watched<'s>>,
    constants: FxHashMap<Bits, Node>,
}

/// Makes and solves constraints until no more code is reached.
pub fn solve(contexts: Contexts) -> Flow {
    let schemes = &contexts.flow.schemes.clone();
    let mut walk = Walk {
        schemes,
        contexts,
        functions: FxHashMap::default(),
        unsplit: FxHashMap::default(),
        entered: FxHashSet::default(),
        watched: Vec::new(),
        constants: FxHashMap::default(),
    };
    let mut next = VersionId(0);
    loop {
        while next.index() < walk.contexts.flow.versions.len() {
            let place = walk.place(next);
            walk.object(place, None, Flow::owner(place.frame), place.scheme.head);
            next = next.plus(1);
        }
        let changed = walk.solver().solve();
        if changed.is_empty() {
            return walk.contexts.flow;
        }
        (changed.into_iter()).for_each(|watch| walk.take_branches(watch));
    }
}

impl Place<'_> {
    fn slot(self, slot: Slot) -> Node {
        self.frame.plus(slot.index())
    }

    /// The node of a variable where it is bound.
    fn binder(self, slot: Slot) -> Node {
        match self.scheme.tracks(slot.var()) {
            true => self.slot(slot),
            false => Node::VOID,
        }
    }

    /// The node of a term that something flows into.
    fn target(self, term: Term) -> Node {
        match term {
            Term::Slot(slot) => self.slot(slot),
            _ => Node::VOID,
        }
    }
}

impl<'s> Walk<'s> {
    fn solver(&mut self) -> &mut Solver {
        &mut self.contexts.flow.solver
    }

    fn place(&self, id: VersionId) -> Place<'s> {
        let version = &self.contexts.flow.versions[id.index()];
        Place {
            version: id,
            scheme: &self.schemes[version.global.index()],
            frame: version.frames[0],
        }
    }

    fn targets(&mut self, place: Place, terms: Run) -> Span {
        let terms = terms.of(&place.scheme.terms).iter();
        self.solver().span(terms.map(|&term| place.target(term)))
    }

    /// The node of a term that something flows out of.
    fn source(&mut self, place: Place<'s>, term: Term) -> Node {
        match term {
            Term::Void => Node::VOID,
            Term::Slot(slot) => self.operand(place, slot),
            Term::Mention(number) => match self.contexts.mention(place.version, number) {
                Some(version) => self.contexts.node(version),
                None => self.constant(Bits::UNKNOWN),
            },
            Term::Bits(bits) => self.constant(bits),
        }
    }

    fn sources(&mut self, place: Place<'s>, terms: Run) -> Span {
        let terms = terms.of(&place.scheme.terms).iter();
        let nodes: SmallVec<[Node; 8]> = terms.map(|&term| self.source(place, term)).collect();
        self.solver().span(nodes)
    }

    /// The node of a variable at one of its uses. See Note [Contexts].
    fn operand(&mut self, place: Place<'s>, slot: Slot) -> Node {
        let Some(&Unsplit {
            mut place,
            functions,
            captures,
        }) = self.unsplit.get(&place.slot(slot))
        else {
            return place.slot(slot);
        };
        if let Some(frame) = self.contexts.split(place.version) {
            for &captured in captures {
                let (outer, inner) = (self.source(place, captured), Place { frame, ..place });
                let inner = inner.target(captured);
                self.solver().copy(outer, inner);
                self.functions
                    .extend(self.functions.get(&outer).map(|&known| (inner, known)));
            }
            place.frame = frame;
        } else {
            (functions.iter()).for_each(|it| _ = self.unsplit.remove(&place.slot(it.slot)));
        }
        self.objects(place, functions);
        place.slot(slot)
    }

    fn constant(&mut self, bits: Bits) -> Node {
        let solver = &mut self.contexts.flow.solver;
        *self.constants.entry(bits).or_insert_with(|| {
            let node = solver.new_nodes(1);
            solver.add_bits(node, bits);
            node
        })
    }

    fn originate(&mut self, node: Node, origin: Origin) {
        let label = self.solver().new_label(origin);
        self.solver().add_label(node, label);
    }

    /// The parameters and results of an object, if it is a function.
    fn signature(&mut self, place: Place, shape: Shape) -> Option<(Span, Span)> {
        let Shape::Fun {
            params, results, ..
        } = shape
        else {
            return None;
        };
        Some((self.targets(place, params), self.targets(place, results)))
    }

    fn objects(&mut self, place: Place<'s>, objects: &[Object]) {
        for &Object { slot, shape } in objects {
            let signature = self.signature(place, shape);
            (self.functions).extend(signature.map(|signature| (place.slot(slot), signature)));
        }
        for &Object { slot, shape } in objects {
            self.object(place, Some(slot), place.binder(slot), shape);
        }
    }

    /// Without a `slot`, the object is the global itself.
    fn object(&mut self, place: Place<'s>, slot: Option<Slot>, node: Node, shape: Shape) {
        let site = Site {
            version: place.version,
            var: slot.map(Slot::var),
            frame: place.frame,
        };
        let (origin, rules) = match shape {
            Shape::Con(con, fields) => (
                Origin::Con(con, self.sources(place, fields)),
                Run::default(),
            ),
            Shape::Fun {
                params,
                results,
                rules,
            } => {
                let (params, results) = (self.targets(place, params), self.targets(place, results));
                let origin = Origin::Fun {
                    site,
                    params,
                    results,
                };
                (origin, rules)
            }
            Shape::Thunk { result, rules } => {
                let result = place.slot(result);
                (Origin::Thunk { site, result }, rules)
            }
            Shape::Bits(bits) => return self.solver().add_bits(node, bits),
        };
        self.originate(node, origin);
        self.rules(place, rules);
    }

    fn rules(&mut self, place: Place<'s>, rules: Run) {
        (rules.of(&place.scheme.rules).iter()).for_each(|&rule| self.rule(place, rule));
    }

    fn constrain(&mut self, place: Place<'s>, term: Term, constraint: Constraint) -> Node {
        let node = self.source(place, term);
        self.solver().constrain(node, constraint);
        node
    }

    fn rule(&mut self, place: Place<'s>, rule: Rule) {
        let scheme = place.scheme;
        match rule {
            Rule::Copy(Term::Bits(bits), to) => self.solver().add_bits(place.target(to), bits),
            Rule::Copy(from, to) => {
                let from = self.source(place, from);
                self.solver().copy(from, place.target(to));
            }
            Rule::Eval(from, to) => {
                _ = self.constrain(place, from, Constraint::Eval(place.target(to)))
            }
            Rule::Peek(from, to) => {
                let from = self.constrain(place, from, Constraint::Eval(place.target(to)));
                self.solver().copy(from, place.target(to));
            }
            Rule::Probe(probe, from, to) => {
                let from = self.constrain(place, from, Constraint::Probe(probe, place.target(to)));
                // The collector may put the value in the place of an evaluated thunk,
                // and then a test lets the code use it as one.
                self.solver().constrain(from, Constraint::Eval(from));
            }
            Rule::AnyConstructor => self.solver().open_up(),
            Rule::Escape(value) => {
                let value = self.source(place, value);
                self.solver().escape(value);
            }
            Rule::Call {
                callee,
                args,
                results,
                pure,
            } => self.call(place, callee, args, results, pure),
            Rule::Cell {
                contents,
                is_array,
                to,
            } => {
                let kind = match is_array {
                    true => ValueKind::Array,
                    false => ValueKind::Ref,
                };
                self.originate(place.target(to), Origin::Cell(place.slot(contents), kind));
            }
            Rule::Read(cell, to) => {
                _ = self.constrain(place, cell, Constraint::Read(place.target(to)))
            }
            Rule::Write { value, cell } => {
                let value = self.source(place, value);
                self.constrain(place, cell, Constraint::Write(value));
            }
            Rule::Objects(objects) => self.objects(place, objects.of(&scheme.objects)),
            Rule::Split {
                functions,
                captures,
            } => {
                let unsplit = Unsplit {
                    place,
                    functions: functions.of(&scheme.objects),
                    captures: captures.of(&scheme.terms),
                };
                let nodes = unsplit.functions.iter().map(|it| place.slot(it.slot));
                self.unsplit.extend(nodes.map(|node| (node, unsplit)));
            }
            Rule::Enter(join) => {
                if self.entered.insert((place.frame, join)) {
                    self.rules(place, scheme.joins[join as usize]);
                }
            }
            Rule::Branch(value, branches) => {
                let value = self.source(place, value);
                let watch = Watch(self.watched.len() as u32);
                self.watched.push(Watched {
                    place,
                    branches,
                    value,
                    walked: SmallVec::from_elem(false, branches.len as usize),
                });
                self.solver().constrain(value, Constraint::Watch(watch));
            }
        }
    }

    fn call(&mut self, place: Place<'s>, callee: Term, args: Run, results: Run, pure: bool) {
        let node = self.source(place, callee);
        let known = match callee {
            Term::Mention(number) => (self.contexts.mention(place.version, number))
                .map(|version| self.place(version))
                .and_then(|callee| self.signature(callee, callee.scheme.head)),
            _ => self.functions.get(&node).copied(),
        };
        let (args, results) = (self.sources(place, args), self.targets(place, results));
        let solver = self.solver();
        if let Some((params, returned)) = known.filter(|(params, _)| params.len() == args.len()) {
            solver.copy_all(args, params);
            return solver.copy_all(returned, results);
        }
        for at in 0..results.len().max(1) {
            let result = *solver.nodes_of(results).get(at).unwrap_or(&Node::VOID);
            solver.constrain(node, Constraint::Call { args, result, pure });
        }
    }

    /// Walks the branches that a watched value can now take.
    fn take_branches(&mut self, watch: Watch) {
        let Watched {
            place,
            branches,
            value,
            ..
        } = self.watched[watch.0 as usize];
        let tests = branches.of(&place.scheme.tests);
        for (index, branch) in branches.of(&place.scheme.branches).iter().enumerate() {
            let walked = &mut self.watched[watch.0 as usize].walked[index];
            if !*walked && may_take(&self.contexts.flow, value, tests, index) {
                *walked = true;
                if let Test::Con(con) = tests[index]
                    && con.vals > 0
                {
                    let fields = self.targets(place, branch.fields);
                    (self.solver()).constrain(value, Constraint::Match(con, fields));
                }
                self.rules(place, branch.rules);
            }
        }
    }
}
