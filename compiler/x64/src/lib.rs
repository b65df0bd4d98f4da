//! Internal to lazyvm: register allocation and x86-64 encoding.
