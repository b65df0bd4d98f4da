//! Engines and modules for C.

use crate::error::{Status, status};
use crate::raw::{Buffer, Out, Text, put, required, slice};
use lazyvm::{Engine, Error, Module, Optimise, Result, Tier};
use std::ffi::c_uint;

#[unsafe(no_mangle)]
pub extern "C" fn lazyvm_engine_new() -> Box<Engine> {
    // Rust never frees its record of the main thread. With this pointer to it, valgrind sees no leak.
    static FIRST_THREAD: std::sync::OnceLock<std::thread::Thread> = std::sync::OnceLock::new();
    FIRST_THREAD.get_or_init(std::thread::current);
    Box::default()
}

#[unsafe(no_mangle)]
pub extern "C" fn lazyvm_engine_free(_: Option<Box<Engine>>) {}

fn change(engine: Option<&mut Engine>, change: impl FnOnce(Engine) -> Result<Engine>) -> Status {
    status(|| {
        let engine = required(engine)?;
        change(engine.clone()).map(|changed| *engine = changed)
    })
}

fn choose<T: Copy>(choices: &[T], index: c_uint) -> Result<T> {
    (choices.get(index as usize).copied())
        .ok_or_else(|| Error::Usage(format!("there is no choice {index}")))
}

#[unsafe(no_mangle)]
pub extern "C" fn lazyvm_engine_optimise(engine: Option<&mut Engine>, when: c_uint) -> Status {
    let choices = [Optimise::Ahead, Optimise::WhenHot, Optimise::Never];
    change(
        engine,
        |engine| Ok(engine.optimise(choose(&choices, when)?)),
    )
}

#[unsafe(no_mangle)]
pub extern "C" fn lazyvm_engine_tier(engine: Option<&mut Engine>, tier: c_uint) -> Status {
    let choices = [
        Tier::Auto,
        Tier::Interpreter,
        Tier::Baseline,
        Tier::Optimised,
    ];
    change(engine, |engine| Ok(engine.tier(choose(&choices, tier)?)))
}

#[cfg(feature = "haskell")]
mod haskell {
    use super::*;

    #[unsafe(no_mangle)]
    pub extern "C" fn lazyvm_engine_include(engine: Option<&mut Engine>, folder: Text) -> Status {
        change(engine, |engine| Ok(engine.include(folder.os()?)))
    }

    #[unsafe(no_mangle)]
    pub extern "C" fn lazyvm_engine_extension(engine: Option<&mut Engine>, name: Text) -> Status {
        change(engine, |engine| engine.extension(name.utf8()?))
    }

    #[unsafe(no_mangle)]
    pub extern "C" fn lazyvm_engine_define(
        engine: Option<&mut Engine>,
        definition: Text,
    ) -> Status {
        change(engine, |engine| Ok(engine.define(definition.utf8()?)))
    }

    #[unsafe(no_mangle)]
    pub extern "C" fn lazyvm_engine_cache(engine: Option<&mut Engine>, folder: Text) -> Status {
        change(engine, |engine| Ok(engine.cache(folder.os()?)))
    }

    #[unsafe(no_mangle)]
    pub extern "C" fn lazyvm_compile_haskell(
        engine: Option<&Engine>,
        name: Text,
        text: Text,
        out: Out<Box<Module>>,
    ) -> Status {
        compile(engine, out, |engine| {
            engine.compile_haskell(name.utf8()?, text.utf8()?)
        })
    }
}

fn compile(
    engine: Option<&Engine>,
    out: Out<Box<Module>>,
    compile: impl FnOnce(&Engine) -> Result<Module>,
) -> Status {
    status(|| put(out, || compile(required(engine)?).map(Box::new)))
}

#[unsafe(no_mangle)]
pub extern "C" fn lazyvm_compile_fleet(
    engine: Option<&Engine>,
    name: Text,
    text: Text,
    out: Out<Box<Module>>,
) -> Status {
    compile(engine, out, |engine| {
        engine.compile_fleet(name.utf8()?, text.utf8()?)
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn lazyvm_compile_bytecode(
    engine: Option<&Engine>,
    bytes: *const u8,
    length: usize,
    out: Out<Box<Module>>,
) -> Status {
    // SAFETY: the header's contract.
    compile(engine, out, |engine| {
        engine.compile_bytecode(unsafe { slice(bytes, length) }?)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn lazyvm_load(
    engine: Option<&Engine>,
    path: Text,
    out: Out<Box<Module>>,
) -> Status {
    compile(engine, out, |engine| engine.load(path.os()?))
}

#[unsafe(no_mangle)]
pub extern "C" fn lazyvm_load_program(
    engine: Option<&Engine>,
    path: Text,
    out: Out<Box<Module>>,
) -> Status {
    compile(engine, out, |engine| engine.load_program(path.os()?))
}

#[unsafe(no_mangle)]
pub extern "C" fn lazyvm_module_bytecode(module: Option<&Module>, out: Out<Buffer>) -> Status {
    status(|| put(out, || Ok(required(module)?.to_bytecode().into())))
}

fn lines<'m>(items: impl Iterator<Item = (&'m str, &'m str)>) -> Buffer {
    String::from_iter(items.map(|(name, ty)| format!("{name} :: {ty}\n"))).into()
}

#[unsafe(no_mangle)]
pub extern "C" fn lazyvm_module_exports(module: Option<&Module>, out: Out<Buffer>) -> Status {
    status(|| put(out, || Ok(lines(required(module)?.exports()))))
}

#[unsafe(no_mangle)]
pub extern "C" fn lazyvm_module_imports(module: Option<&Module>, out: Out<Buffer>) -> Status {
    status(|| put(out, || Ok(lines(required(module)?.imports()))))
}

#[unsafe(no_mangle)]
pub extern "C" fn lazyvm_module_free(_: Option<Box<Module>>) {}
