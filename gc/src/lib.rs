//! Internal to lazyvm: values, objects and the collector.
