//! Reduces selector thunks during a collection. See Note [Selector thunks].
//!
//! A reduced selector becomes an indirection to its field. That may be a thunk,
//! which is harmless because the indirection never leaves from-space. The work is
//! about linear however selectors are chained: each is tried once, and chains of
//! indirections are shortened as they are followed.

use crate::collect::Span;
use crate::{Cell, Object, Shape, Value, tag};

/// In the watch byte of a selector in from-space: it has been tried, or is being tried.
const TRIED: u8 = 2;

pub(crate) struct Selectors {
    from: [Span; 2],
    /// The selectors that wait for the one that they select from.
    waiting: Vec<Object>,
}

impl Selectors {
    pub fn new(from: [Span; 2]) -> Selectors {
        Selectors {
            from,
            waiting: Vec::new(),
        }
    }

    /// Reduces a selector, if what it selects from is evaluated or can be reduced
    /// in its turn. The copy of one that is left must have its watch byte cleared.
    ///
    /// # Safety
    /// `selector` must be an unevaluated selector in from-space.
    #[inline(never)]
    pub unsafe fn reduce(&mut self, mut selector: Object) -> bool {
        self.waiting.clear();
        // SAFETY: the caller's promise, which `is_untried` repeats for the others.
        unsafe {
            if !self.is_untried(selector) {
                return false;
            }
            loop {
                let header = selector.header();
                selector.set_header(header.with_flag(TRIED));
                let source = self.follow(selector.get(0));
                selector.set(0, source);
                if let Some(inner) = source.as_thunk().filter(|&inner| self.is_untried(inner)) {
                    self.waiting.push(std::mem::replace(&mut selector, inner));
                    continue;
                }
                let field = source
                    .as_object()
                    .and_then(|con| Some(con.get(header.selected_field(con.header())?)))
                    .map(|field| self.follow(field));
                let Some(field) = field.filter(|&field| field != selector.thunk_value()) else {
                    return false;
                };
                selector.set(0, field);
                selector.set_header(header.with_cell(Cell::INDIRECTION));
                match self.waiting.pop() {
                    Some(outer) => selector = outer,
                    None => return true,
                }
            }
        }
    }

    /// Skips indirections, aliases and forwarding addresses.
    ///
    /// # Safety
    /// `start` must be a value of the heap that is being collected.
    #[inline]
    pub unsafe fn follow(&self, start: Value) -> Value {
        // SAFETY: the caller's promise; a link holds another such value.
        unsafe {
            let link = |value: Value| {
                value.as_thunk().filter(|thunk| {
                    let header = thunk.header();
                    header.is_thunk() && header.cell().is_link()
                })
            };
            let (mut value, mut end) = (start, start);
            while let Some(thunk) = link(end) {
                end = thunk.get(0);
            }
            while let Some(thunk) = link(value) {
                value = thunk.get(0);
                if self.moves(thunk) {
                    thunk.set(0, end);
                }
            }
            match end.as_pointer().map(|object| object.header()) {
                Some(header) if header.shape() == Shape::Forwarded => {
                    let copy = Value(header.0 | end.0 & tag::OBJECT);
                    // The profiler has some indirections copied. What they hold is no thunk.
                    link(copy).map_or(copy, |thunk| self.follow(thunk.get(0)))
                }
                _ => end,
            }
        }
    }

    fn moves(&self, object: Object) -> bool {
        self.from.iter().any(|span| span.contains(object.address()))
    }

    unsafe fn is_untried(&self, thunk: Object) -> bool {
        // SAFETY: the caller passes a thunk that has not been copied, or its copy.
        let header = unsafe { thunk.header() };
        self.moves(thunk)
            && header.shape() == Shape::Selector
            && header.cell() > Cell::BLACKHOLE
            && header.flag() != TRIED
    }
}
