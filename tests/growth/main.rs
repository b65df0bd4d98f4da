//! Compiling takes work in proportion to the size of a program, however that is stretched.
//!
//! Work is counted as the calls of the allocator and the bytes asked of it. That is why this is
//! a test program of its own, with one test.

use lazyvm_fleet::{PassSet, with_deep_stack};
use lazyvm_opt::Effort;
use std::alloc::{GlobalAlloc, Layout, System};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

const SIZES: [usize; 3] = [32, 128, 512];

/// The second step of size is four times the first. Quadratic work would be sixteen times.
const MAX_GROWTH: f64 = 5.5;

/// The selector of each field or method names all the others, so their bytes are quadratic up to
/// the limit on width.
const WIDE: [&str; 4] = [
    "record fields",
    "derived record",
    "record wildcards",
    "methods",
];

static CALLS: AtomicU64 = AtomicU64::new(0);
static BYTES: AtomicU64 = AtomicU64::new(0);

struct Counting;

// SAFETY: the system's allocator does all the work.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        CALLS.fetch_add(1, Relaxed);
        BYTES.fetch_add(layout.size() as u64, Relaxed);
        // SAFETY: the caller's promises are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller's promises are passed on.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn stretch(shape: &str, size: usize) -> String {
    let mut text = String::new();
    for (index, piece) in shape.split(['«', '»']).enumerate() {
        if index % 2 == 0 {
            text += piece;
        } else {
            text.extend((1..=size).map(|i| {
                piece
                    .replace("$i", &i.to_string())
                    .replace("$p", &(i - 1).to_string())
            }));
        }
    }
    text.replace("$n", &size.to_string())
}

/// The calls and bytes that it takes to get from source to a program that can start.
fn work(path: &Path, is_faulty: bool) -> [f64; 2] {
    let before = [&CALLS, &BYTES].map(|counter| counter.load(Relaxed));
    let options = lazyvm_opt::Options {
        passes: PassSet::ALL,
        effort: Effort::Quick,
        check_facts: false,
        verify: false,
    };
    let build = lazyvm_haskell::Build::new(path, &Default::default(), lazyvm_stdlib::library());
    match build.quick(&options) {
        Ok(_) => assert!(!is_faulty, "{} compiles", path.display()),
        Err(error) => assert!(is_faulty, "{error}"),
    }
    [
        CALLS.load(Relaxed) - before[0],
        BYTES.load(Relaxed) - before[1],
    ]
    .map(|count| count as f64)
}

#[test]
fn work_is_linear_in_every_dimension() {
    let folder = tempfile::tempdir().unwrap();
    let mut faults = Vec::new();
    for section in include_str!("shapes.txt").split("\n== ").skip(1) {
        let (name, shape) = section.split_once('\n').unwrap();
        let is_faulty = name.starts_with("error");
        // Some costs rise to a bound: the first 50 errors get advice, and the simplifier looks only
        // so far into nested functions. Growth is measured beyond those bounds.
        // And only a small recursive group is specialised, which makes the first step look short.
        let bounded = [
            "do block with everything live",
            "polymorphic recursive group",
        ];
        let has_threshold = is_faulty || bounded.contains(&name);
        let sizes = SIZES.map(|size| if has_threshold { size * 4 } else { size });
        let [small, medium, large] = sizes.map(|size| {
            let path = folder.path().join(format!("{name} {size}.hs"));
            std::fs::write(&path, stretch(shape, size)).unwrap();
            with_deep_stack(|| work(&path, is_faulty))
        });
        let measures = if WIDE.contains(&name) { 1 } else { 2 };
        for (index, measure) in ["calls", "bytes"].iter().enumerate().take(measures) {
            // Work that hardly depends on the size says nothing about growth.
            let first_step = (medium[index] - small[index]).max(small[index] / 20.0);
            let growth = (large[index] - medium[index]) / first_step;
            if growth > MAX_GROWTH {
                faults.push(format!("{name}: {measure} grow {growth:.1} times"));
            }
        }
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}
