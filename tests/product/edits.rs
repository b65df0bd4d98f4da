//! Edits a program at random, and compares each cached build with a clean one.
//! `LAZYVM_SEEDS=100..200` runs other seeds.

use crate::harness::{Scratch, check_all};
use lazyvm_cache::{Cache, DEFAULT_LIMIT_BYTES, Key};
use lazyvm_fleet::{PassSet, bytecode, with_deep_stack};
use lazyvm_haskell::{Build, Options};
use lazyvm_opt::Effort;
use std::fs::File;

const EDITS: usize = 40;

/// Each `«a¦b»` is a choice. Some make a program that must be rejected.
const FILES: [(&str, &str); 6] = [
    (
        "Base.hs",
        "module Base («module Base¦Shape(..), Size(..), Number, (<+>), scale, twice, limit¦Shape(..), Size(..), Number, (<+>), scale, twice») where
«¦-- One more line.\n»«infixl 6¦infixr 6¦infixl 8» <+>
type Number = «Int¦Integer¦Double»
data Shape = «Dot | Box { width :: Number }¦Box { width :: Number } | Dot¦Dot | Box { width :: !Number } | Line»
  deriving (Eq, Ord, Show)
class Size a where
  «size, weight¦weight, size» :: a -> Number
  weight x = size x * «2¦3»
instance Size Shape where
  size (Box n) = n «+ 1¦- 1¦* 7»
  size _ = 0
  «¦weight _ = 11¦{-# INLINE size #-}»
(<+>) :: Number -> Number -> Number
a <+> b = a «- b¦* 2 - b»
scale :: Number -> Number
«scale x = x * 5¦scale = (* 6)¦scale x = helper x + limit¦scale 99 = 0»
«¦{-# INLINE scale #-}¦{-# NOINLINE scale #-}»
twice :: (a -> a) -> a -> a
twice f x = «f (f x)¦f (f (f x))»
«¦{-# INLINE twice #-}¦{-# NOINLINE twice #-}»
helper :: Number -> Number
helper x = x + «100¦200¦fromIntegral (length \"text\")»
«¦{-# NOINLINE helper #-}»
limit :: Number
limit = «4¦8¦sum [1, 2, 3]»
«¦{-# NOINLINE limit #-}»
",
    ),
    (
        "Orphan.hs",
        "{-# LANGUAGE FlexibleInstances #-}
module Orphan () where
import Base
instance Size a => Size [a] where size = «sum¦product» . map size
«¦¦instance {-# OVERLAPPING #-} Size [Shape] where size _ = 1000»
",
    ),
    (
        "Left.hs",
        "module Left («module Left¦module Left, module Base») where
import Base
«import Orphan ()¦import Orphan¦import Orphan ()¦»
«newtype¦data» Wrap a = Wrap a
instance Size a => Size (Wrap a) where
  size (Wrap a) = size a <+> «1¦2» <+> 3 * 2
  «¦{-# INLINE size #-}»
left «n¦0¦n» = twice scale «1¦limit»
«¦{-# INLINE left #-}¦{-# NOINLINE left #-}»
",
    ),
    (
        "Right.hs",
        "module Right (right«¦, extra¦¦») where
import qualified Base as B
right :: [B.Shape] -> «B.Number¦B.Number¦B.Number¦()»
right shapes = «sum (map B.weight shapes)¦B.width (maximum shapes)¦B.scale 99»
extra :: Int
extra = 1
",
    ),
    (
        "Between.hs",
        "module Between (module Left, module Right) where\nimport Left\nimport Right «¦(right)»\n«¦import Orphan ()»\n",
    ),
    (
        "Main.hs",
        "import Base
import Between
extra = 'm'
main = do
  print (left 1, right [Dot, Box 3], 9 <+> 4 <+> 1«¦, extra»)
  print (weight (Wrap (Box «2¦5»)), size [Box 1, Box 2], Dot < Box 1)
",
    ),
];

/// A file: its fixed text and its choices, each with the index that is taken.
struct Template(&'static str, Vec<(Vec<&'static str>, usize)>);

impl Template {
    fn new((name, text): (&'static str, &'static str)) -> Template {
        let parts = text.split(['«', '»']);
        Template(
            name,
            parts.map(|part| (part.split('¦').collect(), 0)).collect(),
        )
    }

    /// The time stamp stays as it was, and often the length does.
    fn save(&self, scratch: &Scratch) {
        let path = scratch.path(self.0);
        let stamp = path.metadata().and_then(|it| it.modified());
        scratch.write(
            self.0,
            String::from_iter(self.1.iter().map(|(all, at)| all[*at])),
        );
        if let Ok(stamp) = stamp {
            File::open(path).unwrap().set_modified(stamp).unwrap();
        }
    }
}

/// The bytecode that `run` would start with and the naive bytecode, or the errors. Also yields
/// the number of modules that were compiled.
fn build(scratch: &Scratch, cache: Option<Cache>) -> (Result<[Vec<u8>; 2], String>, usize) {
    let options = Options {
        cache,
        ..Options::default()
    };
    let build = Build::new(&scratch.path("Main.hs"), &options, lazyvm_stdlib::library());
    let quick = build.quick(&lazyvm_opt::Options {
        passes: PassSet::ALL,
        effort: Effort::Quick,
        check_facts: false,
        verify: true,
    });
    let both = quick.and_then(|quick| Ok([quick, build.naive(true)?]));
    let encoded = both.map(|both| both.each_ref().map(bytecode::encode));
    (
        encoded.map_err(|error| error.to_string()),
        build.modules_compiled(),
    )
}

fn session(seed: u64) -> Option<String> {
    let (mut random, scratch) = (fastrand::Rng::with_seed(seed), Scratch::new());
    let cache = Cache::new(scratch.path("entries"), Key::of(()), DEFAULT_LIMIT_BYTES);
    let mut files = FILES.map(Template::new);
    files.iter().for_each(|file| file.save(&scratch));
    let (mut accepted, mut saved) = (0, 0);
    let mut undo: Option<(usize, usize, usize)> = None;
    for edit in 0..EDITS {
        let (cached, compiled) = build(&scratch, Some(cache.clone()));
        let (clean, all) = build(&scratch, None);
        if cached != clean {
            return Some(format!(
                "seed {seed}, edit {edit}: {:?}, not {:?}",
                cached.err(),
                clean.err()
            ));
        }
        accepted += usize::from(clean.is_ok());
        saved += all - compiled;
        // An edit that broke the program is taken back, along with making the next.
        if let Some((file, part, at)) = undo.filter(|_| clean.is_err()) {
            files[file].1[part].1 = at;
            files[file].save(&scratch);
        }
        let choices = (files.iter().enumerate())
            .flat_map(|(file, it)| (1..it.1.len()).step_by(2).map(move |part| (file, part)));
        let (file, part) = random.choice(Vec::from_iter(choices)).unwrap();
        let (all, at) = &mut files[file].1[part];
        undo = Some((file, part, *at));
        *at = (*at + random.usize(1..all.len())) % all.len();
        files[file].save(&scratch);
    }
    assert!(
        accepted > EDITS / 2 && saved > EDITS,
        "seed {seed}: {accepted}, {saved}"
    );
    None
}

#[test]
fn a_cached_build_equals_a_clean_one_byte_for_byte() {
    let seeds = std::env::var("LAZYVM_SEEDS").unwrap_or("0..4".into());
    let (first, end) = seeds.split_once("..").unwrap();
    let seeds = (first.parse().unwrap()..end.parse().unwrap()).collect();
    check_all(seeds, |seed| with_deep_stack(|| session(seed)));
}
