//! Program text, with the structure that shrinking needs.

use crate::types::Type;
use std::io;
use std::path::{Path, PathBuf};

#[derive(Clone, Debug)]
pub enum Code {
    Text(String),
    Sequence(Vec<Code>),
    /// The program may well be valid without this.
    Optional(Box<Code>),
    /// An expression with no free local variable, which may be quoted.
    Closed(Box<Code>),
    /// An expression that needs no brackets, and whose context settles its type.
    Expression {
        ty: Type,
        /// The least text that could stand here.
        simplest: String,
        code: Box<Code>,
    },
}

/// Joins strings and pieces of code.
macro_rules! code {
    ($($part:expr),* $(,)?) => {
        $crate::code::Code::Sequence(vec![$($crate::code::Code::from($part)),*])
    };
}
pub(crate) use code;

impl From<&str> for Code {
    fn from(text: &str) -> Code {
        Code::Text(text.into())
    }
}

impl From<String> for Code {
    fn from(text: String) -> Code {
        Code::Text(text)
    }
}

impl From<Vec<Code>> for Code {
    fn from(parts: Vec<Code>) -> Code {
        Code::Sequence(parts)
    }
}

impl Code {
    pub fn optional(self) -> Code {
        Code::Optional(Box::new(self))
    }

    pub fn annotated(self, ty: &Type) -> Code {
        code!["(", self, format!(" :: {ty})")]
    }

    pub fn separated(parts: Vec<Code>, separator: &str) -> Code {
        let pairs = parts.into_iter().flat_map(|part| [separator.into(), part]);
        Code::Sequence(pairs.skip(1).collect())
    }

    pub fn children(&self) -> &[Code] {
        match self {
            Code::Text(_) => &[],
            Code::Sequence(parts) => parts,
            Code::Optional(code) | Code::Closed(code) | Code::Expression { code, .. } => {
                std::slice::from_ref(code)
            }
        }
    }

    pub fn children_mut(&mut self) -> &mut [Code] {
        match self {
            Code::Text(_) => &mut [],
            Code::Sequence(parts) => parts,
            Code::Optional(code) | Code::Closed(code) | Code::Expression { code, .. } => {
                std::slice::from_mut(code)
            }
        }
    }

    fn stage(&mut self) {
        self.children_mut().iter_mut().for_each(Code::stage);
        if let Code::Closed(code) = self {
            *self = code![
                "Code.run [|| \\x -> $$([|| ",
                (**code).clone(),
                " ||]) x ||]"
            ];
        }
    }

