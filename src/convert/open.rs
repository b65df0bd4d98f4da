//! From the guest to Rust: takes one layer off a value.

use super::unwrapped;
use crate::{Error, Instance, Integer, Result, Value, View};
use lazyvm_interface::{Data, Shape, Sort, Storage, TypeId};
use lazyvm_vm::{Root, View as Raw};

/// What each part of a value counts against the heap's limit when it is converted.
pub const PART_BYTES: usize = 16;

/// For an evaluated value that is not what it should be.
#[cold]
pub fn unexpected(instance: &Instance, root: &Root, wanted: &str) -> Error {
    let found = match instance.machine.view(root) {
        Raw::Small(_) | Raw::Large => "an integer".into(),
        Raw::Float(_) => "a float".into(),
        Raw::Con { tag, vals, raws } => {
            format!("a constructor of tag {tag} with {} fields", vals + raws)
        }
        Raw::Function => "a function".into(),
        Raw::Bytes(_) => "bytes".into(),
        Raw::Array(_) => "an array".into(),
        Raw::Thunk | Raw::Ref | Raw::MVar => "a mutable object".into(),
    };
    Error::Type(format!("expected {wanted}, but got {found}"))
}

pub fn element_type(instance: &Instance, list: TypeId) -> Result<TypeId> {
    match *instance.shape(unwrapped(instance, list)) {
        Shape::List(element) => Ok(element),
        Shape::Any => Ok(TypeId::ANY),
        _ => Err(Error::Type(format!(
            "expected a list, but got {}",
            instance.type_text(list)
        ))),
    }
}

pub fn uncons(instance: &mut Instance, list: Root) -> Result<Option<(Root, Root)>> {
    let list = instance.evaluate(list)?;
    instance.charge(PART_BYTES)?;
    let machine = &mut instance.machine;
    match machine.view(&list) {
        Raw::Con {
            tag: 0,
            vals: 0,
            raws: 0,
        } => Ok(None),
        Raw::Con {
            tag: 1,
            vals: 2,
            raws: 0,
        } => Ok(machine.field(&list, 0).zip(machine.field(&list, 1))),
        _ => Err(unexpected(instance, &list, "a list")),
    }
}

/// A surrogate, which Rust cannot hold, becomes U+FFFD.
pub fn character(code: i64) -> Option<char> {
    let code = u32::try_from(code)
        .ok()
        .filter(|&code| code <= char::MAX.into())?;
    Some(char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER))
}

pub fn string(instance: &mut Instance, mut list: Root) -> Result<String> {
    const RUN_BYTES: usize = 4096;
    let mut text = String::new();
    loop {
        let before = text.len();
        let take = |code| {
            text.len() < before + RUN_BYTES && character(code).map(|c| text.push(c)).is_some()
        };
        list = instance.machine.skip_smalls(&list, take);
        instance.charge(text.len() - before)?;
        let Some((head, tail)) = uncons(instance, list)? else {
            return Ok(text);
        };
        let head = instance.evaluate(head)?;
        match instance.machine.view(&head) {
            Raw::Small(code) if let Some(c) = character(code) => text.push(c),
            _ => return Err(unexpected(instance, &head, "a character")),
        }
        list = tail;
    }
}

/// Of Fleet's bytes or of a slice, which must be evaluated.
pub fn bytes(instance: &mut Instance, root: &Root, is_slice: bool) -> Result<Vec<u8>> {
    let machine = &mut instance.machine;
    let whole = if is_slice {
        machine.field(root, 0)
    } else {
        Some(root.clone())
    };
    let bound = |index| machine.raw_field(root, index).map(|bits| bits as usize);
    let bytes = match whole.map(|whole| machine.view(&whole)) {
        Some(Raw::Bytes(all)) => all
            .get(bound(0).unwrap_or(0)..bound(1).unwrap_or(all.len()))
            .map(Vec::from),
        _ => None,
    };
    let bytes = bytes.ok_or_else(|| unexpected(instance, root, "bytes"))?;
    instance.charge(bytes.len()).map(|()| bytes)
}

/// It must be evaluated.
pub fn integer(instance: &Instance, root: &Root, ty: TypeId) -> Result<Integer> {
    let n =
        (instance.machine.integer(root)).ok_or_else(|| unexpected(instance, root, "an integer"))?;
    Ok(Integer(match (instance.shape(ty), i64::try_from(&n)) {
        (Shape::Int { signed: false, .. }, Ok(bits)) => (bits as u64).into(),
        _ => n,
    }))
}

