//! Finds the few instances whose heads could unify with a predicate.
//!
//! A type's key spells it from left to right, as far as its first variable. Two types can
//! unify only if the key of one starts with that of the other.

use crate::interpreted::is_interpreted;
use crate::ty::Type;
use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::ops::Bound;

/// Longer keys are cut short, which only lets more candidates through.
const MAX_KEY_PARTS: usize = 32;

pub struct InstanceIndex<T> {
    instances: Vec<T>,
    positions: BTreeMap<Vec<u64>, Vec<usize>>,
}

impl<T> Default for InstanceIndex<T> {
    fn default() -> Self {
        InstanceIndex {
            instances: Vec::new(),
            positions: BTreeMap::new(),
        }
    }
}

impl<T> InstanceIndex<T> {
    pub fn insert(&mut self, head: &Type, instance: T) {
        self.positions
            .entry(key(head))
            .or_default()
            .push(self.instances.len());
        self.instances.push(instance);
    }

    /// They come in the order of their insertion.
    pub fn candidates(&self, predicate: &Type) -> impl Iterator<Item = &T> + use<'_, T> {
        let mut found = Vec::new();
        if self.instances.len() <= 1 {
            found.extend(0..self.instances.len());
        } else {
            let key = key(predicate);
            let shorter = (0..key.len()).filter_map(|length| self.positions.get(&key[..length]));
            let longer = (self.positions)
                .range::<[u64], _>((Bound::Included(&key[..]), Bound::Unbounded))
                .map_while(|(other, positions)| other.starts_with(&key).then_some(positions));
            found.extend(shorter.chain(longer).flatten());
            found.sort_unstable();
        }
        found.into_iter().map(|position| &self.instances[position])
    }
}

fn key(ty: &Type) -> Vec<u64> {
    let mut key = Vec::new();
    ty.any(&mut |part| {
        key.push(match part {
            _ if is_interpreted(part) => return true,
            Type::Star => 2,
            Type::App(_) => 0,
            Type::Arrow => 1,
            Type::Con(name) => rustc_hash::FxBuildHasher.hash_one(name),
            Type::Bound { .. } | Type::Var(_) | Type::Forall(_) | Type::Call(_) => return true,
        });
        key.len() == MAX_KEY_PARTS
    });
    key
}
