//! Computes dictionaries from evidence.
//!
//! A dictionary is computed where it is first needed, and reused in the code which that
//! place dominates. One that depends on no local is computed once, as a global.
//!
//! Note [Cyclic evidence]
//! `Show (Fix f)` may need `Show (f (Fix f))`, which needs `Show (Fix f)` again. Dictionaries
//! are passed evaluated, so the inner use cannot wait for the outer one. It gets a stand-in
//! instead, each of whose slots is a thunk that selects from the finished dictionary.

use crate::Lowerer;
use crate::emit::Destination;
use crate::form::Form;
use crate::globals::Entity;
use lazyvm_core::{Binder, ClassRef, Evidence, EvidenceId, InstanceRef};
use lazyvm_fleet::{Atom, Atoms, Binding, Case, GlobalId, Object, Rep, Stmt, Thunk, Var};
use lazyvm_syntax::Local;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(crate) struct Dictionaries {
    /// By evidence, its global, or `None` if it has none.
    closed: FxHashMap<EvidenceId, Option<GlobalId>>,
    /// The global for an instance applied to globals. The instance comes first.
    applications: FxHashMap<Vec<GlobalId>, GlobalId>,
    /// The evidence being computed, with the variable for its result if a cycle needs one.
    unfinished: FxHashMap<EvidenceId, Option<Var>>,
}

impl Lowerer<'_> {
    /// The evaluated dictionary.
    pub(crate) fn dictionary(&mut self, id: EvidenceId) -> Atom {
        let (id, evidence) = self.tables.evidence(id);
        if let Some(dictionary) = self.code.dictionary(id) {
            return dictionary;
        }
        let dictionary = match evidence {
            Evidence::Trivial | Evidence::Same(_) => return Atom::UNIT,
            Evidence::Given(local) => return self.force(self.local(*local)),
            Evidence::Instance(instance, _) if instance.class.slots == 0 => return Atom::UNIT,
            Evidence::Instance(instance, context) => match self.closed_dictionary(id) {
                Some(global) => return self.force(Atom::Global(global)),
                None if self.dictionaries.unfinished.contains_key(&id) => {
                    return self.stand_in(id, instance.class);
                }
                None => self.apply_instance(id, instance, context),
            },
            Evidence::Superclass { class, index, of } => {
                let subclass = self.dictionary(*of);
                let slot = self.dictionary_slot(*class, *index as usize, subclass);
                self.force(slot)
            }
            Evidence::Computed(expr) => {
                let form = self.form(expr);
                self.strict(form)
            }
            Evidence::Record(class, slots) => {
                let slots = slots.iter().map(|slot| self.form(slot)).collect();
                let layout = self.dictionary_layout(*class);
                self.strict(self.construct_form(layout, slots))
            }
        };
        self.code.learn_dictionary(id, dictionary);
        dictionary
    }

    /// Whether `dictionary` would emit nothing.
    pub(crate) fn is_at_hand(&self, id: EvidenceId) -> bool {
        match self.tables.evidence(id).1 {
            Evidence::Trivial => true,
            Evidence::Given(local) => self.known_value(self.local(*local)).is_some(),
            Evidence::Instance(_, context) => context.is_empty(),
            _ => false,
        }
    }

    /// Names dictionaries that arrive as parameters or fields.
    pub(crate) fn bind_dictionaries(&mut self, locals: &[Local], dictionaries: &[Atom]) {
        for (&local, &dictionary) in locals.iter().zip(dictionaries) {
            if let Atom::Var(var) = dictionary {
                self.code.declare_evaluated(var);
            }
            self.bind(Binder::Local(local), dictionary);
        }
    }

    /// What a slot of the evaluated dictionary `value` holds, which may be a thunk.
    pub(crate) fn dictionary_slot(&mut self, class: ClassRef, index: usize, value: Atom) -> Atom {
        let layout = self.dictionary_layout(class);
        let (fields, slots) = self.field_vars(&layout);
        let case = Case {
            value,
            alts: Vec::new(),
            default: None,
            pos: self.site.pos,
        };
        self.code.enter_alternative(case, layout.con, fields);
        slots[index]
    }

    /// The global that holds the dictionary, if it is built from instances alone.
    fn closed_dictionary(&mut self, id: EvidenceId) -> Option<GlobalId> {
        let (id, Evidence::Instance(instance, context)) = self.tables.evidence(id) else {
            return None;
        };
        if context.is_empty() {
            let global = self.global(Entity::Value(instance.name));
            if instance.class.slots > 0 {
                self.globals.declare_evaluated(global);
            }
            return Some(global);
        }
        if let Some(&known) = self.dictionaries.closed.get(&id) {
            return known;
        }
        // A cycle finds this entry, and so does not count as closed.
        self.dictionaries.closed.insert(id, None);
        let mut application = vec![self.global(Entity::Value(instance.name))];
        for &argument in context {
            application.push(self.closed_dictionary(argument)?);
        }
        let global = match self.dictionaries.applications.get(&application) {
            Some(&global) => global,
            None => {
                let global = self.define_private(|this| {
                    let call = this.instance_call(instance, context);
                    this.object(call)
                });
                self.program[global].hints.dictionary = true;
                self.dictionaries.applications.insert(application, global);
                global
            }
        };
        self.dictionaries.closed.insert(id, Some(global));
        Some(global)
    }

    fn instance_call(&mut self, instance: &InstanceRef, context: &[EvidenceId]) -> Form<'static> {
        self.call_form(
            instance.name,
            context.iter().copied().map(Form::Dictionary).collect(),
        )
    }

    fn apply_instance(
        &mut self,
        id: EvidenceId,
        instance: &InstanceRef,
        context: &[EvidenceId],
    ) -> Atom {
        let mark = self.code.mark();
        self.dictionaries.unfinished.insert(id, None);
        let call = self.instance_call(instance, context);
        let dictionary = self.strict(call);
        let Some(var) = self.dictionaries.unfinished.remove(&id).flatten() else {
            return dictionary;
        };
        let tail = self.deliver(dictionary, Destination::Return);
        let thunk = Thunk {
            body: self.code.close(mark, tail),
            once: false,
        };
        let object = Object::Thunk(Box::new(thunk));
        self.code.push(Stmt::Rec(vec![Binding {
            var,
            object,
            pos: self.site.pos,
        }]));
        self.force(var.into())
    }

    /// See Note [Cyclic evidence].
    fn stand_in(&mut self, id: EvidenceId, class: ClassRef) -> Atom {
        let entry = self.dictionaries.unfinished.entry(id).or_default();
        let finished = Atom::Var(*entry.get_or_insert_with(|| self.code.var(Rep::Val)));
        let slots: Atoms = (0..class.slots as usize)
            .map(|index| {
                self.suspend(|this| {
                    let dictionary = this.force(finished);
                    let slot = this.dictionary_slot(class, index, dictionary);
                    this.deliver(slot, Destination::Return)
                })
            })
            .collect();
        let con = self.dictionary_layout(class).con;
        self.allocate(Object::Con(con, slots))
    }
}
