//! Internal to lazyvm: strictness analysis and worker/wrapper.
