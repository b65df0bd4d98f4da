//! Rust code that the guest calls: functions, and iterators that stand behind lists.

use crate::convert::{self, Special};
use crate::{Error, Instance, Result, Value};
use lazyvm_interface::{Interface, Shape, TypeId};
use lazyvm_vm::{Callee, Exit, HostCall, Reply, Root, Stop, Strictness};
use serde::de::DeserializeOwned;
use serde::{Serialize, Serializer};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, PoisonError, TryLockError};

/// A host function. Pass it where the guest wants a function, or give it to
/// [`InstanceBuilder::function`](crate::InstanceBuilder::function).
///
/// The guest's type, or in Fleet the mark on the call, says whether it is pure. A pure one may be
/// called at any time, and more or less often than the source says.
#[derive(Clone)]
pub struct Function(Arc<Code<Body>>);

type Body = dyn Fn(&mut Instance, &Site) -> Result<Root> + Send + Sync;

struct Code<B: ?Sized> {
    arity: usize,
    strictness: Strictness,
    body: B,
}

/// The guest's types for a host function.
pub struct Prototype {
    pub ty: TypeId,
    pub params: Vec<TypeId>,
    result: TypeId,
    is_action: bool,
}

/// A host function as a value of the guest.
struct Closure {
    function: Function,
    prototype: Prototype,
}

/// One call of a host function.
struct Site<'c> {
    call: &'c HostCall,
    closure: Option<&'c Closure>,
}

/// A closure that can be a [`Function`]. It has up to 12 parameters, and one of two forms:
///
/// - `|a: A, b: B| -> R`;
/// - `|instance: &mut Instance, a: A, b: B| -> Result<R>`, which can fail and call the guest.
///
/// Parameters are `DeserializeOwned`, and the result is `Serialize`. A [`Value`] parameter is not
/// evaluated. `Form` only tells the forms apart.
pub trait IntoFunction<Form>: sealed::IntoFunction<Form> {
    /// The same as [`Function::new`].
    fn into_function(self) -> Function;
}

mod sealed {
    pub trait IntoFunction<Form> {}
}

impl sealed::IntoFunction<Function> for Function {}

impl IntoFunction<Function> for Function {
    fn into_function(self) -> Function {
        self
    }
}

fn is_strict<T: 'static>() -> bool {
    std::any::TypeId::of::<T>() != std::any::TypeId::of::<Value>()
}

