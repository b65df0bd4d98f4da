//! Setting up an instance, for C.

use crate::callback::{Callback, Data, Release, Stream, Transfer};
use crate::raw::{Text, required, slice};
use lazyvm::{InstanceBuilder, Module, Result};
use std::ffi::c_void;
use std::time::Duration;

/// The first mistake takes the builder's place.
pub struct Config(pub Result<InstanceBuilder>);

#[unsafe(no_mangle)]
pub extern "C" fn lazyvm_config_new(module: Option<&Module>) -> Box<Config> {
    Box::new(Config(required(module).map(Module::instance)))
}

#[unsafe(no_mangle)]
pub extern "C" fn lazyvm_config_free(_: Option<Box<Config>>) {}

fn change(
    config: Option<&mut Config>,
    change: impl FnOnce(InstanceBuilder) -> Result<InstanceBuilder>,
) {
    if let Some(config) = config {
        config.0 =
            std::mem::replace(&mut config.0, Err(lazyvm::Error::Interrupted)).and_then(change);
    }
}

macro_rules! settings {
    ($($name:ident($($parameter:ident: $type:ty),*) $builder:ident => $changed:expr;)*) => {$(
        #[unsafe(no_mangle)]
        pub extern "C" fn $name(config: Option<&mut Config>, $($parameter: $type),*) {
            change(config, |$builder| Ok($changed));
        }
    )*};
}

settings! {
    lazyvm_config_max_heap(bytes: usize) b => b.max_heap(bytes);
    lazyvm_config_max_stack(bytes: usize) b => b.max_stack(bytes);
    lazyvm_config_max_host_stack(bytes: usize) b => b.max_host_stack(bytes);
    lazyvm_config_fuel(fuel: u64) b => b.fuel(fuel);
    lazyvm_config_timeout(microseconds: u64) b => b.timeout(Duration::from_micros(microseconds));
    lazyvm_config_inherit_streams() b => b.inherit_streams();
    lazyvm_config_allow_folder(folder: Text) b => b.allow_folder(folder.os()?);
    lazyvm_config_allow_clock() b => b.allow_clock();
    lazyvm_config_allow_all() b => b.allow_all();
    lazyvm_config_env(name: Text, value: Text) b => b.env(name.os()?, value.os()?);
}

macro_rules! streams {
    ($($name:ident $method:ident)*) => {$(
        #[unsafe(no_mangle)]
        pub extern "C" fn $name(config: Option<&mut Config>, transfer: Option<Transfer>, data: *mut c_void, release: Release) {
            let data = Data::new(data, release);
            change(config, |builder| Ok(builder.$method(Stream(data, required(transfer)?))));
        }
    )*};
}

streams!(lazyvm_config_stdin stdin lazyvm_config_stdout stdout lazyvm_config_stderr stderr);

#[unsafe(no_mangle)]
pub extern "C" fn lazyvm_config_function(
    config: Option<&mut Config>,
    name: Text,
    arity: usize,
    callback: Option<Callback>,
    data: *mut c_void,
    release: Release,
) {
    let data = Data::new(data, release);
    change(config, |builder| {
        Ok(builder.function(name.utf8()?, data.function(arity, required(callback)?)))
    });
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn lazyvm_config_args(
    config: Option<&mut Config>,
    args: *const Text,
    count: usize,
) {
    change(config, |builder| {
        // SAFETY: the header's contract.
        let args = unsafe { slice(args, count) }?.iter().map(|arg| arg.os());
        Ok(builder.args(args.collect::<Result<Vec<_>>>()?))
    });
}
