//! The collector on hand-made heaps. Each collection also checks the heap.

use lazyvm_gc::{Cell, Config, Cursor, Header, Heap, Object, OutOfMemory, Reach, Value};
use std::ptr::NonNull;

const CODE: Cell = Cell(4096);

fn heap(max_bytes: usize) -> Heap {
    let cursor = Box::leak(Box::new(Cursor {
        next: 0,
        limit: 0,
        remembered: std::ptr::null_mut(),
    }));
    let config = Config {
        max_bytes,
        nursery_bytes: Some(1 << 20),
        stress: true,
    };
    unsafe { Heap::new(config, NonNull::from(cursor), 0..0, None) }.unwrap()
}

fn try_collect(heap: &mut Heap, roots: &mut [Value], major: bool) -> Result<(), OutOfMemory> {
    unsafe {
        let mut collection = heap.collect([Reach::Young, Reach::Constants][usize::from(major)])?;
        roots.iter_mut().for_each(|root| collection.keep(root));
        collection.finish(0)
    }
}

/// Returns the bytes that it copied.
fn collect(heap: &mut Heap, roots: &mut [Value], major: bool) -> u64 {
    let before = heap.stats().copied_bytes;
    try_collect(heap, roots, major).unwrap();
    heap.stats().copied_bytes - before
}

fn int(n: i64) -> Value {
    Value::small(n).unwrap()
}

fn pair(heap: &mut Heap, a: Value, b: Value) -> Value {
    heap.new_object(Header::con(0, 2, 0), &[a, b]).value()
}

fn thunk(heap: &mut Heap, captured: Value) -> Object {
    heap.new_object(Header::thunk(CODE, 1, 0), &[captured])
}

fn selector(heap: &mut Heap, con_tag: u8, source: Value) -> Value {
    let object = thunk(heap, source);
    unsafe {
        object
            .set_header(Header::selector(CODE, Header::con(con_tag.into(), 2, 0), 1, true).unwrap())
    };
    object.thunk_value()
}

fn field(value: Value, index: usize) -> Value {
    unsafe { value.as_pointer().unwrap().get(index) }
}

#[test]
fn small_integers_have_62_bits() {
    for n in [0, -1, (1 << 61) - 1, -(1 << 61)] {
        assert_eq!(int(n).as_small(), Some(n));
    }
    assert_eq!(
        (Value::small(1 << 61), Value::small(-(1 << 61) - 1)),
        (None, None)
    );
}

#[test]
fn sharing_survives_and_garbage_does_not() {
    let mut heap = heap(1 << 30);
    let shared = pair(&mut heap, int(1), int(2));
    pair(&mut heap, shared, shared);
    let mut roots = [pair(&mut heap, shared, shared)];
    assert_eq!(collect(&mut heap, &mut roots, false), 48);
    assert_eq!(field(roots[0], 0), field(roots[0], 1));
    assert_eq!(field(field(roots[0], 0), 1), int(2));
}

#[test]
fn an_object_is_old_after_two_collections() {
    let mut heap = heap(1 << 30);
    let mut roots = [pair(&mut heap, int(1), int(2))];
    assert_eq!(
        [false, false, false, true].map(|major| collect(&mut heap, &mut roots, major)),
        [24, 24, 0, 24]
    );
}

#[test]
fn indirections_go_and_blackholes_hold_nothing() {
    let mut heap = heap(1 << 30);
    let captured = pair(&mut heap, int(1), int(2));
    let (done, running) = (thunk(&mut heap, captured), thunk(&mut heap, captured));
    unsafe {
        heap.update(done, Cell::INDIRECTION, int(7));
        running.set_header(running.header().with_cell(Cell::BLACKHOLE));
    }
    let mut roots = [done.thunk_value(), running.thunk_value()];
    assert_eq!(collect(&mut heap, &mut roots, false), 16);
    assert_eq!(roots[0], int(7));
}

