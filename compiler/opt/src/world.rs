//! One round of simplification over a program, and what the round knows of each global.
//!
//! Globals are simplified on demand, callees before callers, starting from the roots. What
//! no simplified code mentions is never looked at, which is most of every dictionary. A
//! global that is needed while it is itself being simplified lies on a cycle and becomes its
//! *loop breaker*: it is never inlined. That finds cycles through dictionaries too.

use crate::clones::{Key, Memory};
use crate::summary::Summary;
use crate::unit::{Unit, Uses};
use crate::{Options, arity, groups, occurrence, rules, simplify};
use lazyvm_fleet::{
    Atom, Call, Cost, Def, Effect, Function, Global, GlobalId, Hints, Importer, Inline, Op, Pass,
    Program, Role, Signature, Stmt, Supply, Tail,
};
use rustc_hash::FxHashSet;
use typed_arena::Arena;

/// What a round is for. Later stages allow what would hide opportunities from earlier ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// One sweep of each global, which keeps all that a full run could use later. A global whose
    /// lists may fuse gets more, since a producer and a consumer that are running cannot be fused.
    Quick,
    /// Fuses lists, and so leaves folds and builds as calls.
    Fuse,
    Main,
    /// Also specialises on constructors, and makes a loop of every self tail call.
    Late,
    /// One sweep that cleans up after another pass, and copies no code.
    Tidy,
}

/// Callees that are simplified on behalf of callers may nest this deep.
const MAX_DEPTH: usize = 2000;
/// Hoisting takes one layer off a nest of thunks, and the rest is then simplified again as a new
/// constant. A nest above this size loses only so many layers in a round, or in a quick one.
const SMALL_NEST: u32 = 100;
const MAX_LAYERS: u32 = 16;
const MAX_QUICK_LAYERS: u32 = 2;

const RULE_ROUNDS: usize = 8;
const EXPANDING_SWEEPS: usize = 4;
/// The largest function that is inlined into itself.
const UNROLLED_SIZE: u32 = 24;

/// Simplifies all that the roots reach, and drops the rest.
pub fn round(
    program: &mut Program,
    memory: &mut Memory,
    options: &Options,
    stage: Stage,
    uses: &[u32],
    importer: Option<&mut Importer>,
) {
    let units = Arena::new();
    let entries = (program.globals.iter().zip(uses))
        .map(|(global, &uses)| match global.def {
            Def::Extern(_) if importer.is_some() => Entry::foreign(global),
            _ => Entry::new(global, uses),
        })
        .collect();
    let mut import =
        importer.map(|importer| |program: &mut Program, id| importer.define(program, id));
    let twins = program.globals.iter().filter_map(|it| it.hints.fusible);
    let mut world = World {
        twins: twins.collect(),
        program,
        memory,
        options,
        stage,
        expanding: None,
        import: import.as_mut().map(|import| import as _),
        units: &units,
        entries,
        active: Vec::new(),
    };
    world.visit_reachable();
    let entries = std::mem::take(&mut world.entries);
    world
        .memory
        .forget_clones(|clone| entries[clone.index()].state != State::Done);
    let mut latest = Vec::new();
    for (global, entry) in world.program.globals.iter_mut().zip(entries) {
        let is_own = entry.home == Home::Here;
        if !is_own {
            (global.def, global.supply) = (Def::Extern(entry.signature), Supply::default());
            (global.exported, global.hints.fusible) = (false, None);
        }
        latest.push(entry.latest.filter(|_| is_own));
    }
    drop(world);
    let mut units: Vec<_> = units.into_vec().into_iter().map(Some).collect();
    for (global, latest) in program.globals.iter_mut().zip(latest) {
        if let Some(unit) = latest.and_then(|index| units[index].take()) {
            (global.def, global.supply) = (unit.def, unit.supply);
        }
        if stage > Stage::Quick {
            global.hints.fusible = None;
            global.hints.role.take_if(|it| *it == Role::Phased);
        }
    }
    memory.renumber(&program.prune());
}

pub struct World<'a> {
    pub program: &'a mut Program,
    pub memory: &'a mut Memory,
    pub options: &'a Options,
    pub stage: Stage,
    /// The global whose fusion is over, though the stage's is not.
    pub expanding: Option<GlobalId>,
    /// Gives a foreign global its definition, if that is static.
    import: Option<Import<'a>>,
    units: &'a Arena<Unit>,
    entries: Vec<Entry<'a>>,
    /// The globals that are being simplified, each on behalf of the one before.
    active: Vec<GlobalId>,
    /// The fusible forms of other globals.
    twins: FxHashSet<GlobalId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Waiting,
    Active,
    Done,
}

