//! What the analysis knows of one global before it knows any caller or callee.
//!
//! Note [Summaries]
//! This is the first phase of Faxén's "Modular cloning". A [`Scheme`] plays the part of his
//! constrained type scheme: the global's constraints, over nodes that each use of it gets
//! afresh. [`Annotations`] are his annotation variables: the places whose rewrite depends on
//! the context. The solver and the cloning pass read only these, and never code. A summary
//! names another global by the number of its mention, so it stays true whatever becomes of
//! that global, and a module's summaries are made again only when its own code changes.

mod annotations;
mod derive;
mod scheme;

pub use annotations::{Annotation, Annotations, Condition};
pub use scheme::{Branch, Object, Rule, Run, Scheme, Shape, Term, Test};

use lazyvm_fleet::{Atom, Con, Global, NameId, Rep, Var};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct Summary {
    pub scheme: Scheme,
    pub annotations: Annotations,
}

impl Summary {
    pub fn of(global: &Global) -> Summary {
        let mentions = Mentions::of(global);
        Summary {
            scheme: Scheme::of(global, &mentions),
            annotations: Annotations::of(global, &mentions),
        }
    }

    pub fn encode(&self) -> Vec<u8> {
        postcard::to_stdvec(self).expect("a summary is plain data")
    }

    pub fn decode(bytes: &[u8]) -> Summary {
        postcard::from_bytes(bytes).expect("this compiler wrote the summary")
    }
}

/// A place in a frame. The variables come first, by their indices.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Slot(u32);

impl Slot {
    pub fn of(var: Var) -> Slot {
        Slot(var.index() as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// Good for asking what the variable holds, which needs only its index.
    pub fn var(self) -> Var {
        Var::new(self.0, Rep::Val)
    }
}

/// Numbers the mentions of globals in a definition, in the order of [`Global::references`].
pub struct Mentions(FxHashMap<*const Atom, u32>);

impl Mentions {
    pub fn of(global: &Global) -> Mentions {
        let mut numbers = FxHashMap::default();
        global.def.all_atoms(&mut |atom| {
            if let Atom::Global(_) = atom {
                numbers.insert(std::ptr::from_ref(atom), numbers.len() as u32);
            }
        });
        Mentions(numbers)
    }

    /// `atom` must lie in the definition itself, and not be a copy.
    fn number(&self, atom: &Atom) -> u32 {
        self.0[&std::ptr::from_ref(atom)]
    }
}

/// How a constructor is stored. Its name would mean nothing in another program.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Con")]
struct StoredCon {
    tag: u32,
    vals: u16,
    ints: u8,
    floats: u8,
    #[serde(skip)]
    name: NameId,
}