#[test]
fn an_updated_old_thunk_keeps_its_young_value() {
    let mut heap = heap(1 << 30);
    let mut roots = [thunk(&mut heap, int(0)).thunk_value()];
    collect(&mut heap, &mut roots, false);
    collect(&mut heap, &mut roots, false);
    let young = pair(&mut heap, int(3), int(4));
    unsafe { heap.update(roots[0].as_thunk().unwrap(), Cell::INDIRECTION, young) };
    assert_eq!(
        [(); 2].map(|()| collect(&mut heap, &mut roots, false)),
        [24, 0]
    );
    assert_eq!(field(field(roots[0], 0), 1), int(4));
}

#[test]
fn a_large_array_stays_put_and_keeps_what_is_stored_in_it() {
    let mut heap = heap(1 << 30);
    let array = heap.new_array(100_000, Value::UNIT).unwrap();
    for (index, major) in [(0, false), (127, true), (128, false), (99_999, false)] {
        let young = pair(&mut heap, int(index as i64), int(0));
        let mut roots = [array.value()];
        unsafe {
            array.contents::<Value>().add(index).write(young);
            heap.elements_written(array, index..index + 1);
            collect(&mut heap, &mut roots, major);
            assert_eq!(
                (roots[0], field(*array.contents::<Value>().add(index), 0)),
                (array.value(), int(index as i64))
            );
        }
    }
}

const LARGE_BYTES: usize = 200_000;

fn large_bytes(heap: &mut Heap, byte: u8) -> Value {
    let object = heap.new_raw(Header::BYTES, LARGE_BYTES, true).unwrap();
    let contents = unsafe { std::slice::from_raw_parts_mut(object.contents(), LARGE_BYTES) };
    assert!(contents.iter().all(|&it: &u8| it == 0));
    contents.fill(byte);
    object.value()
}

#[test]
fn a_minor_collection_frees_large_bytes_and_they_come_back_as_zeros() {
    let mut heap = heap(1 << 30);
    let dead = large_bytes(&mut heap, 1);
    collect(&mut heap, &mut [], false);
    assert_eq!((heap.kept_bytes(), heap.stats().major_collections), (0, 0));
    assert_eq!(large_bytes(&mut heap, 2), dead);
}

#[test]
fn a_minor_collection_keeps_large_bytes_however_they_are_reached() {
    let mut heap = heap(1 << 30);
    let array = heap.new_array(100_000, Value::UNIT).unwrap();
    let reference = heap.new_object(Header::REF, &[Value::UNIT]);
    let mut roots = [reference.value(), array.value()];
    (0..2).for_each(|_| _ = collect(&mut heap, &mut roots, true));
    let kept_bytes = heap.kept_bytes();

    let all = [1, 2, 3, 4, 5, 6, 7].map(|byte| large_bytes(&mut heap, byte));
    let (reference, updated) = (roots[0].as_object().unwrap(), thunk(&mut heap, int(0)));
    unsafe {
        reference.set(0, all[0]);
        heap.written(reference);
        array.contents::<Value>().add(500).write(all[1]);
        heap.elements_written(array, 500..501);
        heap.update(updated, Cell::INDIRECTION, all[2]);
    }
    let (held, source) = (
        pair(&mut heap, all[3], int(0)),
        pair(&mut heap, int(0), all[4]),
    );
    let selected = selector(&mut heap, 0, source);
    let mut roots = [
        roots[0],
        roots[1],
        updated.thunk_value(),
        held,
        selected,
        all[5],
    ];
    let majors = heap.stats().major_collections;
    collect(&mut heap, &mut roots, false);
    assert_eq!(heap.stats().major_collections, majors);
    assert_eq!((heap.kept_bytes() - kept_bytes) / LARGE_BYTES, 6);
    assert_eq!([roots[2], field(roots[3], 0), roots[4]], all[2..5]);
    assert_eq!(large_bytes(&mut heap, 8), all[6]);
}