/// The tag and the fields of a constructor of type `ty`.
pub fn open(
    instance: &mut Instance,
    root: Root,
    ty: TypeId,
    data: &Data,
) -> Result<(usize, Vec<Value>)> {
    if data.sort == Sort::Newtype {
        let ty = data.constructors[0].fields[0].ty;
        return Ok((0, vec![Value { root, ty }]));
    }
    let root = instance.evaluate(root)?;
    if data.sort.is_tagged() {
        return Ok((0, super::record::open(instance, &root, ty, data)?));
    }
    let wrong = |instance: &Instance| unexpected(instance, &root, instance.type_text(ty));
    let Raw::Con { tag, vals, raws } = instance.machine.view(&root) else {
        return Err(wrong(instance));
    };
    let declared = data
        .constructors
        .get(tag as usize)
        .filter(|it| it.fields.len() == vals + raws);
    let declared = &declared.ok_or_else(|| wrong(instance))?.fields;
    instance.charge(PART_BYTES * (1 + declared.len()))?;
    // The next place for a val, an int and a float.
    let mut places = [
        0,
        0,
        declared
            .iter()
            .filter(|it| it.storage == Storage::Int)
            .count(),
    ];
    let mut fields = Vec::with_capacity(declared.len());
    for field in declared {
        let machine = &mut instance.machine;
        let mut take = |sort: usize| {
            places[sort] += 1;
            places[sort] - 1
        };
        let found = match field.storage {
            Storage::Lazy | Storage::Evaluated => machine.field(&root, take(0)).map(Ok),
            Storage::Int => machine
                .raw_field(&root, take(1))
                .map(|bits| machine.new_int(bits as i64)),
            Storage::Float => machine
                .raw_field(&root, take(2))
                .map(|bits| machine.new_float(f64::from_bits(bits))),
        };
        let root = found
            .ok_or_else(|| wrong(instance))?
            .map_err(Error::stopped)?;
        fields.push(Value { root, ty: field.ty });
    }
    Ok((tag as usize, fields))
}

/// The `val` fields of an evaluated constructor or array, with nothing known of them. The
/// others come as integers with their bits.
pub fn bare_parts(instance: &mut Instance, root: &Root) -> Result<Vec<Value>> {
    let mut roots = Vec::from_iter((0..).map_while(|index| instance.machine.field(root, index)));
    for index in 0.. {
        let Some(bits) = instance.machine.raw_field(root, index) else {
            break;
        };
        roots.push(
            instance
                .machine
                .new_int(bits as i64)
                .map_err(Error::stopped)?,
        );
    }
    instance.charge(PART_BYTES * (1 + roots.len()))?;
    Ok(roots
        .into_iter()
        .map(|root| Value {
            root,
            ty: TypeId::ANY,
        })
        .collect())
}

/// The keys of a tree in order, each followed by its value if it has a type.
pub fn entries(
    instance: &mut Instance,
    mut node: Root,
    key: TypeId,
    value: Option<TypeId>,
) -> Result<Vec<Value>> {
    let (mut parts, mut above) = (Vec::new(), Vec::new());
    let field = |instance: &mut Instance, node: &Root, index| {
        instance.machine.field(node, index).expect("it has four")
    };
    loop {
        node = instance.evaluate(node)?;
        instance.charge(2 * PART_BYTES)?;
        match instance.machine.view(&node) {
            Raw::Con {
                tag: 1, vals: 4, ..
            } => {
                above.push(node.clone());
                node = field(instance, &node, 2);
            }
            Raw::Con {
                tag: 0, vals: 0, ..
            } => {
                let Some(parent) = above.pop() else {
                    return Ok(parts);
                };
                for (index, ty) in [key].into_iter().chain(value).enumerate() {
                    let root = field(instance, &parent, index);
                    parts.push(Value { root, ty });
                }
                node = field(instance, &parent, 3);
            }
            _ => return Err(unexpected(instance, &node, "a map")),
        }
    }
}

pub fn view(instance: &mut Instance, root: Root, ty: TypeId) -> Result<View> {
    let root = instance.evaluate(root)?;
    let constructor = |tag: usize, name: &str, fields| View::Constructor {
        tag: tag as u32,
        name: name.into(),
        fields,
    };
    Ok(
        match (instance.shape(ty).clone(), instance.machine.view(&root)) {
            (Shape::Data(data), _) => {
                let (tag, fields) = open(instance, root, ty, &data)?;
                constructor(tag, &data.constructors[tag].name, fields)
            }
            (Shape::List(element), _) => match uncons(instance, root)? {
                None => constructor(0, "[]", Vec::new()),
                Some((head, tail)) => {
                    let fields = [(head, element), (tail, ty)].map(|(root, ty)| Value { root, ty });
                    constructor(1, ":", fields.into())
                }
            },
            (Shape::Slice { .. }, _) => View::Bytes(bytes(instance, &root, true)?),
            (Shape::Opaque | Shape::Constrained | Shape::Tree { .. }, _) => View::Opaque,
            (Shape::Char, Raw::Small(code)) if let Some(c) = character(code) => View::Char(c),
            (_, Raw::Small(_) | Raw::Large) => {
                let n = integer(instance, &root, ty)?;
                i64::try_from(&n.0).map_or(View::Big(n), View::Int)
            }
            (_, Raw::Float(x)) => View::Float(x),
            (_, Raw::Bytes(bytes)) => View::Bytes(bytes.into()),
            (_, Raw::Con { tag, .. }) => {
                constructor(tag as usize, "", bare_parts(instance, &root)?)
            }
            (_, Raw::Array(_)) => View::Array(bare_parts(instance, &root)?),
            (_, Raw::Function) => View::Function,
            (_, Raw::Thunk | Raw::Ref | Raw::MVar) => View::Opaque,
        },
    )
}
