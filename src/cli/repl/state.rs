//! What a prompt has: the definitions so far, and the instance that holds their values.

use super::heap::Values;
use super::input::SharedInput;
use crate::cli::{Failure, process, run};
use crate::{Engine, Error, Instance, Module, Result};
use clap::ArgMatches;
use lazyvm_haskell::Session;
use lazyvm_vm::Root;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

pub struct State<'m> {
    matches: &'m ArgMatches,
    engine: Engine,
    /// The prompt's own input, if the guest must share it.
    stdin: Option<SharedInput>,
    /// None only before the first load.
    parts: Option<(Session<'static>, Instance)>,
    /// The last file that was asked for, whether or not it loaded.
    pub file: Option<PathBuf>,
    /// The inputs that were imports, and the extensions that were set. They outlast a load.
    pub imports: Vec<String>,
    extensions: Vec<String>,
    pub prompt: String,
    pub is_multiline: bool,
    pub shows_time: bool,
}

impl<'m> State<'m> {
    pub fn new(
        matches: &'m ArgMatches,
        stdin: Option<SharedInput>,
    ) -> std::result::Result<State<'m>, Failure> {
        Ok(State {
            engine: run::engine(matches, None)?,
            matches,
            stdin,
            parts: None,
            file: None,
            imports: Vec::new(),
            extensions: Vec::new(),
            prompt: "lazyvm> ".into(),
            is_multiline: false,
            shows_time: false,
        })
    }

    pub fn session(&self) -> &Session<'static> {
        &self.parts.as_ref().expect("something is loaded").0
    }

    pub fn session_mut(&mut self) -> &mut Session<'static> {
        &mut self.parts.as_mut().expect("something is loaded").0
    }

    /// Starts again with this file. If that fails, all stays as it was.
    pub fn load(&mut self, file: Option<PathBuf>) -> Result<()> {
        self.file = file;
        let (passes, library) = (self.engine.passes(), lazyvm_stdlib::library());
        let session = Session::new(self.file.as_deref(), &self.engine.haskell, passes, library);
        let session = session.map_err(Error::compile)?;
        let program = session.first_program().map_err(Error::compile)?;
        let module = Module::new(program, self.engine.tiering(), 0)?;
        let mut builder =
            run::limited(&module, self.matches, Duration::ZERO).args(["<interactive>"]);
        if let Some(stdin) = &self.stdin {
            builder = builder.stdin(stdin.clone());
        }
        let instance = builder.max_host_stack(usize::MAX).build()?;
        process::forward_every_ctrl_c(instance.interrupter());
        self.parts = Some((session, instance));
        for name in std::mem::take(&mut self.extensions) {
            self.set_extension(&name)?;
        }
        // One of a module that is no longer loaded is dropped.
        for import in std::mem::take(&mut self.imports) {
            _ = self.enter(&import, 1);
        }
        Ok(())
    }

    pub fn set_extension(&mut self, name: &str) -> Result<()> {
        let refuse = |cause| Error::Usage(format!("-X{name}: {cause}"));
        (self.session_mut().extensions.set_by_name(name)).map_err(refuse)?;
        self.extensions.push(name.into());
        Ok(())
    }

    pub fn show_evaluated(&mut self, variable: &str) -> Result<String> {
        let (session, instance) = self.parts.as_mut().expect("something is loaded");
        let name = session.variable(variable).map_err(Error::compile)?;
        let value = export(session, instance, &name.to_string())?;
        let shown = session.show_evaluated(name, &mut Values(&mut instance.machine), value);
        shown.map_err(Error::compile)
    }

    /// Compiles an input, and runs what it has to run. Its names count only if that succeeds.
    pub fn enter(&mut self, text: &str, line: usize) -> Result<()> {
        let (session, instance) = self.parts.as_mut().expect("something is loaded");
        let (started, allocated) = (Instant::now(), instance.stats().allocated_bytes);
        let entry = session.enter(text, line).map_err(Error::compile)?;
        for action in &entry.actions {
            let action = export(session, instance, action)?;
            instance.turn(|instance| instance.evaluate(action))?;
        }
        if self.shows_time && !entry.actions.is_empty() {
            let (seconds, bytes) = (
                started.elapsed().as_secs_f64(),
                instance.stats().allocated_bytes - allocated,
            );
            super::say(&format!("({seconds:.2} secs, {bytes} bytes)"));
        }
        session.accept(entry);
        if text.starts_with("import ") && !text.trim_end().contains(['\n', ';']) {
            self.imports.push(text.into());
        }
        Ok(())
    }
}

/// The value of a global, which is first added to the running program with all that it reaches.
fn export(session: &Session, instance: &mut Instance, global: &str) -> Result<Root> {
    let image = instance.machine.image();
    let program = session.link((*image.program()).clone(), &[global.into()]);
    let program = Arc::new(program.map_err(Error::compile)?);
    image.extend(program.clone()).map_err(Error::stopped)?;
    let id = program.find(global).expect("it is linked");
    Ok(instance.machine.export(id))
}
