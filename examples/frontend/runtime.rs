//! How the language's values are laid out, and the code that checks and takes them apart.
//!
//! | Value | In Fleet |
//! |---|---|
//! | integer, string, list, function | integer, bytes, array, function |
//! | `false`, `true`, `null` | the constructors of tags 0, 1 and 2 |
//! | attribute set | [`EMPTY`], or `NODE(key, value, left, right)` |
//!
//! A key is the number of a name. A search goes left or right by the key's bits, lowest first,
//! so a set needs no balancing. An error is raised as the bytes of its message.

use lazyvm::fleet::{Atom, Builder};
use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard};

pub const NULL: Atom = Atom::nullary(2);
pub const EMPTY: Atom = Atom::nullary(3);
pub const NODE: (u32, usize) = (0, 4);

/// The answers of the primitive `value.kind`.
#[derive(Clone, Copy)]
pub enum Kind {
    Integer = 0,
    Constructor = 2,
    Function = 3,
    String = 4,
    List = 5,
}

/// The keys of names. The compiler starts it, and the guest adds to it through a host function.
#[derive(Default)]
pub struct Names {
    keys: HashMap<String, usize>,
    names: Vec<String>,
}

impl Names {
    pub fn key(&mut self, name: &str) -> usize {
        self.keys.get(name).copied().unwrap_or_else(|| {
            self.keys.insert(name.into(), self.names.len());
            self.names.push(name.into());
            self.names.len() - 1
        })
    }

    pub fn name(&self, key: usize) -> &str {
        &self.names[key]
    }
}

pub fn lock(names: &Mutex<Names>) -> MutexGuard<'_, Names> {
    names.lock().expect("nothing panics under the lock")
}

/// The global functions. One that can fail takes the place to blame first.
#[derive(Clone, Copy)]
pub struct Runtime {
    /// From the host: the key of a string, and the reverse.
    pub key: Atom,
    pub name: Atom,
    pub concat: Atom,
    /// `(place, value, wanted)`
    mismatch: Atom,
    /// `(set, key, bits)` yields `#0`, or `#1(value)`.
    find: Atom,
    /// `(set, key, bits, value)`
    insert: Atom,
    /// `(set, step, start)` passes `step` a total so far, a key and a value.
    pub fold: Atom,
    pub equal: Atom,
    /// `(place, a, b)` for what is not two small integers.
    pub add: Atom,
    pub less: Atom,
    /// `(array, from, make)` stores `make(i)` in each place from there on, and yields the array.
    fill: Atom,
}

/// The current position, as a string.
pub fn here(b: &mut Builder) -> Atom {
    let place = b.position().unwrap_or_default();
    b.bytes(format!("{place}: ").as_bytes())
}

pub fn next(b: &mut Builder, n: Atom) -> Atom {
    b.prim("int.add", &[n, Atom::int(1)])
}

/// Branches on a primitive that compares.
pub fn test(
    b: &mut Builder,
    prim: &str,
    operands: &[Atom],
    build: impl FnMut(&mut Builder, bool) -> Atom,
) -> Atom {
    let truth = b.prim(prim, operands);
    b.branch(truth, build)
}

impl Runtime {
    pub fn new(b: &mut Builder) -> Runtime {
        let rt = Runtime {
            key: b.import("key", 1),
            name: b.import("name", 1),
            concat: b.declare("concat", 2),
            mismatch: b.declare("mismatch", 3),
            find: b.declare("find", 3),
            insert: b.declare("insert", 4),
            fold: b.declare("fold", 3),
            equal: b.declare("equal", 2),
            add: b.declare("add", 3),
            less: b.declare("less", 3),
            fill: b.declare("fill", 3),
        };
        b.define(rt.concat, |b, args| {
            let [left, right] = [0, 1].map(|side| b.prim("bytes.length", &[args[side]]));
            let length = b.prim("int.add", &[left, right]);
            let (joined, zero) = (b.prim("bytes.new", &[length]), Atom::int(0));
            b.prim("bytes.copy", &[args[0], zero, joined, zero, left]);
            b.prim("bytes.copy", &[args[1], zero, joined, left, right]);
            joined
        });
        b.define(rt.mismatch, |b, args| {
            let (found, [is, was]) = (
                rt.describe(b, args[1]),
                [&b"value is "[..], b" while "].map(|it| b.bytes(it)),
            );
            let expected = b.bytes(b" was expected");
            rt.fail(b, &[args[0], is, found, was, args[2], expected])
        });
        b.define(rt.fill, |b, args| {
            let length = b.prim("array.length", &[args[0]]);
            test(b, "int.lt", &[args[1], length], |b, more| {
                if !more {
                    return args[0];
                }
                let (element, rest) = (b.thunk(|b| b.call(args[2], &[args[1]])), next(b, args[1]));
                b.prim("array.write", &[args[0], args[1], element]);
                b.call_state(rt.fill, &[args[0], rest, args[2]])
            })
        });
        rt.define_sets(b);
        rt.define_operators(b);
        rt
    }

