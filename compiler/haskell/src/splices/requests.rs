//! Answers what a running splice asks: the constructors of `Request` in `Lazyvm.Template.Run`.

use std::rc::Rc;

use lazyvm_names::{Pending, Renamed};
use lazyvm_syntax::ast::{Associativity, Fixity, Module};
use lazyvm_syntax::template::{OriginalName, Term};
use lazyvm_syntax::{Extension, GlobalName, Name, Namespace, Span, Symbol};
use lazyvm_types::{Entity, Imports, Reifier};

use super::groups::{Depth, Known};
use super::{Outcome, Splicer};

/// The error is one that the splice may recover from.
type Answer = Result<Term, String>;

impl Splicer<'_, '_> {
    pub(super) fn answer(
        &mut self,
        request: &Term,
        splice: &Pending,
        module: &mut Module,
        renamed: &Renamed,
    ) -> Outcome<Answer> {
        let find =
            |namespace, name: &Term| self.resolve(name, namespace, splice.span, module, renamed);
        Ok(Ok(match request.node() {
            ("Locate", _) => self.location(splice.span),
            ("ListExtensions", _) => {
                let enabled = Extension::ALL
                    .iter()
                    .filter(|&&it| module.extensions.has(it));
                Term::list(enabled.map(|it| Term::string(it.name())))
            }
            ("DependOn", [path]) => {
                self.inputs.add_file(path.text());
                Term::new("()", [])
            }
            ("LookUp", [is_type, name]) => {
                let namespace = if is_type.node().0 == "True" {
                    Namespace::Type
                } else {
                    Namespace::Value
                };
                let local = splice.locals.iter().find(|it| {
                    namespace == Namespace::Value
                        && *name == Term::name(it.name.as_str(), Term::new("NameS", []))
                });
                let local = local.map(|it| {
                    Term::name(
                        it.name.as_str(),
                        Term::new("NameL", [Term::number(it.id.0)]),
                    )
                });
                Term::maybe(
                    local.or_else(|| find(namespace, name).map(|it| Term::global_name(it.0))),
                )
            }
            (question, [name, rest @ ..]) => {
                let spaces = match (
                    question,
                    name.parts()
                        .last()
                        .and_then(|it| it.parts().first())
                        .map(|it| it.node().0),
                ) {
                    (_, Some("TcClsName")) | ("ReifyInstances" | "ReifyRoles", _) => {
                        &[Namespace::Type][..]
                    }
                    (_, Some("DataName" | "VarName")) | ("ReifyStrictness", _) => {
                        &[Namespace::Value]
                    }
                    _ => &[Namespace::Type, Namespace::Value],
                };
                let Some((entity, fixity)) = spaces.iter().find_map(|&it| find(it, name)) else {
                    return Ok(Err(format!(
                        "`{}` is not a top-level name in scope",
                        name.parts().first().map_or(String::new(), Term::text)
                    )));
                };
                match question {
                    "ReifyFixity" => describe_fixity(fixity),
                    _ => {
                        return self.reify(
                            question,
                            entity,
                            rest.first(),
                            splice.span,
                            module,
                            renamed,
                        );
                    }
                }
            }
            _ => return Ok(Err("its request is malformed".to_owned())),
        }))
    }

    /// The top-level entity that a `Name` means here.
    fn resolve(
        &self,
        name: &Term,
        namespace: Namespace,
        span: Span,
        module: &Module,
        renamed: &Renamed,
    ) -> Option<(GlobalName, Fixity)> {
        match self
            .read(span, module, |reader| reader.name(namespace, name))
            .ok()?
            .name
        {
            Name::Unresolved { qualifier, name } => {
                match &renamed.meanings(qualifier, namespace, name)[..] {
                    [only] => Some((only.name, only.fixity)),
                    _ => None,
                }
            }
            built_in => built_in
                .as_global()
                .map(|it| (it, lazyvm_names::built_in_fixity(it))),
        }
    }

    fn reify(
        &mut self,
        question: &str,
        name: GlobalName,
        arguments: Option<&Term>,
        span: Span,
        module: &mut Module,
        renamed: &Renamed,
    ) -> Outcome<Answer> {
        let mut known = Known {
            imports: self.around.environment,
            own: Rc::default(),
        };
        if name.module == self.around.source.home {
            known.own = self.earlier(module, span, Depth::Types)?;
        }
        let needs_all = match known.entity(name) {
            Some(Entity::Data(data)) => data.is_family,
            Some(Entity::Class(_) | Entity::Family(_)) => true,
            found => found.is_none() && name.module == self.around.source.home,
        };
        if needs_all {
            known.own = self.earlier(module, span, Depth::All)?;
        }
        let mut last_unique = self.last_unique;
        let mut reifier = Reifier::new(&known, &mut last_unique);
        let answer = match question {
            _ if reifier.entity(name).is_none() => {
                return Ok(Err(format!(
                    "`{}` is not declared before the declaration group of this splice",
                    name.name
                )));
            }
            "Reify" => reifier.info(name),
            "ReifyType" => reifier.type_of(name),
            "ReifyRoles" => reifier.roles(name),
            "ReifyStrictness" => reifier.strictness(name),
            _ => {
                let resolve = |name: &Term, namespace| {
                    Some(self.resolve(name, namespace, span, module, renamed)?.0)
                };
                let arguments = arguments.map_or(&[][..], Term::parts).iter();
                let arguments = Vec::from_iter(arguments.map(|it| reifier.pattern(it, &resolve)));
                Some(reifier.instances(name, Some(&arguments)))
            }
        };
        self.last_unique = last_unique;
        Ok(answer.ok_or_else(|| {
            format!(
                "`{}` is not of the sort that this question is about",
                name.name
            )
        }))
    }

    /// A `Loc`.
    fn location(&self, span: Span) -> Term {
        let (source, file) = (self.around.source, self.around.file);
        let OriginalName {
            package, module, ..
        } = OriginalName::of(GlobalName::value(source.home, Symbol::intern("")));
        let store = source
            .unit
            .installed
            .as_deref()
            .and_then(std::path::Path::parent);
        let path = store.unwrap_or("".as_ref()).join(file.path_at(span));
        let position = |offset| {
            let position = file.position(Span {
                start: offset,
                end: offset,
            });
            Term::new("(,)", [position.line, position.column].map(Term::number))
        };
        // As in GHC, it starts after the `$` or the quoter.
        let text = file.snippet(span);
        let skipped = match text.starts_with('[') && text.ends_with("|]") {
            true => text.find('|').map_or(0, |bar| bar + 1),
            false => text.len() - text.trim_start_matches('$').len(),
        };
        let [path, package, module] = [&path.to_string_lossy(), package, module].map(Term::string);
        Term::new(
            "Loc",
            [
                path,
                package,
                module,
                position(span.start + skipped as u32),
                position(span.end),
            ],
        )
    }
}

/// A `Maybe Fixity`.
fn describe_fixity(fixity: Fixity) -> Term {
    let direction = match fixity.associativity {
        Associativity::Left => "InfixL",
        Associativity::Right => "InfixR",
        Associativity::None => "InfixN",
    };
    let declared = Term::new(
        "Fixity",
        [Term::number(fixity.precedence), Term::new(direction, [])],
    );
    Term::maybe((fixity != Fixity::default()).then_some(declared))
}
