//! The members of `builtins`.

use crate::runtime::{EMPTY, Kind, NULL, Names, Runtime, fold_range, next, test};
use lazyvm::fleet::{Atom, Builder};

/// Each with its number of parameters.
pub const BUILTINS: [(&str, usize); 17] = [
    ("length", 1),
    ("head", 1),
    ("tail", 1),
    ("elemAt", 2),
    ("genList", 2),
    ("map", 2),
    ("filter", 2),
    ("foldl'", 3),
    ("concatLists", 1),
    ("hasAttr", 2),
    ("getAttr", 2),
    ("mapAttrs", 2),
    ("listToAttrs", 1),
    ("stringLength", 1),
    ("toString", 1),
    ("throw", 1),
    ("seq", 2),
];
/// These need no `builtins.` before them.
pub const GLOBAL: [&str; 3] = ["map", "toString", "throw"];

const ZERO: Atom = Atom::int(0);

/// A list that has been checked to be one, and its length.
fn list(b: &mut Builder, rt: Runtime, place: Atom, value: Atom) -> (Atom, Atom) {
    let list = rt.expect(b, place, value, Kind::List);
    (list, b.prim("array.length", &[list]))
}

fn out_of_range(b: &mut Builder, rt: Runtime, place: Atom) -> Atom {
    let cause = b.bytes(b"list index is out of bounds");
    rt.fail(b, &[place, cause])
}

fn element(b: &mut Builder, rt: Runtime, place: Atom, value: Atom, index: Atom) -> Atom {
    let ((list, length), index) = (
        list(b, rt, place, value),
        rt.expect(b, place, index, Kind::Integer),
    );
    test(
        b,
        "word.lt",
        &[index, length],
        |b, is_inside| match is_inside {
            true => b.prim("array.index", &[list, index]),
            false => out_of_range(b, rt, place),
        },
    )
}

fn slice(b: &mut Builder, list: Atom, from: Atom, length: Atom) -> Atom {
    let copy = b.prim("array.new", &[length, NULL]);
    b.prim("array.copy", &[list, from, copy, ZERO, length]);
    copy
}

fn key(b: &mut Builder, rt: Runtime, place: Atom, name: Atom) -> Atom {
    let name = rt.expect(b, place, name, Kind::String);
    b.call(rt.key, &[name])
}

/// The code of a builtin, given all its arguments.
pub fn build(
    b: &mut Builder,
    rt: Runtime,
    names: &mut Names,
    name: &str,
    place: Atom,
    args: &[Atom],
) -> Atom {
    match name {
        "length" => list(b, rt, place, args[0]).1,
        "head" => element(b, rt, place, args[0], ZERO),
        "elemAt" => element(b, rt, place, args[0], args[1]),
        "tail" => {
            element(b, rt, place, args[0], ZERO);
            let (list, length) = list(b, rt, place, args[0]);
            let length = b.prim("int.sub", &[length, Atom::int(1)]);
            slice(b, list, Atom::int(1), length)
        }
        "genList" => {
            let length = rt.expect(b, place, args[1], Kind::Integer);
            test(
                b,
                "int.lt",
                &[length, ZERO],
                |b, is_negative| match is_negative {
                    true => out_of_range(b, rt, place),
                    false => {
                        rt.generate(b, length, |b, index| rt.apply(b, place, args[0], &[index]))
                    }
                },
            )
        }
        "map" => {
            let (list, length) = list(b, rt, place, args[1]);
            let mapped = b.prim("array.new", &[length, NULL]);
            fold_range(b, length, mapped, |b, _, index| {
                let element = b.prim("array.index", &[list, index]);
                let image = b.thunk(|b| rt.apply(b, place, args[0], &[element]));
                b.prim("array.write", &[mapped, index, image]);
                mapped
            })
        }
        "filter" => {
            let (list, length) = list(b, rt, place, args[1]);
            let kept = b.prim("array.new", &[length, NULL]);
            let count = fold_range(b, length, ZERO, |b, count, index| {
                let element = b.prim("array.index", &[list, index]);
                let verdict = rt.apply(b, place, args[0], &[element]);
                rt.branch(b, place, verdict, |b, is_kept| {
                    if !is_kept {
                        return count;
                    }
                    b.prim("array.write", &[kept, count, element]);
                    next(b, count)
                })
            });
            slice(b, kept, ZERO, count)
        }
        "foldl'" => {
            let (list, length) = list(b, rt, place, args[2]);
            fold_range(b, length, args[1], |b, total, index| {
                let element = b.prim("array.index", &[list, index]);
                rt.apply(b, place, args[0], &[total, element])
            })
        }
        "concatLists" => {
            let (lists, count) = list(b, rt, place, args[0]);
            let each = |b: &mut Builder, target: Option<Atom>| {
                fold_range(b, count, ZERO, |b, total, index| {
                    let part = b.prim("array.index", &[lists, index]);
                    let (part, length) = list(b, rt, place, part);
                    target.map(|target| b.prim("array.copy", &[part, ZERO, target, total, length]));
                    b.prim("int.add", &[total, length])
                })
            };
            let length = each(b, None);
            let joined = b.prim("array.new", &[length, NULL]);
            each(b, Some(joined));
            joined
        }
        "hasAttr" | "getAttr" => {
            let (key, set) = (key(b, rt, place, args[0]), rt.expect_set(b, place, args[1]));
            match name {
                "getAttr" => rt.select(b, place, set, key),
                _ => rt.find(b, set, key, |_, found| {
                    found.map_or(Atom::FALSE, |_| Atom::TRUE)
                }),
            }
        }
        "mapAttrs" => {
            let set = rt.expect_set(b, place, args[1]);
            rt.fold(b, set, EMPTY, |b, entry| {
                let name = b.thunk(|b| b.call(rt.name, &[entry[1]]));
                let image = b.thunk(|b| rt.apply(b, place, args[0], &[name, entry[2]]));
                rt.insert(b, entry[0], entry[1], image)
            })
        }
        "listToAttrs" => {
            let (list, length) = list(b, rt, place, args[0]);
            let [name, value] = ["name", "value"].map(|name| Atom::int(names.key(name) as i64));
            fold_range(b, length, EMPTY, |b, set, index| {
                let pair = b.prim("array.index", &[list, index]);
                let name = rt.select(b, place, pair, name);
                let key = key(b, rt, place, name);
                // The first of a name counts.
                rt.find(b, set, key, |b, found| match found {
                    Some(_) => set,
                    None => {
                        let value = rt.select(b, place, pair, value);
                        rt.insert(b, set, key, value)
                    }
                })
            })
        }
        "stringLength" => {
            let text = rt.expect(b, place, args[0], Kind::String);
            b.prim("bytes.length", &[text])
        }
        "toString" => rt.is(
            b,
            args[0],
            Kind::Integer,
            |b, is_integer| match is_integer {
                true => b.prim("integer.show", args),
                false => rt.expect(b, place, args[0], Kind::String),
            },
        ),
        "throw" => {
            let message = rt.expect(b, place, args[0], Kind::String);
            rt.fail(b, &[place, message])
        }
        "seq" => {
            b.eval(args[0]);
            args[1]
        }
        _ => b.fail(&format!("there is no builtin `{name}`")),
    }
}