    fn define_sets(self, b: &mut Builder) {
        // Goes on in the half of a node that the lowest bit chooses, with the other bits.
        fn descend(
            b: &mut Builder,
            bits: Atom,
            mut build: impl FnMut(&mut Builder, usize, Atom) -> Atom,
        ) -> Atom {
            let (bit, rest) = (
                b.prim("int.and", &[bits, Atom::int(1)]),
                b.prim("int.shr", &[bits, Atom::int(1)]),
            );
            b.switch(bit, &[0], |b, bit| {
                build(b, if bit.is_some() { 2 } else { 3 }, rest)
            })
        }
        b.define(self.find, |b, args| {
            b.case(args[0], &[NODE], |b, found, node| match found {
                None => Atom::FALSE,
                Some(_) => test(
                    b,
                    "int.eq",
                    &[node[0], args[1]],
                    |b, is_here| match is_here {
                        true => b.construct(1, &[node[1]]),
                        false => descend(b, args[2], |b, half, bits| {
                            b.call(self.find, &[node[half], args[1], bits])
                        }),
                    },
                ),
            })
        });
        b.define(self.insert, |b, args| {
            let (key, value) = (b.eval(args[1]), args[3]);
            b.case(args[0], &[NODE], |b, found, node| match found {
                None => b.construct(NODE.0, &[key, value, EMPTY, EMPTY]),
                Some(_) => test(b, "int.eq", &[node[0], key], |b, is_here| match is_here {
                    true => b.construct(NODE.0, &[key, value, node[2], node[3]]),
                    false => descend(b, args[2], |b, half, bits| {
                        let mut copy = node.to_vec();
                        copy[half] = b.call(self.insert, &[node[half], key, bits, value]);
                        b.construct(NODE.0, &copy)
                    }),
                }),
            })
        });
        b.define(self.fold, |b, args| {
            b.case(args[0], &[NODE], |b, found, node| {
                found.map_or(args[2], |_| {
                    let total = b.call(args[1], &[args[2], node[0], node[1]]);
                    let total = b.call(self.fold, &[node[2], args[1], total]);
                    b.call(self.fold, &[node[3], args[1], total])
                })
            })
        });
    }

    fn define_operators(self, b: &mut Builder) {
        for (global, on_integers) in [(self.add, "int.add"), (self.less, "int.lt")] {
            b.define(global, |b, args| {
                self.is(b, args[1], Kind::String, |b, is_string| {
                    let kind = if is_string {
                        Kind::String
                    } else {
                        Kind::Integer
                    };
                    let operands = [1, 2].map(|side| self.expect(b, args[0], args[side], kind));
                    match (is_string, on_integers) {
                        (false, _) => b.prim(on_integers, &operands),
                        (true, "int.add") => b.call(self.concat, &operands),
                        (true, _) => {
                            let order = order(b, operands);
                            b.prim("int.lt", &[order, Atom::int(0)])
                        }
                    }
                })
            });
        }
        b.define(self.equal, |b, args| {
            let [kind, other] = [0, 1].map(|side| b.prim("value.kind", &[args[side]]));
            let kinds =
                [Kind::Integer, Kind::String, Kind::List, Kind::Constructor].map(|it| it as i64);
            and(b, "int.eq", &[kind, other], |b| {
                b.switch(kind, &kinds, |b, kind| {
                    match kinds.iter().position(|&it| Some(it) == kind) {
                        Some(0) => b.prim("int.eq", args),
                        Some(1) => {
                            let order = order(b, [args[0], args[1]]);
                            b.prim("int.eq", &[order, Atom::int(0)])
                        }
                        Some(2) => self.equal_lists(b, args),
                        Some(_) => b.case(args[0], &[NODE], |b, found, _| match found {
                            Some(_) => self.equal_sets(b, args),
                            None => b.case(args[1], &[NODE], |b, found, _| match found {
                                Some(_) => Atom::FALSE,
                                None => {
                                    let tags = [0, 1].map(|side| b.prim("con.tag", &[args[side]]));
                                    b.prim("int.eq", &tags)
                                }
                            }),
                        }),
                        None => Atom::FALSE,
                    }
                })
            })
        });
    }

