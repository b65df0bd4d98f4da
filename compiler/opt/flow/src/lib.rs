//! Internal to lazyvm: flow analysis and its uses.
