//! Internal to lazyvm: loader, interpreter, primitives and tiers.