    fn equal_lists(self, b: &mut Builder, lists: &[Atom]) -> Atom {
        let lengths = [0, 1].map(|side| b.prim("array.length", &[lists[side]]));
        and(b, "int.eq", &lengths, |b| {
            fold_range(b, lengths[0], Atom::TRUE, |b, so_far, index| {
                b.branch(so_far, |b, so_far| {
                    if !so_far {
                        return Atom::FALSE;
                    }
                    let elements = [0, 1].map(|side| b.prim("array.index", &[lists[side], index]));
                    b.call(self.equal, &elements)
                })
            })
        })
    }

    fn equal_sets(self, b: &mut Builder, sets: &[Atom]) -> Atom {
        let sizes = [0, 1].map(|side| self.size(b, sets[side]));
        and(b, "int.eq", &sizes, |b| {
            self.fold(b, sets[0], Atom::TRUE, |b, args| {
                b.branch(args[0], |b, so_far| match so_far {
                    false => Atom::FALSE,
                    true => self.find(b, sets[1], args[1], |b, found| {
                        found.map_or(Atom::FALSE, |value| b.call(self.equal, &[args[2], value]))
                    }),
                })
            })
        })
    }

    fn describe(self, b: &mut Builder, value: Atom) -> Atom {
        let kinds = [Kind::Integer, Kind::Function, Kind::String, Kind::List];
        let kind = b.prim("value.kind", &[value]);
        b.switch(kind, &kinds.map(|it| it as i64), |b, found| {
            match kinds.iter().find(|&&it| Some(it as i64) == found) {
                Some(kind) => b.bytes(kind.name()),
                None => b.case(
                    value,
                    &[(0, 0), (1, 0), (2, 0)],
                    |b, found, _| match found {
                        Some(2) => b.bytes(b"null"),
                        Some(_) => b.bytes(b"a Boolean"),
                        None => b.bytes(b"a set"),
                    },
                ),
            }
        })
    }

    /// Raises these strings, joined.
    pub fn fail(self, b: &mut Builder, parts: &[Atom]) -> Atom {
        let message =
            (parts[1..].iter()).fold(parts[0], |text, &part| b.call(self.concat, &[text, part]));
        b.raise(message)
    }

    pub fn mismatch(self, b: &mut Builder, place: Atom, value: Atom, wanted: &[u8]) -> Atom {
        let wanted = b.bytes(wanted);
        let never = b.call(self.mismatch, &[place, value, wanted]);
        b.raise(never)
    }

    pub fn is(
        self,
        b: &mut Builder,
        value: Atom,
        kind: Kind,
        mut build: impl FnMut(&mut Builder, bool) -> Atom,
    ) -> Atom {
        let found = b.prim("value.kind", &[value]);
        b.switch(found, &[kind as i64], |b, found| build(b, found.is_some()))
    }

    /// The value, if it is of this kind.
    pub fn expect(self, b: &mut Builder, place: Atom, value: Atom, kind: Kind) -> Atom {
        let value = b.eval(value);
        self.is(b, value, kind, |b, fits| {
            if fits {
                value
            } else {
                self.mismatch(b, place, value, kind.name())
            }
        })
    }

    pub fn expect_set(self, b: &mut Builder, place: Atom, value: Atom) -> Atom {
        let value = b.eval(value);
        b.case(value, &[NODE, (3, 0)], |b, found, _| match found {
            Some(_) => value,
            None => self.mismatch(b, place, value, b"a set"),
        })
    }

    pub fn branch(
        self,
        b: &mut Builder,
        place: Atom,
        value: Atom,
        mut build: impl FnMut(&mut Builder, bool) -> Atom,
    ) -> Atom {
        b.case(value, &[(0, 0), (1, 0)], |b, found, _| match found {
            Some(tag) => build(b, tag == 1),
            None => self.mismatch(b, place, value, b"a Boolean"),
        })
    }

