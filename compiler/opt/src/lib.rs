//! Internal to lazyvm: the optimiser, Fleet to Fleet.
