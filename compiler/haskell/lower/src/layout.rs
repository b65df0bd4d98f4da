//! How constructors and dictionaries are stored.
//!
//! Haskell passes a constructor its dictionaries and then its fields. Fleet stores `val`s,
//! then `i64`s, then `f64`s. A [`Layout`] maps the first order to the second.

use crate::Lowerer;
use lazyvm_core::{ClassRef, Constructor, Strictness};
use lazyvm_fleet::{Atom, Con, Rep, Vars, limits};
use lazyvm_syntax::{GlobalName, Namespace, known};
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub(crate) struct Layout {
    pub con: Con,
    pub family_size: u32,
    /// One for each argument.
    pub slots: Vec<Slot>,
}

#[derive(Clone, Copy)]
pub(crate) struct Slot {
    /// Its place among the Fleet fields.
    pub index: usize,
    pub rep: Rep,
    pub strict: bool,
}

#[derive(Default)]
pub(crate) struct Layouts {
    named: FxHashMap<GlobalName, Rc<Layout>>,
    tuples: FxHashMap<usize, Rc<Layout>>,
}

impl Lowerer<'_> {
    pub(crate) fn layout(&mut self, constructor: &Constructor) -> Rc<Layout> {
        if let Some(layout) = self.layouts.named.get(&constructor.name) {
            return layout.clone();
        }
        let dictionaries = (0..constructor.dictionaries).map(|_| Strictness::Strict);
        let fields = constructor.fields.iter().map(|field| field.strictness);
        let mut slots = Vec::new();
        let mut counts = [0; 3];
        for strictness in dictionaries.chain(fields) {
            let has_room = counts[1] + counts[2] < limits::RAW_FIELDS;
            let rep = match strictness {
                Strictness::UnboxedInt if has_room => Rep::I64,
                Strictness::UnboxedFloat if has_room => Rep::F64,
                _ => Rep::Val,
            };
            let index = counts[rep as usize];
            slots.push(Slot {
                index,
                rep,
                strict: strictness != Strictness::Lazy,
            });
            counts[rep as usize] += 1;
        }
        for slot in &mut slots {
            slot.index += counts[..slot.rep as usize].iter().sum::<usize>();
        }
        let Constructor {
            name,
            tag,
            family_size,
            ..
        } = *constructor;
        let last_tag = if slots.is_empty() {
            limits::TAG
        } else {
            limits::TAG_WITH_FIELDS
        };
        if tag > last_tag {
            self.reject(format!(
                "`{}` comes too late in its type: the limit is {last_tag} constructors before it",
                name.name
            ));
        }
        if counts[0] > limits::VAL_FIELDS {
            let limit = limits::VAL_FIELDS;
            self.reject(format!(
                "this needs an object with more than the limit of {limit} fields"
            ));
            // The module is lost, but what remains of it must still index its fields.
            counts[0] = limit;
            slots.iter_mut().for_each(|slot| slot.index = 0);
        }
        let con = Con {
            tag,
            vals: counts[0] as u16,
            ints: counts[1] as u8,
            floats: counts[2] as u8,
            name: self.program.names.intern(name.name.as_str()),
        };
        let layout = Rc::new(Layout {
            con,
            family_size,
            slots,
        });
        self.layouts.named.insert(name, layout.clone());
        layout
    }

    /// The layout of a constructor with only lazy fields.
    pub(crate) fn plain_layout(
        &mut self,
        name: GlobalName,
        tag: u32,
        family_size: u32,
        fields: usize,
    ) -> Rc<Layout> {
        match self.layouts.named.get(&name) {
            Some(layout) => layout.clone(),
            None => self.layout(&Constructor::plain(name, tag, family_size, fields)),
        }
    }

    pub(crate) fn tuple_layout(&mut self, size: usize) -> Rc<Layout> {
        if let Some(layout) = self.layouts.tuples.get(&size) {
            return layout.clone();
        }
        let name = match size {
            1 => known::unboxed_tuple(Namespace::Value, 1),
            _ => known::tuple(Namespace::Value, size),
        };
        let layout = self.plain_layout(name, 0, 1, size);
        self.layouts.tuples.insert(size, layout.clone());
        layout
    }

    pub(crate) fn nil_layout(&mut self) -> Rc<Layout> {
        self.plain_layout(known::NIL, 0, 2, 0)
    }

    pub(crate) fn cons_layout(&mut self) -> Rc<Layout> {
        self.plain_layout(known::CONS, 1, 2, 2)
    }

    pub(crate) fn bool_con(&mut self, truth: bool) -> Con {
        self.plain_layout(
            if truth { known::TRUE } else { known::FALSE },
            truth.into(),
            2,
            0,
        )
        .con
    }

    pub(crate) fn dictionary_layout(&mut self, class: ClassRef) -> Rc<Layout> {
        self.plain_layout(class.name, 0, 1, class.slots as usize)
    }

    /// Variables for the fields of an alternative: in Fleet's order, and in Haskell's.
    pub(crate) fn field_vars(&mut self, layout: &Layout) -> (Vars, Vec<Atom>) {
        let fields: Vars = layout
            .con
            .field_reps()
            .map(|rep| self.code.var(rep))
            .collect();
        let mut arguments = Vec::with_capacity(fields.len());
        for slot in &layout.slots {
            if slot.strict {
                self.code.declare_evaluated(fields[slot.index]);
            }
            arguments.push(fields[slot.index].into());
        }
        (fields, arguments)
    }
}
