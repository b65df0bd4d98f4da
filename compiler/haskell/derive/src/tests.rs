//! What can be checked without running the methods. The programs `deriving_*.hs`
//! among the workspace's test cases check their behaviour.

use lazyvm_syntax::ast::{BindingKind, ConstructorStyle};
use lazyvm_syntax::{GlobalName, LocalSupply, Span, Symbol};

use crate::Occurrence::{Absent, Applied, Function, Misplaced, Parameter, Tuple};
use crate::{Class, ConstructorShape, DataShape, FieldShape, Occurrence, derive};

/// A type `T` with constructors `C0`, `C1` and so on.
fn data(constructors: Vec<Vec<Occurrence>>) -> DataShape {
    let module = Symbol::intern("M");
    let constructors =
        constructors
            .into_iter()
            .enumerate()
            .map(|(index, fields)| ConstructorShape {
                name: GlobalName::value(module, Symbol::intern(&format!("C{index}"))),
                style: ConstructorStyle::Prefix,
                precedence: 9,
                fields: fields
                    .into_iter()
                    .map(|occurrence| FieldShape {
                        label: None,
                        unboxed: None,
                        occurrence,
                    })
                    .collect(),
            });
    DataShape {
        name: GlobalName::ty(module, Symbol::intern("T")),
        constructors: constructors.collect(),
        casts: 0,
    }
}

/// The names of the methods, or the error.
fn outcome(class: Class, data: &DataShape) -> String {
    match derive(class, data, Span::default(), &mut LocalSupply::default()) {
        Err(error) => error.message,
        Ok(body) => {
            let names = body.iter().map(|binding| match &binding.kind {
                BindingKind::Function { name, .. } => name.to_string(),
                other => panic!("{other:?} is not a method"),
            });
            names.collect::<Vec<_>>().join(" ")
        }
    }
}

/// The number of syntax nodes in an instance.
fn size(class: Class, data: &DataShape) -> usize {
    let body = derive(class, data, Span::default(), &mut LocalSupply::default()).unwrap();
    format!("{body:?}").matches("kind:").count()
}

#[test]
fn enum_bounded_and_ix_need_enumerations_or_products() {
    let (empty, product, sum) = (
        data(vec![]),
        data(vec![vec![Absent; 2]]),
        data(vec![vec![], vec![Absent]]),
    );
    assert_eq!(outcome(Class::Bounded, &product), "minBound maxBound");
    assert_eq!(outcome(Class::Ix, &product), "range unsafeIndex inRange");
    assert!(outcome(Class::Enum, &product).starts_with("cannot derive `Enum` for `T`"));
    for class in [Class::Enum, Class::Bounded, Class::Ix] {
        assert!(outcome(class, &empty).starts_with("cannot derive"));
        assert!(outcome(class, &sum).starts_with("cannot derive"));
    }
}

#[test]
fn the_parameter_must_be_last_and_covariant() {
    let consumer = |arg| Function(Box::new(arg), Box::new(Absent));
    let with = |field| data(vec![vec![], vec![Absent, field]]);
    assert_eq!(
        outcome(Class::Functor, &with(consumer(consumer(Parameter)))),
        "fmap"
    );
    assert_eq!(
        outcome(Class::Functor, &with(consumer(Parameter))),
        "cannot derive `Functor` for `T`: the constructor `C1` uses the last type parameter in the argument of a function"
    );
    assert!(
        outcome(Class::Foldable, &with(consumer(consumer(Parameter))))
            .ends_with("in a function type")
    );
    assert!(
        outcome(Class::Traversable, &with(Tuple(vec![Parameter, Misplaced])))
            .ends_with("other than its last")
    );
}

#[test]
fn code_for_an_enumeration_has_a_fixed_size() {
    for class in [
        Class::Eq,
        Class::Ord,
        Class::Enum,
        Class::Bounded,
        Class::Ix,
    ] {
        assert_eq!(
            size(class, &data(vec![vec![]; 3])),
            size(class, &data(vec![vec![]; 300]))
        );
    }
}

#[test]
fn code_grows_linearly() {
    let field = Applied(Box::new(Tuple(vec![Parameter, Absent])));
    for class in [
        Class::Eq,
        Class::Ord,
        Class::Show,
        Class::Read,
        Class::Functor,
        Class::Foldable,
        Class::Traversable,
    ] {
        let size = |constructors, fields| {
            size(
                class,
                &data(vec![vec![field.clone(); fields]; constructors]),
            )
        };
        assert_eq!(
            size(30, 4) - size(20, 4),
            size(20, 4) - size(10, 4),
            "{class:?}"
        );
        assert_eq!(
            size(2, 30) - size(2, 20),
            size(2, 20) - size(2, 10),
            "{class:?}"
        );
    }
}
