//! Small sources with the trees or the errors that they must give.

mod declarations;
mod errors;
mod expressions;
mod files;
mod layout;
mod limits;
mod literals;
mod preprocessor;
mod print;

use lazyvm_syntax::ast::Module;
use lazyvm_syntax::{ParseOptions, Parsed};

/// Parses `source` as `M.hs`, with the extensions that `extensions` names.
fn parse(extensions: &str, source: &str) -> Parsed {
    let edition = lazyvm_syntax::Extensions::haskell2010();
    let mut options = ParseOptions {
        extensions: edition,
        ..ParseOptions::default()
    };
    for name in extensions.split_whitespace() {
        options.extensions.set_by_name(name).unwrap();
    }
    lazyvm_syntax::parse("M.hs", source.as_bytes(), options)
}

#[track_caller]
fn accepted(parsed: Parsed) -> Module {
    match parsed.module {
        Ok(module) => module,
        Err(errors) => panic!("{}", errors[0].render(&parsed.file)),
    }
}

/// The rendered errors.
#[track_caller]
fn refused(parsed: Parsed) -> Vec<String> {
    let errors = parsed.module.expect_err("the source has an error");
    errors
        .iter()
        .map(|error| error.render(&parsed.file))
        .collect()
}

/// Checks the value bindings of `source`, printed with all their structure explicit.
#[track_caller]
fn check(extensions: &str, source: &str, expected: &str) {
    assert_eq!(
        print::bindings(&accepted(parse(extensions, source)).bindings),
        expected
    );
}

#[track_caller]
fn check_expr(extensions: &str, source: &str, expected: &str) {
    check(
        extensions,
        &format!("it = {source}"),
        &format!("it = {expected}"),
    );
}

/// Checks that `source` has one error, at `place`, that mentions `cause`.
#[track_caller]
fn check_error(extensions: &str, source: &str, place: &str, cause: &str) {
    let errors = refused(parse(extensions, source));
    let right = errors[0].starts_with(&format!("M.hs:{place}: error")) && errors[0].contains(cause);
    assert!(right && errors.len() == 1, "{}", errors.concat());
}
