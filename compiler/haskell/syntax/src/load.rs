//! The stages from the bytes of a file to its syntax tree.

use std::path::Path;

use crate::ast::Module;
use crate::{
    Diagnostic, Extension, Extensions, SourceFile, Span, cpp, decode, header, lexer, literate,
    parser,
};

#[derive(Clone, Copy, Debug, Default)]
pub struct ParseOptions {
    /// What is on before the file's own pragmas apply.
    pub extensions: Extensions,
    /// Whether this is a module of the standard library, which may import primitives.
    pub library: bool,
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
    parse_under(Path::new(""), path, bytes, options)
}

/// As [`parse`], where `path` and the files that it includes are relative to `root`.
pub fn parse_under(root: &Path, path: &str, bytes: &[u8], options: ParseOptions) -> Parsed {
    let file = match prepare(root, path, bytes, options.extensions) {
        Ok(file) => file,
        Err(failure) => {
            return Parsed {
                file: failure.0,
                module: Err(vec![failure.1]),
            };
        }
    };
    let header = header::read(file.text(), options.extensions);
    // Syntax of an extension that we lack would only give more errors.
    let module = if header.errors.is_empty() {
        let options = ParseOptions {
            extensions: header.extensions,
            ..options
        };
        lexer::lex(file.text(), options.extensions)
            .and_then(|lexed| parser::parse_module(&file, &lexed, options))
    } else {
        Err(header.errors)
    };
    Parsed { file, module }
}

/// The text for the lexer: decoded, without prose, and preprocessed.
fn prepare(
    root: &Path,
    path: &str,
    bytes: &[u8],
    extensions: Extensions,
) -> Result<SourceFile, cpp::Failure> {
    let text = decode::decode(bytes).map_err(|cause| {
        (
            SourceFile::new(path, ""),
            Diagnostic::error(Span::default(), cause),
        )
    })?;
    let code = |keep_directives| {
        if !path.ends_with(".lhs") {
            return Ok(text.clone());
        }
        literate::extract_code(&text, keep_directives)
            .map_err(|error| Box::new((SourceFile::new(path, &text), error)))
    };
    let plain = code(false)?;
    let header = header::read(&plain, extensions);
    if header.extensions.has(Extension::CPP) {
        return cpp::preprocess(root, path, &code(true)?, &header.defines);
    }
    Ok(SourceFile::new(path, plain))
}