macro_rules! forms {
    ($($type:ident $index:tt)*) => {
        impl<F, R, $($type),*> sealed::IntoFunction<fn($($type),*) -> R> for F where F: Fn($($type),*) -> R {}
        impl<F, R, $($type),*> sealed::IntoFunction<(Instance, fn($($type),*) -> R)> for F
        where
            F: Fn(&mut Instance, $($type),*) -> Result<R>,
        {
        }

        impl<F, R: Serialize, $($type: DeserializeOwned + 'static),*> IntoFunction<fn($($type),*) -> R> for F
        where
            F: Fn($($type),*) -> R + Send + Sync + 'static,
        {
            #[allow(non_snake_case, reason = "each parameter has the name of its type")]
            fn into_function(self) -> Function {
                let with_instance = move |_: &mut Instance, $($type: $type),*| Ok(self($($type),*));
                IntoFunction::<(Instance, fn($($type),*) -> R)>::into_function(with_instance)
            }
        }

        impl<F, R: Serialize, $($type: DeserializeOwned + 'static),*> IntoFunction<(Instance, fn($($type),*) -> R)> for F
        where
            F: Fn(&mut Instance, $($type),*) -> Result<R> + Send + Sync + 'static,
        {
            fn into_function(self) -> Function {
                let strict: &[bool] = &[$(is_strict::<$type>()),*];
                let strictness = strict.iter().rfold(0, |bits, &bit| bits << 1 | u64::from(bit));
                Function::of(strict.len(), strictness, move |instance, site| {
                    let _arguments = ($(site.argument::<$type>(instance, $index)?,)*);
                    let result = self(instance, $(_arguments.$index),*)?;
                    site.result(instance, &result)
                })
            }
        }
    };
}
crate::convert::for_each_arity!(forms);

impl Function {
    /// From a closure. See [`IntoFunction`].
    pub fn new<Form>(function: impl IntoFunction<Form>) -> Function {
        function.into_function()
    }

    /// For a number of parameters that is known only at run time. The arguments are not evaluated.
    pub fn with_arity<R: Serialize>(
        arity: usize,
        function: impl Fn(&mut Instance, Vec<Value>) -> Result<R> + Send + Sync + 'static,
    ) -> Function {
        Function::of(arity, 0, move |instance, site| {
            let arguments = (0..arity).map(|index| site.argument(instance, index));
            let arguments = arguments.collect::<Result<_>>()?;
            let result = function(instance, arguments)?;
            site.result(instance, &result)
        })
    }

    fn of(
        arity: usize,
        strictness: Strictness,
        body: impl Fn(&mut Instance, &Site) -> Result<Root> + Send + Sync + 'static,
    ) -> Function {
        Function(Arc::new(Code {
            arity,
            strictness,
            body,
        }))
    }

    pub(crate) fn arity(&self) -> usize {
        self.0.arity
    }

    pub(crate) fn strictness(&self) -> Strictness {
        self.0.strictness
    }

    /// As a guest value of type `ty`.
    pub(crate) fn into_root(self, instance: &mut Instance, ty: TypeId) -> Result<Root> {
        let (arity, strictness) = (self.arity(), self.strictness());
        let mut prototype = Prototype::of(&instance.module.0.interface, ty, arity);
        // Where nothing is known, a function of nothing can only be an action.
        prototype
            .iter_mut()
            .for_each(|it| it.is_action |= arity == 0 && ty == TypeId::ANY);
        let takes = |it: &Prototype| arity + usize::from(it.is_action);
        let Some(prototype) =
            prototype.filter(|it| (1..=lazyvm_fleet::limits::ARITY).contains(&takes(it)))
        else {
            return Err(convert::mismatch(
                instance,
                ty,
                format_args!("a function of {arity} arguments"),
            ));
        };
        let (arity, function) = (takes(&prototype), self);
        let closure = Arc::new(Closure {
            function,
            prototype,
        });
        (instance.machine.new_function(arity, strictness, closure)).map_err(Error::stopped)
    }
}

impl Serialize for Function {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        Special::Function(self.clone()).serialize(serializer)
    }
}

impl Prototype {
    /// None unless the type has this many parameters.
    pub fn of(interface: &Interface, ty: TypeId, arity: usize) -> Option<Prototype> {
        let (mut params, mut result) = (Vec::new(), ty);
        while params.len() < arity.min(lazyvm_fleet::limits::ARITY + 1) {
            let parameter;
            (parameter, result) = match interface[result].shape {
                Shape::Function(parameter, result) => (parameter, result),
                Shape::Any => (TypeId::ANY, TypeId::ANY),
                _ => return None,
            };
            params.push(parameter);
        }
        let (result, is_action) = match interface[result].shape {
            Shape::Action(result) => (result, true),
            _ => (result, false),
        };
        Some(Prototype {
            ty,
            params,
            result,
            is_action,
        })
    }
}

impl Site<'_> {
    #[inline]
    fn prototype<'a>(&'a self, instance: &'a Instance) -> &'a Prototype {
        match (self.closure, &self.call.callee) {
            (Some(closure), _) => &closure.prototype,
            (None, &Callee::Import(number)) => &instance.module.0.imports[number].prototype,
            (None, Callee::Closure(_)) => unreachable!("the site of a closure has it"),
        }
    }

    #[cold]
    fn blame(&self, instance: &Instance, part: std::fmt::Arguments, error: Error) -> Error {
        match self.call.callee {
            Callee::Import(number) => {
                let name = &instance.module.0.imports[number].name;
                error.within(format_args!("{part} of the host function `{name}`"))
            }
            Callee::Closure(_) => error.within(format_args!("{part} of a host function")),
        }
    }

    #[inline(always)]
    fn argument<T: DeserializeOwned>(&self, instance: &mut Instance, index: usize) -> Result<T> {
        let ty = self.prototype(instance).params[index];
        let root = instance.machine.argument(self.call, index);
        let argument = convert::read(instance, root, ty);
        convert::with_context(argument, |error| {
            self.blame(instance, format_args!("argument {}", index + 1), error)
        })
    }

    #[inline(always)]
    fn result(&self, instance: &mut Instance, result: &impl Serialize) -> Result<Root> {
        let ty = self.prototype(instance).result;
        let root = convert::write(instance, result, ty);
        convert::with_context(root, |error| {
            self.blame(instance, format_args!("the result"), error)
        })
    }
}

impl Instance {
    /// Runs host functions until the guest wants none.
    pub(crate) fn serve(&mut self, mut exit: Exit) -> Exit {
        while let Exit::Host(call) = &exit {
            let reply = self.reply(call);
            self.machine.resume(&mut exit, reply);
        }
        exit
    }