type Import<'a> = &'a mut dyn FnMut(&mut Program, GlobalId);

/// See Note [Static and dynamic parts].
#[derive(Clone, Copy, PartialEq, Eq)]
enum Home {
    Here,
    /// In another module, which has not yet been asked for the definition.
    Elsewhere,
    Imported,
}

struct Entry<'a> {
    state: State,
    home: Home,
    signature: Option<Signature>,
    input: Option<&'a Unit>,
    output: Option<&'a Unit>,
    /// Which of the round's units holds the definition, once it has left the program.
    latest: Option<usize>,
    summary: Summary,
    /// A constant that turned out to be this atom.
    alias: Option<Atom>,
    breaks_loop: bool,
    /// How many layers were hoisted in this round to get to it.
    layers: u32,
    /// Mentions in the program as the round began.
    uses: u32,
    /// A clone made in this round. Its input is only a call of the original.
    origin: Option<Key>,
}

impl Entry<'_> {
    fn new(global: &Global, uses: u32) -> Self {
        Entry {
            state: State::Waiting,
            home: Home::Here,
            signature: global.def.signature(),
            input: None,
            output: None,
            latest: None,
            summary: Summary::UNKNOWN,
            alias: None,
            breaks_loop: false,
            layers: 0,
            uses,
            origin: None,
        }
    }

    fn foreign(global: &Global) -> Self {
        Entry {
            home: Home::Elsewhere,
            ..Entry::new(global, u32::MAX)
        }
    }
}

impl<'a> World<'a> {
    pub fn enabled(&self, pass: Pass) -> bool {
        self.options.passes.has(pass)
    }

    pub fn hints(&self, id: GlobalId) -> Hints {
        self.program[id].hints
    }

    pub fn signature(&self, id: GlobalId) -> Option<&Signature> {
        self.entries[id.index()].signature.as_ref()
    }

    pub fn arity(&self, id: GlobalId) -> Option<usize> {
        self.signature(id).map(|signature| signature.params.len())
    }

    pub fn summary(&self, id: GlobalId) -> Summary {
        self.entries[id.index()].summary
    }

