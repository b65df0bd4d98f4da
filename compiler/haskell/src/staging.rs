//! Gives one compiled module its quick round of optimisation, unless the cache has the result.
//! See Note [Static and dynamic parts] and Note [Recompilation].

use lazyvm_cache::{Cache, Key};
use lazyvm_fleet::{Archive, Archives, Importer, Linker, Use};
use lazyvm_syntax::Symbol;

use crate::front::Front;
use crate::table::{self, Table, from_bytes, to_bytes};

/// A staged module, as the cache holds it.
pub(crate) struct Staged(Vec<u8>);

/// The name that was asked about, whether for its definition, and the hash of the answer.
type StoredUse<'a> = (&'a str, bool, Key);

impl Staged {
    pub fn archive(&self) -> Archive<'_> {
        Archive::new(Table(&self.0).section("code"))
    }

    fn is_current(&self, imports: &Archives) -> bool {
        let uses: Vec<StoredUse> = from_bytes(Table(&self.0).section("uses"));
        uses.into_iter().all(|(name, definition, expected)| {
            let name = name.into();
            answer(imports, &Use { name, definition }) == expected
        })
    }
}

fn answer(imports: &Archives, used: &Use) -> Key {
    Key::of_bytes(&Importer::answer(imports, used))
}

/// What the stagings of one program have in common.
pub(crate) struct Stager<'a> {
    pub options: &'a lazyvm_opt::Options,
    pub library: Archive<'a>,
    pub cache: Option<&'a Cache>,
}

impl Stager<'_> {
    /// Also says whether there was work to do.
    pub fn stage(&self, home: Symbol, front: &Front, imports: &Archives) -> (Staged, bool) {
        let code = Key::of_bytes(front.code());
        let key = Key::of(("staged", home.as_str(), code, self.options));
        let cached = self.cache.and_then(|cache| cache.get(key)).map(Staged);
        if let Some(staged) = cached.filter(|staged| staged.is_current(imports)) {
            return (staged, false);
        }

        let archive = Archive::new(front.code());
        let linker = archive.exports().fold(Linker::new(), Linker::root);
        let module = (linker.archive(archive).follow_fusible().allow_undefined())
            .link()
            .expect("a module agrees with itself");
        let staged = lazyvm_opt::stage(module, home.as_str(), imports, self.options);
        // The library is part of the build, and so cannot change.
        let uses = (staged.uses.iter())
            .filter(|used| self.cache.is_some() && !self.library.contains(&used.name))
            .map(|used| (&*used.name, used.definition, answer(imports, used)));
        let uses = to_bytes(&Vec::<StoredUse>::from_iter(uses));
        let bytes = table::of_sections([("uses", &uses), ("code", &staged.image)]);
        if let Some(cache) = self.cache {
            cache.put(key, &bytes);
        }
        (Staged(bytes), true)
    }
}