    #[inline(always)]
    fn reply(&mut self, call: &HostCall) -> Reply {
        let (function, closure) = match &call.callee {
            &Callee::Import(number) => {
                let idle = self.idle_functions.get_mut(number).and_then(Option::take);
                (idle.unwrap_or_else(|| self.functions[number].clone()), None)
            }
            Callee::Closure(payload) => {
                let closure: &Closure = payload.downcast_ref().expect("only closures are made");
                (closure.function.clone(), Some(closure))
            }
        };
        let site = Site { call, closure };
        let result = self.with_own_charges(|this| {
            catch_unwind(AssertUnwindSafe(|| {
                this.check_depth()?;
                (function.0.body)(this, &site)
            }))
        });
        if let Callee::Import(number) = call.callee {
            if self.idle_functions.is_empty() {
                self.idle_functions.resize(self.functions.len(), None);
            }
            self.idle_functions[number] = Some(function);
        }
        match result {
            Ok(Ok(root)) if site.prototype(self).is_action => Reply::Return(root),
            Ok(Ok(root)) => Reply::Evaluate(root),
            Ok(Err(error)) => self.pass_on(error),
            Err(panic) => {
                let text = panic.downcast_ref::<String>().map(String::as_str);
                let text = text.or(panic.downcast_ref::<&str>().copied());
                self.pass_on(Error::Panic(text.unwrap_or("no message").into()))
            }
        }
    }

    /// What the guest could catch in a callback, it can catch outside. All else stops it.
    #[cold]
    fn pass_on(&mut self, error: Error) -> Reply {
        let stop = match error {
            Error::Exception(exception) if self.machine.owns(&exception.value.root) => {
                return Reply::Raise(exception.value.root);
            }
            Error::HeapLimit => Stop::HeapLimit,
            Error::Timeout => Stop::Timeout,
            Error::OutOfFuel => Stop::OutOfFuel,
            Error::Interrupted => Stop::Interrupted,
            Error::StackLimit
            | Error::Panic(_)
            | Error::Exit(_)
            | Error::Fault(_)
            | Error::Denied(_) => {
                self.stop = Some(error);
                Stop::Host
            }
            _ => match self.exception_for(&error.to_string()) {
                Ok(exception) => {
                    self.failure = Some((exception.clone(), error));
                    return Reply::Raise(exception);
                }
                Err(other) => {
                    self.stop = Some(other);
                    Stop::Host
                }
            },
        };
        Reply::Stop(stop)
    }

    fn exception_for(&mut self, message: &str) -> Result<Root> {
        let Some(exceptions) = self.module.0.exceptions else {
            return convert::write(self, message, TypeId::ANY);
        };
        let message = convert::write(self, message, exceptions.string)?;
        let make = self.machine.export(exceptions.make);
        let exception = self.invoke(&make, &mut [message])?;
        self.evaluate(exception)
    }
}

/// An iterator, as a list for the guest. An item is taken when the guest first needs its place
/// in the list. It can be passed once: to use the list again, have the guest return it as a [`Value`].
#[derive(Clone)]
pub struct LazyList(Arc<Mutex<Option<Box<Items>>>>);

/// Converts the next item, and drops it if the second argument says that the last has been used.
type Items = dyn FnMut(&mut Instance, TypeId, bool) -> Option<Result<Root>> + Send;

impl LazyList {
    /// The iterator is dropped once the guest can no longer reach the rest of the list.
    pub fn new<I>(items: I) -> LazyList
    where
        I: IntoIterator<Item: Serialize + Send, IntoIter: Send + 'static>,
    {
        // A stop may come between taking an item and handing it over.
        let mut items = items.into_iter().peekable();
        let next = move |instance: &mut Instance, ty, advance| {
            if advance {
                items.next();
            }
            Some(convert::write(instance, items.peek()?, ty))
        };
        LazyList(Arc::new(Mutex::new(Some(Box::new(next)))))
    }

    /// A thunk applies a closure to itself. That yields the end, or an item and another such thunk.
    pub(crate) fn into_root(self, instance: &mut Instance, element: TypeId) -> Result<Root> {
        let items = self.0.lock().unwrap_or_else(PoisonError::into_inner).take();
        let items =
            items.ok_or_else(|| Error::Usage("a `LazyList` can be passed only once".into()))?;
        let state = Mutex::new((items, false));
        let step = Function::of(1, 0, move |instance, site| {
            let mut state = match state.try_lock() {
                Err(TryLockError::Poisoned(poisoned)) => poisoned.into_inner(),
                state => state.map_err(|_| Error::Usage("a `LazyList` needs itself".into()))?,
            };
            let advance = std::mem::take(&mut state.1);
            let Some(item) = state.0(instance, element, advance).transpose()? else {
                return Ok(instance.machine.unit());
            };
            let (machine, itself) = {
                let itself = instance.machine.argument(site.call, 0);
                (&mut instance.machine, itself)
            };
            let list = (machine.new_application(&itself, &itself))
                .and_then(|rest| machine.prepend(&rest, [item]));
            state.1 = list.is_ok();
            list.map_err(Error::stopped)
        });
        let step = step.into_root(instance, TypeId::ANY)?;
        (instance.machine.new_application(&step, &step)).map_err(Error::stopped)
    }
}

impl Serialize for LazyList {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        Special::List(self.clone()).serialize(serializer)
    }
}