#[test]
fn selectors_are_reduced_through_chains() {
    let mut heap = heap(1 << 30);
    let mut value = int(42);
    for _ in 0..10_000 {
        let source = pair(&mut heap, int(0), value);
        value = selector(&mut heap, 0, source);
    }
    let inner = pair(&mut heap, int(0), value);
    let outer = pair(&mut heap, int(0), inner);
    let nested = selector(&mut heap, 0, outer);
    let mut roots = [selector(&mut heap, 0, nested)];
    assert_eq!(collect(&mut heap, &mut roots, false), 0);
    assert_eq!(roots[0], int(42));
}

#[test]
fn selectors_of_selectors_are_reduced_at_any_depth() {
    const DEPTH: usize = 15_000;
    let mut heap = heap(1 << 30);
    let mut value = int(42);
    for _ in 0..DEPTH {
        value = pair(&mut heap, int(0), value);
    }
    for _ in 0..DEPTH {
        value = selector(&mut heap, 0, value);
    }
    let mut roots = [value];
    assert_eq!(collect(&mut heap, &mut roots, false), 0);
    assert_eq!(roots[0], int(42));
}

#[test]
fn a_selector_needs_the_shape_of_its_constructor() {
    let mut heap = heap(1 << 30);
    let triple = heap.new_object(Header::con(0, 3, 0), &[int(1), int(2), int(3)]);
    let mut roots = [selector(&mut heap, 0, triple.value())];
    collect(&mut heap, &mut roots, false);
    assert!(roots[0].as_thunk().is_some());
}

#[test]
fn aliases_go() {
    let mut heap = heap(1 << 30);
    let (alias, target) = (thunk(&mut heap, int(0)), thunk(&mut heap, int(0)));
    unsafe {
        heap.update(alias, Cell::ALIAS, target.thunk_value());
        heap.update(target, Cell::INDIRECTION, int(7));
    }
    let mut roots = [alias.thunk_value()];
    assert_eq!(collect(&mut heap, &mut roots, false), 0);
    assert_eq!(roots[0], int(7));
}

/// Makes an object old, lets `spoil` change it with a young value at hand, and collects.
fn spoiled(make: impl Fn(&mut Heap) -> Value, spoil: impl Fn(&mut Heap, Object, Value)) {
    let mut heap = heap(1 << 30);
    let mut roots = [make(&mut heap)];
    collect(&mut heap, &mut roots, false);
    collect(&mut heap, &mut roots, false);
    let young = pair(&mut heap, int(1), int(2));
    spoil(&mut heap, roots[0].as_pointer().unwrap(), young);
    collect(&mut heap, &mut roots, false);
    collect(&mut heap, &mut roots, true);
}

fn reference(heap: &mut Heap) -> Value {
    heap.new_object(Header::REF, &[int(0)]).value()
}

#[test]
#[should_panic(expected = "a write barrier is missing")]
fn the_checker_finds_a_missing_barrier() {
    spoiled(reference, |_, old, young| unsafe { old.set(0, young) });
}

#[test]
#[should_panic(expected = "a card mark is missing on element 200")]
fn the_checker_finds_a_missing_card_mark() {
    let array = |heap: &mut Heap| heap.new_array(300, Value::UNIT).unwrap().value();
    spoiled(array, |heap, array, young| unsafe {
        array.contents::<Value>().add(200).write(young);
        heap.elements_written(array, 100..101);
    });
}

#[test]
#[should_panic(expected = "where there is no object")]
fn the_checker_finds_a_missing_barrier_that_a_collection_has_passed() {
    let array = |heap: &mut Heap| heap.new_array(100_000, Value::UNIT).unwrap().value();
    spoiled(array, |heap, array, young| unsafe {
        // What this leaves is no longer in the used part of the nursery.
        array.contents::<Value>().write(pair(heap, young, young));
    });
}

