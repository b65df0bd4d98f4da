//! Local functions that are used more than once, or recursively. Each is written when its
//! scope closes, and only if something still wants it. See Note [Scopes].

use super::env::{FrameId, Value};
use super::facts::Fact;
use super::{Declared, Simplifier, Site};
use crate::arity;
use crate::groups::versions_of;
use crate::unit::{Occurrence, Repeat, Uses, Version};
use lazyvm_fleet::{Atom, Binding, Effect, Function, GlobalId, Object, Pass, Rep, Stmt, Var};
use smallvec::SmallVec;

/// The most parameters, and the greatest size, that a version may have.
const VERSION_ARITY: usize = 16;
const VERSION_SIZE: u32 = 2000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct LocalId(u32);

#[derive(Clone, Copy)]
pub(super) struct GroupId(u32);

pub(super) struct Local<'w> {
    pub var: Var,
    pub function: &'w Function,
    pub site: Site,
    pub arity: usize,
    pub kind: Kind,
    /// It is the body of a loop whose first round has been copied.
    pub is_loop_body: bool,
    group: GroupId,
    wanted: bool,
    versions: SmallVec<[(LocalId, Effect); 1]>,
}

#[derive(Clone)]
pub(super) enum Kind {
    Plain,
    Recursive,
    /// The function applied to further arguments, with this effect. See Note [Raising arity].
    Version(Effect),
    /// A copy of a global function, without the parameters that are fixed to these atoms.
    Instance(Vec<Option<Atom>>),
}

/// The objects that one statement will build.
#[derive(Default)]
pub(super) struct Group {
    closed: bool,
    recursive: bool,
    members: SmallVec<[LocalId; 2]>,
    /// Members that are wanted and not yet written.
    queue: SmallVec<[LocalId; 2]>,
    bindings: Vec<Binding>,
}

