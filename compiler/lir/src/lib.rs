//! Internal to lazyvm: closure-converted code for the interpreter and the back end.
