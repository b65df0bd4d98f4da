//! The stages from the bytes of a file to its syntax tree.

use std::borrow::Cow;
use std::path::PathBuf;

use crate::ast::{Module, Stmt};
use crate::{
    Diagnostic, Extension, Extensions, Fence, SourceFile, Span, cpp, header, lexer, literate,
    parser,
};

#[derive(Clone, Copy, Debug, Default)]
pub struct ParseOptions<'a> {
    /// What is on before the file's own pragmas apply.
    pub extensions: Extensions,
    /// Whether this is a module of the standard library, which may import primitives.
    pub library: bool,
    /// Macros for the C preprocessor, each as `NAME` or `NAME=value`.
    pub defines: &'a [String],
    /// The names and versions of the packages that have `MIN_VERSION` macros. If there are none,
    /// the built-in ones do.
    pub packages: &'a [(String, String)],
    /// Where `#include` looks, after the directory of the file that includes.
    pub include: &'a [PathBuf],
    /// What `#include` may read.
    pub fence: Fence<'a>,
}

#[derive(Debug)]
pub struct Parsed {
    /// The text that the spans in `module`, or in its errors, refer to.
    pub file: SourceFile,
    pub module: Result<Module, Vec<Diagnostic>>,
}

/// Parses the contents of the file `path`, which is literate if it ends in `.lhs`.
///
/// The parser recurses up to [`MAX_NESTING`](crate::MAX_NESTING) levels, and needs a stack to match.
pub fn parse(path: &str, bytes: &[u8], options: ParseOptions) -> Parsed {
    match prepare(path, bytes, options) {
        Ok(file) => Parsed {
            module: parse_prepared(&file, options),
            file,
        },
        Err(failure) => Parsed {
            file: failure.0,
            module: Err(vec![failure.1]),
        },
    }
}

/// The second half of [`parse`]. It reads no other file.
pub fn parse_prepared(file: &SourceFile, options: ParseOptions) -> Result<Module, Vec<Diagnostic>> {
    let header = header::read(file.text(), options.extensions);
    // Syntax of an extension that we lack would only give more errors.
    if header.errors.is_empty() {
        let options = ParseOptions {
            extensions: header.extensions,
            ..options
        };
        lexer::lex(file.text(), options.extensions)
            .and_then(|lexed| parser::parse_module(file, &lexed, options))
    } else {
        Err(header.errors)
    }
}

/// Parses an input at a prompt: declarations, or else an empty module and one statement.
pub fn parse_prompt(
    file: &SourceFile,
    extensions: Extensions,
) -> Result<(Module, Option<Stmt>), Vec<Diagnostic>> {
    let options = ParseOptions {
        extensions,
        ..ParseOptions::default()
    };
    parser::parse_prompt(file, &lexer::lex(file.text(), extensions)?, options)
}

/// The qualifiers of the names in a text, each once.
pub fn qualifiers(text: &str, extensions: Extensions) -> Vec<crate::Symbol> {
    use lexer::Tok::{QConId, QConSym, QVarId, QVarSym};
    let mut found = Vec::new();
    for token in lexer::lex(text, extensions).map_or(Vec::new(), |lexed| lexed.tokens) {
        if let QVarId(module, _) | QConId(module, _) | QVarSym(module, _) | QConSym(module, _) =
            token.kind
            && !found.contains(&module)
        {
            found.push(module);
        }
    }
    found
}

/// The program that `{-# OPTIONS_GHC -F -pgmF PROGRAM #-}` puts a text through, and then the
/// arguments that `-optF` gives it.
pub fn filter_command(text: &str) -> Option<Vec<&str>> {
    let options = header::read(text, Extensions::haskell2010()).options;
    let values = |name: &str| {
        let given = (0..options.len()).filter_map(|at| match options[at].strip_prefix(name)? {
            "" => options.get(at + 1).copied(),
            joined => Some(joined.trim_start_matches('=')),
        });
        Vec::from_iter(given)
    };
    let program = values("-pgmF").pop().filter(|_| options.contains(&"-F"))?;
    Some([vec![program], values("-optF")].concat())
}

/// The first half of [`parse`]: the text for the lexer, decoded, without prose, and preprocessed.
pub fn prepare(
    path: &str,
    bytes: &[u8],
    options: ParseOptions,
) -> Result<SourceFile, cpp::Failure> {
    let text = lazyvm_decode::decode(bytes).map_err(|cause| {
        (
            SourceFile::new(path, ""),
            Diagnostic::error(Span::default(), cause),
        )
    })?;
    let code = |keep_directives| {
        if !path.trim_end_matches("-boot").ends_with(".lhs") {
            return Ok(Cow::Borrowed(text.as_str()));
        }
        literate::extract_code(&text, keep_directives)
            .map(Cow::Owned)
            .map_err(|error| Box::new((SourceFile::new(path, &text), error)))
    };
    let plain = code(false)?;
    let header = header::read(&plain, options.extensions);
    if header.extensions.has(Extension::CPP) {
        let given = options.defines.iter().map(String::as_str);
        let defines: Vec<&str> = given.chain(header.defines).collect();
        return cpp::preprocess(path, &code(true)?, &defines, options);
    }
    Ok(match plain {
        Cow::Owned(code) => SourceFile::new(path, code),
        Cow::Borrowed(_) => SourceFile::new(path, text),
    })
}