impl<'w> Simplifier<'w, '_> {
    pub(super) fn local(&self, id: LocalId) -> &Local<'w> {
        &self.locals[id.0 as usize]
    }

    fn group(&mut self, id: GroupId) -> &mut Group {
        &mut self.groups[id.0 as usize]
    }

    /// Whether the function's code can still be read, to inline it or to make a version.
    pub(super) fn is_open(&self, id: LocalId) -> bool {
        !self.groups[self.local(id).group.0 as usize].closed
    }

    fn open_group(&mut self, recursive: bool) -> GroupId {
        let group = GroupId(self.groups.len() as u32);
        self.groups.push(Group {
            recursive,
            ..Group::default()
        });
        self.open_scope(Declared::Functions(group));
        group
    }

    fn add_local(
        &mut self,
        group: GroupId,
        function: &'w Function,
        site: Site,
        arity: usize,
        kind: Kind,
    ) -> LocalId {
        let id = LocalId(self.locals.len() as u32);
        let var = self.fresh(Rep::Val);
        self.facts.define(var, Fact::Function(id));
        let versions = SmallVec::new();
        self.locals.push(Local {
            var,
            function,
            site,
            arity,
            kind,
            is_loop_body: false,
            group,
            wanted: false,
            versions,
        });
        self.group(group).members.push(id);
        id
    }

    pub(super) fn want(&mut self, id: LocalId) {
        let local = &mut self.locals[id.0 as usize];
        if !std::mem::replace(&mut local.wanted, true) {
            let group = local.group;
            self.group(group).queue.push(id);
        }
    }

    pub(super) fn declare_function(&mut self, function: &'w Function, site: Site) -> Atom {
        let group = self.open_group(false);
        let id = self.add_local(group, function, site, function.params.len(), Kind::Plain);
        self.local(id).var.into()
    }

    /// Tells a function that has just been declared how it is used.
    pub(super) fn note_calls(&mut self, function: Atom, occurrence: Occurrence) {
        if let Some(id) = self.local_of(function) {
            self.locals[id.0 as usize].is_loop_body = occurrence.mentions == 2
                && occurrence.repeat == Repeat::Yes
                && !occurrence.has(Uses::OPERAND | Uses::CAPTURED);
        }
    }

    pub(super) fn declare_instance(
        &mut self,
        global: GlobalId,
        function: &'w Function,
        site: Site,
        fixed: Vec<Option<Atom>>,
    ) -> LocalId {
        let group = self.open_group(true);
        let arity = fixed.iter().filter(|atom| atom.is_none()).count();
        let id = self.add_local(group, function, site, arity, Kind::Instance(fixed));
        self.instances.push((global, id));
        id
    }

    pub(super) fn declare_group(&mut self, bindings: &'w [Binding], frame: FrameId) {
        let group = self.open_group(true);
        let mut vars = Vec::with_capacity(bindings.len());
        for binding in bindings {
            let var = match &binding.object {
                Object::Fun(function) => {
                    let site = self.site(frame, binding.pos);
                    let id = self.add_local(
                        group,
                        function,
                        site,
                        function.params.len(),
                        Kind::Recursive,
                    );
                    self.local(id).var
                }
                _ => self.fresh(Rep::Val),
            };
            self.set(frame, binding.var, Value::Atom(var.into()));
            vars.push(var);
        }
        self.link_versions(bindings, &vars, frame);
        for (binding, &var) in bindings.iter().zip(&vars) {
            if let Object::Con(con, fields) = &binding.object {
                let fields = self.atoms(&self.lookup_all(frame, fields));
                let fact = Fact::Con(*con, self.facts.store(&fields));
                self.facts.define(var, fact);
                let pos = self.site(frame, binding.pos).pos;
                self.group(group).bindings.push(Binding {
                    var,
                    object: Object::Con(*con, fields),
                    pos,
                });
            }
        }
        for (binding, &var) in bindings.iter().zip(&vars) {
            if let Object::Thunk(thunk) = &binding.object {
                let site = self.site(frame, binding.pos);
                let written = self.recursive_thunk(var, &thunk.body, site);
                self.group(group).bindings.extend(written);
            }
        }
    }

    /// Recalls which members of a group an earlier sweep made as versions of others.
    fn link_versions(&mut self, bindings: &[Binding], vars: &[Var], frame: FrameId) {
        let versions = &self.frame(frame).unit.versions;
        for (binding, &var) in bindings.iter().zip(vars) {
            for link in versions_of(versions, binding.var) {
                let index = bindings.iter().position(|other| other.var == link.version);
                let version = index.and_then(|index| self.local_of(vars[index].into()));
                if let (Some(original), Some(version)) = (self.local_of(var.into()), version) {
                    self.locals[original.0 as usize]
                        .versions
                        .push((version, link.effect));
                }
            }
        }
    }

    /// The version of a function that takes `arity` arguments, which is more than it does.
    pub(super) fn version(&mut self, id: LocalId, arity: usize, effect: Effect) -> Option<LocalId> {
        let local = self.local(id);
        if !self.is_open(id) || !matches!(local.kind, Kind::Plain | Kind::Recursive) {
            return None;
        }
        let fits = |&&(version, made_for): &&(LocalId, Effect)| {
            self.local(version).arity == arity && made_for == effect
        };
        if let Some(&(version, _)) = local.versions.iter().find(fits) {
            return Some(version);
        }
        let (group, function, site) = (local.group, local.function, local.site);
        let mut room = VERSION_SIZE;
        self.body_fits(&function.body, site.frame, &mut room, true)?;
        if arity > VERSION_ARITY || !self.spend(VERSION_SIZE - room) {
            return None;
        }
        let version = self.add_local(group, function, site, arity, Kind::Version(effect));
        self.locals[id.0 as usize].versions.push((version, effect));
        self.group(group).recursive = true;
        self.changed = true;
        Some(version)
    }

    pub(super) fn close_group(&mut self, id: GroupId) -> Stmt {
        while let Some(member) = self.group(id).queue.pop() {
            let repeats = !self.local(member).function.one_shot;
            let binding = self.repeatedly(repeats, |this| this.write_local(member));
            self.group(id).bindings.push(binding);
        }
        let closed = Group {
            closed: true,
            ..Group::default()
        };
        let mut group = std::mem::replace(self.group(id), closed);
        self.instances
            .pop_if(|(_, instance)| group.members.contains(instance));
        for &member in &group.members {
            let original = self.local(member);
            let links: SmallVec<[Version; 1]> = (original.versions.iter())
                .filter(|&&(version, _)| original.wanted && self.local(version).wanted)
                .map(|&(version, effect)| Version {
                    original: original.var,
                    version: self.local(version).var,
                    effect,
                })
                .collect();
            self.versions.extend(links);
        }
        match group.bindings.pop_if(|_| !group.recursive) {
            Some(binding) => Stmt::Alloc(binding),
            None => Stmt::Rec(group.bindings),
        }
    }

    fn write_local(&mut self, id: LocalId) -> Binding {
        let Local {
            var,
            function,
            site,
            arity,
            ..
        } = *self.local(id);
        let mut written = match self.local(id).kind.clone() {
            Kind::Plain | Kind::Recursive => self.function(function, site.frame, &[], None),
            Kind::Instance(fixed) => self.function(function, site.frame, &fixed, None),
            Kind::Version(effect) => self.function(
                function,
                site.frame,
                &[],
                Some((arity - function.params.len(), effect)),
            ),
        };
        let var_count = self.supply.vars;
        let local = |other: Var| {
            let known = (other != var && other.index() < var_count as usize).then_some(other);
            let local = self.local(self.local_of(known?.into())?);
            Some((local.function, local.arity))
        };
        let (world, mut supply) = (&*self.world, self.supply);
        let context = arity::Context {
            world,
            local: &local,
        };
        if self.enabled(Pass::Simplify)
            && (arity::raise(context, var.into(), &mut written, &mut supply)
                || arity::delay_choice(context, var.into(), &mut written, &mut supply))
        {
            self.supply = supply;
            (var_count..self.supply.vars).for_each(|_| self.facts.add_var());
            self.locals[id.0 as usize].arity = written.params.len();
            self.changed = true;
        }
        Binding {
            var,
            object: Object::Fun(Box::new(written)),
            pos: site.pos,
        }
    }
}
