//! Instances and calls, for C.

use crate::config::Config;
use crate::error::{Status, status};
use crate::raw::{Out, Text, put, required, slice};
use crate::value::Datum;
use lazyvm::{Instance, Interrupter, Result, Value};
use std::ffi::c_int;
use std::time::Duration;

#[unsafe(no_mangle)]
pub extern "C" fn lazyvm_instance_new(
    config: Option<Box<Config>>,
    out: Out<Box<Instance>>,
) -> Status {
    status(|| put(out, || required(config)?.0?.build().map(Box::new)))
}

#[unsafe(no_mangle)]
pub extern "C" fn lazyvm_instance_free(_: Option<Box<Instance>>) {}

#[unsafe(no_mangle)]
pub extern "C" fn lazyvm_instance_set_timeout(
    instance: Option<&mut Instance>,
    microseconds: u64,
) -> Status {
    let timeout = (microseconds > 0).then(|| Duration::from_micros(microseconds));
    status(|| required(instance).map(|instance| instance.set_timeout(timeout)))
}

#[unsafe(no_mangle)]
pub extern "C" fn lazyvm_instance_set_fuel(instance: Option<&mut Instance>, fuel: u64) -> Status {
    status(|| required(instance)?.set_fuel(fuel))
}

#[unsafe(no_mangle)]
pub extern "C" fn lazyvm_instance_shrink(instance: Option<&mut Instance>) -> Status {
    status(|| required(instance)?.shrink())
}

#[unsafe(no_mangle)]
pub extern "C" fn lazyvm_run(instance: Option<Box<Instance>>, out: Out<c_int>) -> Status {
    status(|| put(out, || required(instance)?.run()))
}

#[unsafe(no_mangle)]
pub extern "C" fn lazyvm_interrupter_new(instance: Option<&Instance>) -> Option<Box<Interrupter>> {
    Some(Box::new(instance?.interrupter()))
}

#[unsafe(no_mangle)]
pub extern "C" fn lazyvm_interrupt(interrupter: Option<&Interrupter>) {
    interrupter.inspect(|interrupter| interrupter.interrupt());
}

#[unsafe(no_mangle)]
pub extern "C" fn lazyvm_interrupter_free(_: Option<Box<Interrupter>>) {}

#[unsafe(no_mangle)]
pub extern "C" fn lazyvm_export(
    instance: Option<&mut Instance>,
    name: Text,
    out: Out<Box<Datum>>,
) -> Status {
    status(|| {
        put(out, || {
            required(instance)?.export(name.utf8()?).map(Datum::handle)
        })
    })
}

fn call(
    arguments: Result<&[Option<&Datum>]>,
    out: Out<Box<Datum>>,
    call: impl FnOnce(Vec<&Datum>) -> Result<Value>,
) -> Status {
    status(|| {
        let result = call(
            arguments?
                .iter()
                .copied()
                .map(required)
                .collect::<Result<_>>()?,
        )?;
        if let Some(out) = out {
            out.write(Datum::handle(result));
        }
        Ok(())
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn lazyvm_call(
    instance: Option<&mut Instance>,
    name: Text,
    arguments: *const Option<&Datum>,
    count: usize,
    out: Out<Box<Datum>>,
) -> Status {
    // SAFETY: the header's contract.
    call(unsafe { slice(arguments, count) }, out, |arguments| {
        required(instance)?.call(name.utf8()?, arguments)
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn lazyvm_apply(
    instance: Option<&mut Instance>,
    function: Option<&Datum>,
    arguments: *const Option<&Datum>,
    count: usize,
    out: Out<Box<Datum>>,
) -> Status {
    // SAFETY: the header's contract.
    call(unsafe { slice(arguments, count) }, out, |arguments| {
        required(instance)?.apply(required(function)?.as_handle()?, arguments)
    })
}
