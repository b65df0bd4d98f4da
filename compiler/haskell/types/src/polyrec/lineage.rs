//! How the quantified variables of a group's types come from one another.
//!
//! Note [Lineage]
//! Talpin and Tang name a type variable by the places that it has passed through. Its instance at
//! a recursive use is then the variable itself, and a type that would grow for ever fails the
//! occurs check. We keep ordinary variables, and record the same descent as a graph. Each variable
//! of each round's type is a node, and there are two sorts of link:
//!
//! - A variable of the last round *became* a type of this round.
//! - A variable was *used at* a type, in a recursive use.
//!
//! In any solution a variable is as large as what it became, and no larger than what it was used
//! at. So if these comparisons make a cycle, and a link on it goes under a constructor, a type
//! must be larger than itself. That never happens in a group that signatures could type.
//!
//! A cycle of uses alone that goes under a constructor is the paper's second category: a function
//! that calls itself at a larger type, as one over a nested datatype does.

use lazyvm_names::components;
use rustc_hash::FxHashSet;

/// A quantified variable of one round's type.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Node(usize);

/// `from` stands for a type in which `to` occurs.
#[derive(Clone, Copy)]
pub struct Link {
    pub from: Node,
    pub to: Node,
    /// If not, that type is `to` itself.
    pub is_under_constructor: bool,
}

#[derive(Default)]
pub struct Lineage {
    nodes: usize,
    /// Each `from` is at least as large as its `to`.
    comparisons: Vec<Link>,
}

impl Lineage {
    pub fn new_nodes(&mut self, count: usize) -> Vec<Node> {
        self.nodes += count;
        (self.nodes - count..self.nodes).map(Node).collect()
    }

    pub fn became(&mut self, link: Link) {
        self.comparisons.push(link);
        self.used_at(link);
    }

    pub fn used_at(&mut self, link: Link) {
        if !link.is_under_constructor {
            let (from, to) = (link.to, link.from);
            self.comparisons.push(Link { from, to, ..link });
        }
    }

    /// The variables that would have to be larger than themselves.
    pub fn infinite(&self) -> FxHashSet<Node> {
        self.growing(&self.comparisons)
    }

    /// The nodes on a cycle of `links` that goes under a constructor.
    pub fn growing(&self, links: &[Link]) -> FxHashSet<Node> {
        if !links.iter().any(|link| link.is_under_constructor) {
            return FxHashSet::default();
        }
        let mut edges = vec![Vec::new(); self.nodes];
        for link in links {
            edges[link.from.0].push(link.to.0);
        }
        let components = components(&edges);
        let mut home = vec![0; self.nodes];
        for (index, component) in components.iter().enumerate() {
            component.nodes.iter().for_each(|&node| home[node] = index);
        }
        let growing: FxHashSet<_> = (links.iter())
            .filter(|link| link.is_under_constructor && home[link.from.0] == home[link.to.0])
            .map(|link| home[link.from.0])
            .collect();
        let nodes = (0..self.nodes).filter(|&node| growing.contains(&home[node]));
        nodes.map(Node).collect()
    }
}
