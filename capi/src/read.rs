//! Reading handles, for C.

use crate::error::{Status, status};
use crate::raw::{Buffer, Out, Text, put, required};
use crate::value::Datum;
use lazyvm::{Error, Instance, Integer, Result, Value, View};
use std::ffi::c_uint;

#[repr(C)]
pub struct Layer {
    kind: c_uint,
    tag: u32,
    parts: usize,
}

impl From<View> for Layer {
    fn from(view: View) -> Layer {
        let (kind, tag, parts) = match view {
            View::Int(_) | View::Big(_) => (1, 0, 0),
            View::Float(_) => (2, 0, 0),
            View::Char(_) => (3, 0, 0),
            View::Bytes(_) => (4, 0, 0),
            View::Constructor { tag, fields, .. } => (5, tag, fields.len()),
            View::Array(elements) => (6, 0, elements.len()),
            View::Function => (7, 0, 0),
            _ => (0, 0, 0),
        };
        Layer { kind, tag, parts }
    }
}

macro_rules! readers {
    ($($name:ident($instance:ident, $value:ident $(, $more:ident: $type:ty)*) -> $result:ty = $read:expr;)*) => {$(
        #[unsafe(no_mangle)]
        pub extern "C" fn $name(instance: Option<&mut Instance>, datum: Option<&Datum>, $($more: $type,)* out: Out<$result>) -> Status {
            status(|| {
                let ($instance, $value) = (required(instance)?, required(datum)?.as_handle()?);
                put(out, || $read)
            })
        }
    )*};
}

readers! {
    lazyvm_is_evaluated(it, value) -> bool = it.is_evaluated(value);
    lazyvm_type_of(it, value) -> Buffer = it.type_of(value).map(Buffer::from);
    lazyvm_get_view(it, value) -> Layer = it.view(value).map(Layer::from);
    lazyvm_get_int(it, value) -> i64 = it.get(value);
    lazyvm_get_integer(it, value) -> Buffer = it.get(value).map(|n: Integer| n.to_string().into());
    lazyvm_get_double(it, value) -> f64 = it.get(value);
    lazyvm_get_bool(it, value) -> bool = it.get(value);
    lazyvm_get_char(it, value) -> u32 = it.get::<char>(value).map(u32::from);
    lazyvm_get_string(it, value) -> Buffer = it.get::<String>(value).map(Buffer::from);
    lazyvm_get_bytes(it, value) -> Buffer = it.get::<Vec<u8>>(value).map(Buffer::from);
    lazyvm_get_constructor_name(it, value) -> Buffer = open(it, value).map(|parts| parts.0.into());
    lazyvm_get_field(it, value, label: Text) -> Box<Datum> = it.field(value, label.utf8()?).map(Datum::handle);
}

/// The name and the parts.
fn open(instance: &mut Instance, value: &Value) -> Result<(String, Vec<Value>)> {
    match instance.view(value)? {
        View::Constructor { name, fields, .. } => Ok((name, fields)),
        View::Array(elements) => Ok((String::new(), elements)),
        _ => Err(Error::Type(format!(
            "{} has no parts",
            instance.type_of(value)?
        ))),
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn lazyvm_force(instance: Option<&mut Instance>, datum: Option<&Datum>) -> Status {
    status(|| required(instance)?.force(required(datum)?.as_handle()?))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn lazyvm_get_parts(
    instance: Option<&mut Instance>,
    datum: Option<&Datum>,
    first: usize,
    count: usize,
    out: *mut Box<Datum>,
) -> Status {
    status(|| {
        required((!out.is_null() || count == 0).then_some(()))?;
        let all = open(required(instance)?, required(datum)?.as_handle()?)?.1;
        let wanted = all.get(first..first.saturating_add(count));
        let wanted =
            wanted.ok_or_else(|| Error::Type(format!("the value has only {} parts", all.len())))?;
        for (index, part) in wanted.iter().enumerate() {
            // SAFETY: the header's contract.
            unsafe { out.add(index).write(Datum::handle(part.clone())) };
        }
        Ok(())
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn lazyvm_list_next(
    instance: Option<&mut Instance>,
    list: Option<&mut Datum>,
    out: Out<Option<Box<Datum>>>,
) -> Status {
    status(|| {
        let (instance, list) = (required(instance)?, required(list)?);
        put(out, || {
            let mut elements = instance.iter(list.as_handle()?.clone());
            let element = elements.next().transpose()?;
            *list = Datum::Handle(elements.into_rest());
            Ok(element.map(Datum::handle))
        })
    })
}
