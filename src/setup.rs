//! What an instance is given: functions, limits and access.

use crate::{Error, Function, Instance, IntoFunction, Module, Result};
use lazyvm_vm::{Access, Channel, Files, Machine, Settings};
use std::ffi::OsStr;
use std::io::{Read, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::time::Duration;

const HOST_STACK_BYTES: usize = 512 << 10;

/// Sets up one [`Instance`]. It starts with no access to anything.
#[must_use]
pub struct InstanceBuilder {
    module: Module,
    /// For each import.
    functions: Vec<Option<Function>>,
    pub(crate) settings: Settings,
    host_stack_bytes: usize,
    pub(crate) access: Access,
}

fn bytes(text: impl AsRef<OsStr>) -> Vec<u8> {
    text.as_ref().as_bytes().to_vec()
}

impl InstanceBuilder {
    pub(crate) fn new(module: Module) -> InstanceBuilder {
        InstanceBuilder {
            functions: vec![None; module.0.imports.len()],
            module,
            settings: Settings::default(),
            host_stack_bytes: HOST_STACK_BYTES,
            access: Access::default(),
        }
    }

    /// Makes the instance. It fails if a host function is missing, or has too many or too few parameters.
    pub fn build(self) -> Result<Instance> {
        let bind = |(import, function): (&crate::module::Import, Option<Function>)| {
            let (name, wanted) = (&import.name, import.prototype.params.len());
            let function = function.ok_or_else(|| Error::MissingHostFunction {
                name: name.clone(),
                place: import.place.clone(),
            })?;
            match function.arity() {
                arity if arity == wanted => Ok(function),
                arity => Err(Error::Type(format!(
                    "the host function `{name}` takes {arity} arguments, but the guest passes {wanted}"
                ))),
            }
        };
        let imports = self.module.0.imports.iter();
        let functions: Vec<Function> = imports
            .zip(self.functions)
            .map(bind)
            .collect::<Result<_>>()?;
        let image = self.module.image(self.settings.needs_fuel())?;
        let mut machine =
            Machine::new(image, self.settings, self.access).map_err(Error::stopped)?;
        if !functions.is_empty() {
            machine.set_strictness(functions.iter().map(Function::strictness).collect());
        }
        Ok(Instance::new(
            machine,
            self.module,
            functions,
            self.host_stack_bytes,
        ))
    }

    /// Supplies Haskell's `foreign import host "name"`, or Fleet's `extern fn name`. A function
    /// that the module does not use is dropped.
    pub fn function<M>(mut self, name: &str, function: impl IntoFunction<M>) -> Self {
        let function = function.into_function();
        for (import, place) in self.module.0.imports.iter().zip(&mut self.functions) {
            if import.name == name {
                *place = Some(function.clone());
            }
        }
        self
    }

    /// Limits live data. The instance may take twice this. The default is a third of the machine's memory.
    pub fn max_heap(mut self, bytes: usize) -> Self {
        self.settings.max_heap_bytes = bytes;
        self
    }

    /// Limits the stack of each guest thread. The default is a sixth of the machine's memory.
    pub fn max_stack(mut self, bytes: usize) -> Self {
        self.settings.max_stack_bytes = bytes;
        self
    }

    /// Limits how much of the calling thread's own stack is taken by callbacks within callbacks,
    /// and by converting nested values. The default is 512 KB.
    pub fn max_host_stack(mut self, bytes: usize) -> Self {
        self.host_stack_bytes = bytes;
        self
    }

    /// Lets each call from the host enter this many functions, thunks and loops.
    pub fn fuel(mut self, fuel: u64) -> Self {
        self.settings.fuel = Some(fuel);
        self
    }

    /// Limits the time of each call from the host.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.settings.timeout = Some(timeout);
        self
    }

    /// Grants the standard streams of the process.
    pub fn inherit_streams(mut self) -> Self {
        self.access.streams = Access::of_process().streams;
        self
    }

    /// Grants a standard input.
    pub fn stdin(mut self, reader: impl Read + Send + 'static) -> Self {
        self.access.streams[0] = Channel::Reader(Box::new(reader));
        self
    }

    /// Grants a standard output. It has all that the guest wrote by the time that a call ends.
    pub fn stdout(mut self, writer: impl Write + Send + 'static) -> Self {
        self.access.streams[1] = Channel::Writer(Box::new(writer));
        self
    }

    /// Grants a standard error stream.
    pub fn stderr(mut self, writer: impl Write + Send + 'static) -> Self {
        self.access.streams[2] = Channel::Writer(Box::new(writer));
        self
    }

    /// Grants reading and writing of all that is in a folder. Links are not followed out of it.
    pub fn allow_folder(mut self, folder: impl Into<PathBuf>) -> Self {
        if let Files::Within(folders) = &mut self.access.files {
            let folder = folder.into();
            folders.push(std::path::absolute(&folder).unwrap_or(folder));
        }
        self
    }

    /// Grants the clocks.
    pub fn allow_clock(mut self) -> Self {
        self.access.clock = true;
        self
    }

    /// Adds a variable to the guest's environment, which starts empty.
    pub fn env(mut self, name: impl AsRef<OsStr>, value: impl AsRef<OsStr>) -> Self {
        let inherited = || {
            std::env::vars_os()
                .map(|it| (bytes(it.0), bytes(it.1)))
                .collect()
        };
        let (environment, name) = (
            self.access.environment.get_or_insert_with(inherited),
            bytes(name),
        );
        environment.retain(|entry| entry.0 != name);
        environment.push((name, bytes(value)));
        self
    }

    /// Sets the program's name, which comes first, and its arguments.
    pub fn args(mut self, args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Self {
        self.access.args = args.into_iter().map(bytes).collect();
        self
    }

    /// Grants all that the process itself has: its streams, files, environment and clocks, and
    /// starting other processes. This replaces what was granted before.
    pub fn allow_all(mut self) -> Self {
        self.access = Access {
            args: self.access.args,
            ..Access::of_process()
        };
        self
    }
}