    pub fn text(&self) -> String {
        match self {
            Code::Text(text) => text.clone(),
            _ => self.children().iter().map(Code::text).collect(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Program {
    /// The stem of the names of its files, so that many programs can share a folder.
    pub(crate) name: String,
    /// A sequence. Each module imports those before it, and the last is `Main`.
    pub(crate) modules: Code,
}

const EXTENSIONS: &str = "{-# LANGUAGE BangPatterns, DeriveTraversable, FlexibleContexts, \
    LambdaCase, MultiWayIf, ScopedTypeVariables, TupleSections, ViewPatterns #-}\n";

/// What the topics of `generate::typelevel` need.
const TYPE_EXTENSIONS: &str = "{-# LANGUAGE GHC2021, DataKinds, DefaultSignatures, DeriveAnyClass, \
    DerivingVia, GADTs, QuantifiedConstraints, RoleAnnotations, TypeFamilyDependencies, \
    UndecidableInstances, NoMonoLocalBinds, NoStarIsType #-}\n";

/// The library's modules, and the qualifier that shows each to be needed.
const LIBRARY: [(&str, &str); 29] = [
    ("Control.Applicative", "Ap"),
    ("Control.Exception", "E"),
    ("Control.Monad", "Mo"),
    ("Control.Monad.Cont", "Cont"),
    ("Control.Monad.Except", "Exc"),
    ("Control.Monad.Reader", "Reader"),
    ("Control.Monad.ST", "ST"),
    ("Control.Monad.State.Lazy", "Lazy"),
    ("Control.Monad.State.Strict", "Strict"),
    ("Control.Monad.Writer", "Writer"),
    ("Data.Array", "A"),
    ("Data.Bits", "B"),
    ("Data.Coerce", "Co"),
    ("Data.IORef", "IORef"),
    ("Data.Kind", "K"),
    ("Data.List", "L"),
    ("Data.Map", "M"),
    ("Data.Map.Strict", "MS"),
    ("Data.Maybe", "Mb"),
    ("Data.Monoid", "Mon"),
    ("Data.Ord", "O"),
    ("Data.Proxy", "Px"),
    ("Data.STRef", "STRef"),
    ("Data.Set", "Set"),
    ("Data.Type.Equality", "Eq"),
    ("Debug.Trace", "D"),
    ("GHC.Generics", "G"),
    ("GHC.TypeLits", "TL"),
    ("Lazyvm.Code", "Code"),
];

impl Program {
    /// The same program, but it compiles the code for each check while it runs.
    pub fn staged(&self) -> Program {
        let mut staged = self.clone();
        staged.modules.stage();
        staged
    }

    /// The name and the text of each file. The main one is last.
    pub fn files(&self) -> Vec<(String, String)> {
        self.files_as("Main")
    }

    pub(crate) fn files_as(&self, main: &str) -> Vec<(String, String)> {
        let main = format!("{main} (main)");
        let bodies: Vec<String> = self.modules.children().iter().map(Code::text).collect();
        let (mut files, mut imports) = (Vec::new(), String::new());
        for (index, body) in bodies.iter().enumerate() {
            let is_main = index + 1 == bodies.len();
            let helper = format!("{}M{index}", self.name);
            let (stem, header) = match is_main {
                true => (&self.name, main.as_str()),
                false if body.is_empty() => continue,
                false => (&helper, helper.as_str()),
            };
            let library: String = (LIBRARY.iter())
                .filter(|(_, qualifier)| mentions(body, qualifier))
                .map(|(module, qualifier)| format!("import qualified {module} as {qualifier}\n"))
                .collect();
            let staging = if mentions(body, "Code") {
                "{-# LANGUAGE Staging #-}\n"
            } else {
                ""
            };
            let text = format!(
                "{EXTENSIONS}{TYPE_EXTENSIONS}{staging}module {header} where\n{library}{imports}\n{body}"
            );
            files.push((format!("{stem}.hs"), text));
            imports += &format!("import {helper}\n");
        }
        files
    }

    /// Writes the files into `folder`, and gives the path of the main one.
    pub fn write(&self, folder: &Path) -> io::Result<PathBuf> {
        for (name, text) in self.files() {
            std::fs::write(folder.join(name), text)?;
        }
        Ok(folder.join(format!("{}.hs", self.name)))
    }
}

/// The line that ends the output, and the traces, of each program in a group.
pub const BOUNDARY: &str = "----\n";

/// Writes programs as one that runs each in turn, and gives the path of its main file. They then
/// share the cost of optimising the library.
pub fn write_group(programs: &[Program], folder: &Path) -> io::Result<PathBuf> {
    if let [only] = programs {
        return only.write(folder);
    }
    let (mut imports, mut calls) = (String::new(), String::new());
    for program in programs {
        for (name, text) in program.files_as(&program.name) {
            std::fs::write(folder.join(name), text)?;
        }
        let (name, line) = (&program.name, BOUNDARY.trim());
        imports += &format!("import qualified {name}\n");
        calls += &format!("  {name}.main >> putStrLn {line:?} >> traceIO {line:?}\n");
    }
    let path = folder.join(format!("{}Group.hs", programs[0].name));
    let text =
        format!("import Debug.Trace (traceIO)\n{imports}\nmain :: IO ()\nmain = do\n{calls}");
    std::fs::write(&path, text)?;
    Ok(path)
}

fn mentions(text: &str, qualifier: &str) -> bool {
    (text.match_indices(&format!("{qualifier}.")))
        .any(|(start, _)| !text[..start].ends_with(char::is_alphanumeric))
}
