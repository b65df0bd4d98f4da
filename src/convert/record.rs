//! Opens and builds tagged records. See Note [Tagged records].
//!
//! An open record type names only some fields. The others go by their Rust names, with no type.

use super::collect::construct;
use super::open::{PART_BYTES, unexpected};
use super::position_of;
use crate::{Error, Instance, Result, Value};
use lazyvm_interface::record::{Layout, place};
use lazyvm_interface::{Constructor, Data, Field, Sort, Storage, TypeId};
use lazyvm_vm::{Root, View};

fn label(field: &Field) -> &str {
    field.label.as_deref().unwrap_or_default()
}

/// Where an evaluated record has each of some labels, if it is a record.
fn places<'l>(
    instance: &mut Instance,
    root: &Root,
    labels: impl Iterator<Item = &'l str>,
) -> Option<Vec<Option<usize>>> {
    let description = instance.machine.field(root, 0)?;
    let keys = instance.machine.field(&description, 0)?;
    match instance.machine.view(&keys) {
        View::Bytes(keys) => Some(labels.map(|label| place(keys, label)).collect()),
        _ => None,
    }
}

/// The fields that `data` names, of an evaluated record of type `ty`.
pub fn open(instance: &mut Instance, root: &Root, ty: TypeId, data: &Data) -> Result<Vec<Value>> {
    let declared = &data.constructors[0].fields;
    instance.charge(PART_BYTES * (1 + declared.len()))?;
    let values = places(instance, root, declared.iter().map(label)).and_then(|places| {
        let value = |(place, field): (Option<usize>, &Field)| {
            let root = instance.machine.field(root, place?)?;
            Some(Value { root, ty: field.ty })
        };
        places.into_iter().zip(declared).map(value).collect()
    });
    values.ok_or_else(|| unexpected(instance, root, instance.type_text(ty)))
}

/// `data`, and those of `names` that it leaves out but the evaluated record has.
pub fn widened(instance: &mut Instance, root: &Root, data: &Data, names: &[&str]) -> Data {
    let Constructor { name, fields } = &data.constructors[0];
    let is_other = |name: &&str| position_of(name, fields.iter().map(label)).is_none();
    let others = Vec::from_iter(names.iter().copied().filter(is_other));
    let places = places(instance, root, others.iter().copied()).unwrap_or_default();
    let found = (others.into_iter().zip(places)).filter_map(|(name, place)| place.map(|_| name));
    Data {
        sort: data.sort,
        constructors: vec![Constructor {
            name: name.clone(),
            fields: fields.iter().cloned().chain(found.map(untyped)).collect(),
        }],
    }
}

pub fn untyped(label: &str) -> Field {
    Field {
        label: Some(label.into()),
        ty: TypeId::ANY,
        storage: Storage::Lazy,
    }
}

/// The record that has these values in these fields.
pub fn build<'f>(
    instance: &mut Instance,
    fields: impl Iterator<Item = &'f Field> + Clone,
    values: &[Root],
) -> Result<Root> {
    let layout = Layout::new(fields.clone().map(label));
    if let Some([first, _]) = layout.collision() {
        let name = fields.map(label).nth(first).unwrap_or_default();
        return Err(Error::Type(format!("the field `{name}` is given twice")));
    }
    let keys = instance.machine.new_text(&layout.key_bytes());
    let keys = keys.map_err(Error::stopped)?;
    let mut parts = vec![construct(instance, 0, &[keys], &[layout.digest() as u64])?];
    parts.extend(layout.order().map(|index| values[index].clone()));
    construct(instance, layout.tag(), &parts, &[])
}

/// Whether two record types may be the same, if `fits` says that of the types of their fields.
pub fn fits(a: &Data, b: &Data, mut fits: impl FnMut(TypeId, TypeId) -> bool) -> bool {
    let mut allows = |whole: &Data, field: &Field| {
        let mut fields = whole.constructors[0].fields.iter();
        match fields.find(|other| other.label == field.label) {
            Some(other) => fits(other.ty, field.ty),
            None => whole.sort == Sort::OpenRecord,
        }
    };
    [(a, b), (b, a)]
        .iter()
        .all(|(one, other)| (one.constructors[0].fields.iter()).all(|field| allows(other, field)))
}
