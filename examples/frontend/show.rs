//! Prints a value whole, as `nix-instantiate --eval --strict` does.

use crate::runtime::{Names, lock};
use lazyvm::{Error, Instance, Result, Value, View};
use std::sync::Mutex;

/// A value may hold itself.
const MAX_DEPTH: usize = 500;

pub fn value(
    instance: &mut Instance,
    names: &Mutex<Names>,
    shown: &Value,
    depth: usize,
    out: &mut String,
) -> Result<()> {
    if depth > MAX_DEPTH {
        return Err(Error::host(format!(
            "the value nests deeper than {MAX_DEPTH} levels"
        )));
    }
    match instance.view(shown)? {
        View::Int(n) => *out += &n.to_string(),
        View::Bytes(text) => *out += &format!("{:?}", String::from_utf8_lossy(&text)),
        View::Array(elements) => {
            *out += "[ ";
            for element in &elements {
                value(instance, names, element, depth + 1, out)?;
                *out += " ";
            }
            *out += "]";
        }
        View::Constructor {
            tag: tag @ 0..3,
            fields,
            ..
        } if fields.is_empty() => *out += ["false", "true", "null"][tag as usize],
        View::Constructor { .. } => {
            *out += "{ ";
            for (name, attribute) in attributes(instance, names, shown)? {
                *out += &format!("{name} = ");
                value(instance, names, &attribute, depth + 1, out)?;
                *out += "; ";
            }
            *out += "}";
        }
        _ => *out += "<LAMBDA>",
    }
    Ok(())
}

/// In the order of their names.
fn attributes(
    instance: &mut Instance,
    names: &Mutex<Names>,
    set: &Value,
) -> Result<Vec<(String, Value)>> {
    let (mut found, mut nodes) = (Vec::new(), vec![set.clone()]);
    while let Some(node) = nodes.pop() {
        if let View::Constructor { fields, .. } = instance.view(&node)?
            && let [key, attribute, halves @ ..] = &fields[..]
        {
            let key = instance.get(key)?;
            found.push((lock(names).name(key).to_owned(), attribute.clone()));
            nodes.extend_from_slice(halves);
        }
    }
    found.sort_by(|a, b| a.0.cmp(&b.0));
    Ok(found)
}