    /// The simplified definition, if it is finished.
    pub fn output(&self, id: GlobalId) -> Option<&'a Unit> {
        self.entries[id.index()].output
    }

    pub fn origin(&self, id: GlobalId) -> Option<&Key> {
        self.entries[id.index()].origin.as_ref()
    }

    pub fn def(&self, id: GlobalId) -> &Def {
        let entry = &self.entries[id.index()];
        entry
            .output
            .or(entry.input)
            .map_or(&self.program[id].def, |unit| &unit.def)
    }

    /// The most that a call of a function may do, whether or not it is finished.
    pub fn effect(&mut self, id: GlobalId) -> Effect {
        if self.output(id).is_some() || self.hints(id).inline == Inline::Never {
            return self.summary(id).effect;
        }
        let (original, applied) = self
            .origin(id)
            .map_or((id, Effect::Pure), |key| (key.function, key.effect));
        match self.template(original).and_then(Unit::function) {
            Some(function) => Summary::of(self, None, &function.body).effect.max(applied),
            None => Summary::UNKNOWN.effect,
        }
    }

    pub fn has_one_use(&self, id: GlobalId) -> bool {
        self.entries[id.index()].uses == 1 && !self.program[id].exported
    }

    fn is_foreign(&self, id: GlobalId) -> bool {
        self.entries[id.index()].home != Home::Here
    }

    fn import(&mut self, id: GlobalId) {
        if self.hints(id).inline != Inline::Overloaded {
            self.import_for_copies(id);
        }
    }

    /// Imports even an overloaded function. See Note [Static and dynamic parts].
    pub fn import_for_copies(&mut self, id: GlobalId) {
        let entry = &mut self.entries[id.index()];
        if let (Home::Elsewhere, Some(import)) = (entry.home, &mut self.import) {
            entry.home = Home::Imported;
            import(self.program, id);
            let mentioned = &self.program.globals[self.entries.len()..];
            self.entries.extend(mentioned.iter().map(Entry::foreign));
        }
    }

    pub fn is_memo(&self, id: GlobalId) -> bool {
        self.hints(id).role == Some(Role::Memo)
    }

    pub fn never_yields(&self, id: GlobalId) -> bool {
        self.signature(id).is_none() && !self.summary(id).returns
    }

    /// The unbroken run of clones that wait for the current global, itself first.
    pub fn active_clones(&self) -> impl Iterator<Item = &Key> {
        self.active.iter().rev().map_while(|&id| self.origin(id))
    }

    pub fn is_active(&self, id: GlobalId) -> bool {
        self.entries[id.index()].state == State::Active
    }

    pub fn is_recursive(&self, id: GlobalId) -> bool {
        let entry = &self.entries[id.index()];
        entry.breaks_loop || entry.output.is_some_and(|unit| unit.self_mentions > 0)
    }

    pub fn break_loop_at(&mut self, id: GlobalId) {
        self.entries[id.index()].breaks_loop = true;
    }

    /// Adds a global that is named after `parent`.
    pub fn add(
        &mut self,
        parent: GlobalId,
        def: Def,
        supply: Supply,
        hints: Hints,
        origin: Option<Key>,
    ) -> GlobalId {
        let name = self.memory.names.after(&self.program[parent].name);
        let global = Global {
            hints,
            ..Global::new(name, def, supply)
        };
        self.entries.push(Entry {
            origin,
            ..Entry::new(&global, u32::MAX)
        });
        self.program.add(global)
    }

    /// Gives a global that was added as a placeholder its definition.
    pub fn define(&mut self, id: GlobalId, def: Def, supply: Supply) {
        self.entries[id.index()].signature = def.signature();
        let global = &mut self.program[id];
        (global.def, global.supply) = (def, supply);
    }

    /// The simplest atom with the value of a global.
    pub fn resolve(&mut self, id: GlobalId) -> Atom {
        if self.signature(id).is_none() {
            self.import(id);
            if matches!(self.def(id), Def::Thunk(_)) {
                self.force(id);
            }
        }
        self.entries[id.index()].alias.unwrap_or(Atom::Global(id))
    }

    /// The definition as the round found it, if it has a body.
    pub fn input(&mut self, id: GlobalId) -> Option<&'a Unit> {
        self.import(id);
        if self.entries[id.index()].input.is_none() && self.program[id].def.body().is_some() {
            let global = &mut self.program[id];
            let def = std::mem::replace(&mut global.def, Def::Extern(None));
            let supply = global.supply;
            let unit = self.analyse(id, def, supply, Vec::new());
            self.entries[id.index()].input = Some(self.keep(id, unit));
        }
        self.entries[id.index()].input
    }

    fn keep(&mut self, id: GlobalId, unit: Unit) -> &'a Unit {
        self.entries[id.index()].latest = Some(self.units.len());
        self.units.alloc(unit)
    }

    fn analyse(
        &mut self,
        id: GlobalId,
        mut def: Def,
        mut supply: Supply,
        versions: Vec<crate::unit::Version>,
    ) -> Unit {
        let global = &self.program[id];
        let (is_exported, mut raised) = (global.exported, false);
        let context = arity::Context {
            world: self,
            local: &|_| None,
        };
        if let Def::Fun(function) = &mut def
            && global.hints.role.is_none()
            && !global.hints.dictionary
            && !self.is_foreign(id)
            && self.program.entry != Some(id)
            && self.enabled(Pass::Simplify)
            && (self.origin(id).is_none() || self.is_active(id))
            && (!is_exported && arity::raise(context, Atom::Global(id), function, &mut supply)
                || arity::delay_choice(context, Atom::Global(id), function, &mut supply))
        {
            self.entries[id.index()].signature = Some(function.signature());
            raised = true;
        }
        let mut unit = occurrence::analyse(self, id, def, supply, versions);
        unit.reshaped |= raised;
        unit
    }

    fn visit_reachable(&mut self) {
        let exported = self.program.ids().filter(|&id| self.program[id].exported);
        let mut pending: Vec<GlobalId> = exported.chain(self.program.entry).collect();
        let mut seen = Vec::new();
        while let Some(id) = pending.pop() {
            seen.resize(self.entries.len(), false);
            if std::mem::replace(&mut seen[id.index()], true) {
                continue;
            }
            if self.is_foreign(id) {
                continue;
            }
            self.force(id);
            self.resolve_fields(id);
            pending.extend(
                self.hints(id)
                    .fusible
                    .filter(|_| self.stage == Stage::Quick),
            );
            self.def(id).all_atoms(&mut |atom| {
                if let Atom::Global(next) = atom {
                    pending.push(*next);
                }
            });
        }
    }

    fn resolve_fields(&mut self, id: GlobalId) {
        let Def::Con(con, fields) = &self.program[id].def else {
            return;
        };
        let (con, mut fields) = (*con, fields.clone());
        for field in &mut fields {
            if let Atom::Global(target) = *field {
                *field = self.resolve(target);
            }
        }
        self.program[id].def = Def::Con(con, fields);
    }

    /// Simplifies a global, unless that is done or under way.
    pub fn force(&mut self, id: GlobalId) {
        if self.entries[id.index()].state != State::Waiting || self.active.len() >= MAX_DEPTH {
            return;
        }
        let Some(input) = self.input(id) else { return };
        self.entries[id.index()].state = State::Active;
        self.active.push(id);
        let output = match self.is_foreign(id) || self.hints(id).role == Some(Role::Rules) {
            true => self.adopt(id, input),
            false => self.simplify(id, input),
        };
        self.active.pop();
        let body = output.def.body().expect("simplified code has a body");
        let mut summary = Summary::of(self, Some(id), body);
        if self.hints(id).inline == Inline::Never {
            // It may be kept out of line to keep an evaluation in order.
            summary.effect = Summary::UNKNOWN.effect;
        }
        let entry = &mut self.entries[id.index()];
        (entry.state, entry.output, entry.summary) = (State::Done, Some(output), summary);
    }

    fn simplify(&mut self, id: GlobalId, input: &Unit) -> &'a Unit {
        let mut unit = self.iterate(id, input);
        // The value of a `noinline` constant must not reach its users.
        let is_hidden = self.hints(id).inline == Inline::Never;
        if self.enabled(Pass::Simplify) && !self.is_memo(id) && !is_hidden {
            self.entries[id.index()].alias = self.constant(id, &mut unit);
        }
        self.keep(id, unit)
    }

    /// Takes a static definition as it is, since its own module has simplified it.
    fn adopt(&mut self, id: GlobalId, unit: &'a Unit) -> &'a Unit {
        if let Def::Thunk(body) = &unit.def {
            let mut value = None;
            body.tail.atoms(&mut |&atom| value = Some(atom));
            self.entries[id.index()].alias = value.map(|atom| match atom {
                Atom::Global(other) => self.resolve(other),
                _ => atom,
            });
        }
        unit
    }

    /// Sweeps a global until nothing changes, or the stage's patience ends.
    fn iterate(&mut self, id: GlobalId, input: &Unit) -> Unit {
        let original = self.origin(id).map(|key| key.function);
        let base = original
            .and_then(|original| self.template(original))
            .unwrap_or(input);
        let size_limit = base.size.saturating_mul(2).saturating_add(2500);
        let (mut unit, mut changed, may_fuse) = self.sweep(id, input, original, size_limit);
        let sweeps = match self.stage {
            Stage::Quick if may_fuse => 4,
            Stage::Quick | Stage::Tidy => 1,
            Stage::Fuse => 4,
            Stage::Main | Stage::Late => 8,
        };
        for _ in 1..sweeps {
            changed |= self.loopify(id, &mut unit);
            if !changed || self.memory.is_exhausted() {
                break;
            }
            (unit, changed, _) = self.sweep(id, &unit, None, size_limit);
        }
        if self.stage <= Stage::Fuse && self.enabled(Pass::Fusion) {
            for _ in 0..RULE_ROUNDS {
                let Some(def) = rules::apply(self, &unit) else {
                    break;
                };
                let rewritten = self.analyse(id, def, unit.supply, unit.versions);
                (unit, changed, _) = self.sweep(id, &rewritten, None, size_limit);
                if changed {
                    (unit, _, _) = self.sweep(id, &unit, None, size_limit);
                }
            }
        }
        if self.give_up_fusion(id, &unit) {
            let outer = self.expanding.replace(id);
            for _ in 0..EXPANDING_SWEEPS {
                (unit, changed, _) = self.sweep(id, &unit, None, size_limit);
                if !changed {
                    break;
                }
            }
            self.expanding = outer;
        }
        if self.is_worth_unrolling(id, &unit) {
            (unit, _, _) = self.sweep(id, &unit, Some(id), size_limit);
        }
        unit
    }

    /// Whether a staged global has folds or builds that it should now expand. As calls, they would
    /// run shared code that calls their functions as unknown ones. One that a caller may fuse with
    /// keeps them. But a left fold would then build a chain of thunks, so its callers get a twin.
    fn give_up_fusion(&mut self, id: GlobalId, unit: &Unit) -> bool {
        let (hints, mut has_folds, mut has_phases) = (self.hints(id), false, false);
        if self.stage != Stage::Quick || hints.inline == Inline::Always || hints.role.is_some() {
            return false;
        }
        unit.def.all_atoms(&mut |atom| {
            if let Atom::Global(used) = *atom {
                let role = self.hints(used).role;
                has_folds |= matches!(role, Some(Role::Foldr | Role::Build));
                has_phases |= role == Some(Role::Phased);
            }
        });
        let may_fuse = |function: &Function| {
            let is_folded = |&param: &_| unit.occurrence(param).has(Uses::FOLDED);
            unit.self_mentions == 0
                && unit.size <= simplify::PRODUCER_SIZE
                && (Summary::of(self, Some(id), &function.body).makes_list
                    || function.params.iter().any(is_folded))
        };
        let is_plain =
            hints.inline != Inline::Never && hints.cost == Cost::Unknown && hints.fusible.is_none();
        if !has_folds && !has_phases || hints.dictionary {
            return false;
        } else if has_phases || !unit.function().is_some_and(may_fuse) {
            return true;
        } else if !is_plain || self.twins.contains(&id) || !self.folds_left(unit) {
            return false;
        }
        let hints = Hints {
            inline: Inline::Always,
            ..hints
        };
        let twin = self.add(id, unit.def.clone(), unit.supply, hints, None);
        self.program[id].hints.fusible = Some(twin);
        true
    }

    /// Whether it applies the result of a `foldr`.
    fn folds_left(&self, unit: &Unit) -> bool {
        let is_applied = |call: &Call| {
            call.args.len() > 3
                && matches!(call.callee, Atom::Global(id) if self.hints(id).role == Some(Role::Foldr))
        };
        let mut found = false;
        if let Some(body) = unit.def.body() {
            body.all_bodies(&mut |body| found |= body.calls().any(is_applied));
        }
        found
    }

    /// In a small function that calls itself twice, half of all calls only reach a base case.
    fn is_worth_unrolling(&self, id: GlobalId, unit: &Unit) -> bool {
        let mut calls = 0;
        if let (Stage::Late, Some(function)) = (self.stage, unit.function()) {
            groups::exits(&function.body, &mut |body| {
                let is_own = |stmt: &&Stmt| matches!(stmt, Stmt::Let { op: Op::Call(call), .. } if call.callee == Atom::Global(id));
                calls += body.stmts.iter().filter(is_own).count();
            });
        }
        calls == 2
            && unit.self_mentions == 2
            && unit.size <= UNROLLED_SIZE
            && self.enabled(Pass::Inlining)
            && self.hints(id).inline != Inline::Never
    }

    /// With the result come [`simplify::Swept::changed`] and [`simplify::Swept::may_fuse`].
    fn sweep(
        &mut self,
        id: GlobalId,
        input: &Unit,
        unfold: Option<GlobalId>,
        size_limit: u32,
    ) -> (Unit, bool, bool) {
        let exhausted = self.memory.is_exhausted();
        let fuel = size_limit.saturating_sub(if exhausted { size_limit } else { input.size });
        let swept = simplify::sweep(self, id, input, unfold, fuel);
        let unit = self.analyse(id, swept.def, swept.supply, swept.versions);
        self.memory.note_sweep(unit.size);
        let changed = swept.changed || unit.reshaped;
        (unit, changed, swept.may_fuse)
    }

    /// Until the late stage, a function that also recurses in other ways keeps its tail
    /// calls, since specialisation works on calls.
    fn loopify(&mut self, id: GlobalId, unit: &mut Unit) -> bool {
        let wanted = match self.stage {
            Stage::Main => unit.self_tail_calls == unit.self_mentions,
            stage => stage == Stage::Late,
        };
        if !wanted || unit.self_tail_calls == 0 || !self.enabled(Pass::Simplify) {
            return false;
        }
        let mut def = std::mem::replace(&mut unit.def, Def::Extern(None));
        if let Def::Fun(function) = &mut def {
            groups::loopify(function, Atom::Global(id), &mut unit.supply);
        }
        *unit = self.analyse(id, def, unit.supply, std::mem::take(&mut unit.versions));
        true
    }

    /// If a constant only builds objects, makes globals of them and yields its value.
    fn constant(&mut self, id: GlobalId, unit: &mut Unit) -> Option<Atom> {
        let Def::Thunk(body) = &mut unit.def else {
            return None;
        };
        if let (Tail::Eval(Atom::Global(other), _), []) = (&body.tail, &body.stmts[..]) {
            return Some(Atom::Global(*other)).filter(|_| *other != id);
        }
        let layers = self.entries[id.index()].layers + 1;
        let most = if self.stage == Stage::Quick {
            MAX_QUICK_LAYERS
        } else {
            MAX_LAYERS
        };
        if layers > most && unit.size > SMALL_NEST {
            return None;
        }
        let first = self.entries.len();
        let value = self.hoist(id, body, &[])?;
        for made in &mut self.entries[first..] {
            made.layers = layers;
        }
        *body = Tail::Return([value].into_iter().collect()).into();
        Some(value)
    }
}