#[test]
#[should_panic(expected = "either watched or remembered")]
fn the_checker_finds_an_object_that_nothing_watches() {
    spoiled(reference, |_, old, _| unsafe {
        old.set_header(Header::REF)
    });
}

#[test]
#[should_panic(expected = "where there is no object")]
fn the_checker_finds_a_pointer_into_an_object() {
    spoiled(reference, |_, old, _| unsafe {
        old.set(0, Value(old.value().0 + 8))
    });
}

#[test]
#[should_panic(expected = "with the wrong tag")]
fn the_checker_finds_a_wrong_tag() {
    spoiled(reference, |_, old, _| unsafe {
        old.set(0, old.thunk_value())
    });
}

#[test]
#[should_panic(expected = "a root points to")]
fn the_checker_finds_a_root_that_was_missed() {
    let mut heap = heap(1 << 30);
    let mut roots = [pair(&mut heap, int(1), int(2))];
    collect(&mut heap, &mut [], false);
    collect(&mut heap, &mut roots, false);
}

#[test]
fn memory_outside_the_heap_counts() {
    let mut heap = heap(16 << 20);
    heap.hold(24 << 20);
    assert_eq!(try_collect(&mut heap, &mut [], true), Ok(()));
    heap.hold(10 << 20);
    assert!(heap.wants_collection() && heap.major_is_due());
    assert_eq!(try_collect(&mut heap, &mut [], false), Err(OutOfMemory));
}

#[test]
fn a_selector_stays_if_it_would_fail_or_loop() {
    let mut heap = heap(1 << 30);
    let (other, cycle) = (
        pair(&mut heap, int(1), int(2)),
        pair(&mut heap, int(1), int(2)),
    );
    let mut roots = [selector(&mut heap, 1, other), selector(&mut heap, 0, cycle)];
    unsafe { cycle.as_object().unwrap().set(1, roots[1]) };
    collect(&mut heap, &mut roots, false);
    assert!(roots.iter().all(|root| root.as_thunk().is_some()));
    assert_eq!(field(field(roots[1], 0), 1), roots[1]);
}

#[test]
fn the_limit_is_on_live_data() {
    let mut heap = heap(1 << 20);
    assert_eq!(heap.new_raw(Header::BYTES, 2 << 20, true), Err(OutOfMemory));
    let mut roots = [(); 2].map(|()| {
        heap.new_raw(Header::BYTES, 600 << 10, true)
            .unwrap()
            .value()
    });
    assert_eq!(try_collect(&mut heap, &mut roots, true), Err(OutOfMemory));
    assert_eq!(try_collect(&mut heap, &mut roots[..1], true), Ok(()));
}

/// Whether a memo cell still holds an array of `length` elements after a collection.
fn memo_survives(length: i64, is_shared: bool, reach: Reach) -> bool {
    let mut heap = heap(1 << 30);
    let memo = heap.new_object(Header::MEMO, &[Value::UNIT; 2]).value();
    let mut roots = [memo, int(0)];
    let array = heap.new_array(length as usize, int(1)).unwrap().value();
    unsafe { memo.as_pointer().unwrap().set(0, array) };
    if is_shared {
        roots[1] = array;
    }
    unsafe {
        let mut collection = heap.collect(reach).unwrap();
        roots.iter_mut().for_each(|root| collection.keep(root));
        collection.finish(0).unwrap();
    }
    let survives = field(roots[0], 0) != Value::UNIT;
    collect(&mut heap, &mut roots, false);
    collect(&mut heap, &mut roots, true);
    survives
}

#[test]
fn a_memo_cell_keeps_only_what_is_small_or_live_anyway() {
    assert!(memo_survives(1000, false, Reach::Old));
    assert!(memo_survives(1 << 20, true, Reach::Old));
    assert!(!memo_survives(1 << 20, false, Reach::Old));
    assert!(!memo_survives(1000, false, Reach::Constants));
}
