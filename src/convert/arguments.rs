//! The arguments of a call from the host.

use super::{unwrapped, write};
use crate::{Error, Instance, Result};
use lazyvm_interface::{Shape, TypeId};
use lazyvm_vm::Root;
use serde::Serialize;

pub type Roots = smallvec::SmallVec<[Root; 4]>;

/// The arguments of a call: a tuple of up to 12 `Serialize` values, or a `Vec` of any number. One
/// argument is written `(x,)`. They are dropped before the guest starts.
pub trait Arguments: sealed::Arguments {}

impl<T: sealed::Arguments> Arguments for T {}

mod sealed {
    pub trait Arguments {
        fn pass(self, call: &mut super::Call) -> crate::Result<()>;
    }
}

/// A call whose arguments are being converted.
pub struct Call<'i> {
    instance: &'i mut Instance,
    /// Of the function, given the arguments so far.
    pub(crate) ty: TypeId,
    roots: &'i mut Roots,
}

impl<'i> Call<'i> {
    #[inline]
    pub(crate) fn new(instance: &'i mut Instance, ty: TypeId, roots: &'i mut Roots) -> Call<'i> {
        Call {
            instance,
            ty,
            roots,
        }
    }

    #[inline(always)]
    fn push(&mut self, argument: impl Serialize) -> Result<()> {
        let (parameter, number) = (self.next_parameter()?, self.roots.len() + 1);
        let root = write(self.instance, &argument, parameter);
        self.roots.push(super::with_context(root, |error| {
            error.within(format_args!("argument {number}"))
        })?);
        Ok(())
    }

    #[inline(always)]
    fn next_parameter(&mut self) -> Result<TypeId> {
        let (count, parameter) = (self.roots.len(), TypeId::ANY);
        // An action takes one more.
        match *self.instance.shape(unwrapped(self.instance, self.ty)) {
            _ if count + 1 >= lazyvm_fleet::limits::ARITY => {}
            Shape::Any => return Ok(parameter),
            Shape::Function(parameter, result) => {
                self.ty = result;
                return Ok(parameter);
            }
            _ => {}
        }
        Err(Error::Type(format!(
            "it takes {count} arguments, but is given more"
        )))
    }
}

impl<T: Serialize> sealed::Arguments for Vec<T> {
    fn pass(self, call: &mut Call) -> Result<()> {
        self.into_iter()
            .try_for_each(|argument| call.push(argument))
    }
}

macro_rules! for_each_arity {
    ($with:ident) => {
        $with!();
        $with!(A 0);
        $with!(A 0 B 1);
        $with!(A 0 B 1 C 2);
        $with!(A 0 B 1 C 2 D 3);
        $with!(A 0 B 1 C 2 D 3 E 4);
        $with!(A 0 B 1 C 2 D 3 E 4 G 5);
        $with!(A 0 B 1 C 2 D 3 E 4 G 5 H 6);
        $with!(A 0 B 1 C 2 D 3 E 4 G 5 H 6 I 7);
        $with!(A 0 B 1 C 2 D 3 E 4 G 5 H 6 I 7 J 8);
        $with!(A 0 B 1 C 2 D 3 E 4 G 5 H 6 I 7 J 8 K 9);
        $with!(A 0 B 1 C 2 D 3 E 4 G 5 H 6 I 7 J 8 K 9 L 10);
        $with!(A 0 B 1 C 2 D 3 E 4 G 5 H 6 I 7 J 8 K 9 L 10 M 11);
    };
}
pub(crate) use for_each_arity;

macro_rules! tuple {
    ($($type:ident $index:tt)*) => {
        impl<$($type: Serialize),*> sealed::Arguments for ($($type,)*) {
            #[inline]
            fn pass(self, _call: &mut Call) -> Result<()> {
                $(_call.push(self.$index)?;)*
                Ok(())
            }
        }
    };
}
for_each_arity!(tuple);