    pub fn apply(self, b: &mut Builder, place: Atom, function: Atom, arguments: &[Atom]) -> Atom {
        arguments.iter().fold(function, |function, &argument| {
            let function = self.expect(b, place, function, Kind::Function);
            b.call(function, &[argument])
        })
    }

    /// What is not a set has no attributes.
    pub fn find(
        self,
        b: &mut Builder,
        set: Atom,
        key: Atom,
        mut build: impl FnMut(&mut Builder, Option<Atom>) -> Atom,
    ) -> Atom {
        let found = b.call(self.find, &[set, key, key]);
        b.case(found, &[(1, 1)], |b, _, fields| {
            build(b, fields.first().copied())
        })
    }

    pub fn select(self, b: &mut Builder, place: Atom, set: Atom, key: Atom) -> Atom {
        self.find(b, set, key, |b, found| {
            found.unwrap_or_else(|| {
                self.expect_set(b, place, set);
                let (name, [before, after]) = (
                    b.call(self.name, &[key]),
                    [&b"attribute '"[..], b"' missing"].map(|it| b.bytes(it)),
                );
                self.fail(b, &[place, before, name, after])
            })
        })
    }

    pub fn insert(self, b: &mut Builder, set: Atom, key: Atom, value: Atom) -> Atom {
        b.call(self.insert, &[set, key, key, value])
    }

    /// `step` is given the total so far, a key and a value.
    pub fn fold(
        self,
        b: &mut Builder,
        set: Atom,
        start: Atom,
        step: impl FnOnce(&mut Builder, &[Atom]) -> Atom,
    ) -> Atom {
        let step = b.function(3, step);
        b.call(self.fold, &[set, step, start])
    }

    pub fn size(self, b: &mut Builder, set: Atom) -> Atom {
        self.fold(b, set, Atom::int(0), |b, args| next(b, args[0]))
    }

    /// A list whose elements are computed from their indices, each when it is needed.
    pub fn generate(
        self,
        b: &mut Builder,
        length: Atom,
        element: impl FnOnce(&mut Builder, Atom) -> Atom,
    ) -> Atom {
        let (array, make) = (
            b.prim("array.new", &[length, NULL]),
            b.function(1, |b, args| element(b, args[0])),
        );
        b.call_state(self.fill, &[array, Atom::int(0), make])
    }
}

impl Kind {
    fn name(self) -> &'static [u8] {
        match self {
            Kind::Integer => b"an integer",
            Kind::Constructor => b"a set",
            Kind::Function => b"a function",
            Kind::String => b"a string",
            Kind::List => b"a list",
        }
    }
}

fn and(
    b: &mut Builder,
    prim: &str,
    operands: &[Atom],
    mut rest: impl FnMut(&mut Builder) -> Atom,
) -> Atom {
    test(
        b,
        prim,
        operands,
        |b, holds| if holds { rest(b) } else { Atom::FALSE },
    )
}

/// Below, at or above zero, as the first string sorts before, with or after the second.
fn order(b: &mut Builder, strings: [Atom; 2]) -> Atom {
    let (lengths, zero) = (
        strings.map(|it| b.prim("bytes.length", &[it])),
        Atom::int(0),
    );
    let shared = test(b, "int.lt", &lengths, |_, is_less| {
        lengths[usize::from(!is_less)]
    });
    let order = b.prim(
        "bytes.compare",
        &[strings[0], zero, strings[1], zero, shared],
    );
    b.switch(order, &[0], |b, same| {
        if same.is_some() {
            b.prim("int.sub", &lengths)
        } else {
            order
        }
    })
}

/// A loop from 0 to below `count`. `step` is given the total so far and the index, and may use mutable objects.
pub fn fold_range(
    b: &mut Builder,
    count: Atom,
    start: Atom,
    mut step: impl FnMut(&mut Builder, Atom, Atom) -> Atom,
) -> Atom {
    let again = b.recursive(1, |b, _, again| {
        b.function(2, |b, args| {
            test(b, "int.lt", &[args[1], count], |b, more| {
                if !more {
                    return args[0];
                }
                let total = step(b, args[0], args[1]);
                let (total, index) = (b.eval(total), next(b, args[1]));
                b.call_state(again[0], &[total, index])
            })
        })
    });
    b.call_state(again[0], &[start, Atom::int(0)])
}
