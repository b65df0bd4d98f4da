//! What the driver knows of packages: units, and someone to ask what their imports mean.
//!
//! Note [Sealed units]
//! The files of a package in the store never change, and the name of its folder covers them. So the
//! key of such a module is made from that path and the unit's settings, and the cache has the
//! module's imports under that key. Its text is read only if it must be compiled.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lazyvm_syntax::{Extensions, Warnings};

use crate::Options;

/// Modules that share settings and a namespace: a component of a package, or a script and the files
/// that it finds.
#[derive(Clone, Default)]
pub struct Unit {
    /// Unique in a program, and without dots or colons. That of a script is empty.
    pub name: String,
    /// Where its modules are.
    pub directories: Vec<PathBuf>,
    /// Where `#include` looks.
    pub include: Vec<PathBuf>,
    pub extensions: Extensions,
    pub defines: Vec<String>,
    /// As [`lazyvm_syntax::ParseOptions::packages`].
    pub versions: Vec<(String, String)>,
    /// As [`Options::warnings`].
    pub warnings: Option<Warnings>,
    /// With no `warnings`, a file that asks for some in a pragma still gets them.
    pub heeds_warning_pragmas: bool,
    /// The modules that its description names. They are never looked for in another unit.
    pub listed: BTreeSet<String>,
    /// If it is not the user's own, the folder that its files are named from, so that its code is the
    /// same wherever that lies.
    pub installed: Option<PathBuf>,
    /// See Note [Sealed units].
    pub is_sealed: bool,
    /// What to say if it imports a C function that lazyvm lacks, which is otherwise left to a host.
    pub c_refusal: Option<String>,
    /// Why the program needs it, for the end of its errors.
    pub provenance: Option<String>,
}

impl Unit {
    /// Those to look for in a file with this text, if any.
    pub(crate) fn warnings_in(&self, text: &str) -> Option<Warnings> {
        let mut none = Warnings::default();
        none.set_by_name("no-all").expect("it is a group");
        let is_asked = || self.heeds_warning_pragmas && none.in_file(text) != none;
        let warnings = self.warnings.or_else(|| is_asked().then(Warnings::default));
        warnings.map(|it| it.in_file(text))
    }
}

/// A source that is already in memory.
pub struct Generated {
    /// For messages, and for `#include` to look beside.
    pub path: PathBuf,
    pub bytes: Vec<u8>,
}

/// A module that compiling starts from.
pub enum Start {
    Module(String),
    File(PathBuf),
    Text(Generated),
}

pub struct Plan {
    /// The root of a program is the last.
    pub starts: Vec<(Arc<Unit>, Start)>,
    pub resolver: Option<Arc<dyn Resolver>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Run,
    Check,
    Prompt,
}

/// Plans a program. `base` has the settings of the options. Errors are ready to print.
pub trait Packages: Send + Sync {
    fn script(&self, script: Generated, base: Unit, options: &Options) -> Result<Plan, String>;

    fn project(
        &self,
        folder: &Path,
        purpose: Purpose,
        base: Unit,
        options: &Options,
    ) -> Result<Plan, String>;

    /// For a file that is among the sources of a project above it, and has no header of its own.
    fn member(&self, file: &Path, base: Unit, options: &Options) -> Option<Plan>;
}

/// Who has a module that is imported, and under what name.
pub enum Provider {
    /// The unit lists it.
    Unit(Arc<Unit>, String),
    Library(String),
    /// With the reasons, if there is more to say than that it is unknown.
    Nobody(Vec<String>),
}

/// Answers for the units of one plan, from any thread.
pub trait Resolver: Send + Sync {
    /// For a module that `from` does not have itself. `package` is that of a `PackageImports`.
    fn provider(
        &self,
        from: &Unit,
        package: Option<&str>,
        module: &str,
        is_built_in: bool,
    ) -> Provider;

    /// The text of a listed module, unless it is simply a Haskell file.
    fn generate(&self, unit: &Unit, module: &str) -> Result<Option<Generated>, String>;

    /// Puts a text through a program and its arguments, as `-F -pgmF` asks.
    fn filter(
        &self,
        unit: &Unit,
        command: &[&str],
        path: &Path,
        text: &str,
    ) -> Result<Vec<u8>, String>;

    /// Those that an import might have meant.
    fn known_modules(&self) -> Vec<String>;
}
