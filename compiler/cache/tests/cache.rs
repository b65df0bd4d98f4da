use lazyvm_cache::{Cache, Key, Usage};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

const LIMIT: u64 = 40 * 4096;

fn cache(folder: &Path) -> Cache {
    Cache::new(folder.to_owned(), Key::of("build"), LIMIT)
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|it| it.unwrap().path());
    paths
        .filter(|path| path.extension().is_some_and(|it| it == "entry"))
        .collect()
}

fn make_old(path: &Path) {
    let then = SystemTime::now() - Duration::from_secs(86_400);
    File::open(path).unwrap().set_modified(then).unwrap();
}

#[test]
fn an_entry_belongs_to_its_key_and_its_build() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path().join("not/yet/there");
    cache(&folder).put(Key::of(1), b"one");
    assert_eq!(cache(&folder).get(Key::of(1)).unwrap(), b"one");
    assert_eq!(cache(&folder).get(Key::of(2)), None);
    assert_eq!(
        Cache::new(folder, Key::of("other"), LIMIT).get(Key::of(1)),
        None
    );
}

#[test]
fn every_truncation_and_every_changed_bit_is_a_miss() {
    let folder = tempfile::tempdir().unwrap();
    let cache = cache(folder.path());
    cache.put(Key::of(1), b"contents");
    let path = &entries(folder.path())[0];
    let whole = fs::read(path).unwrap();
    for bit in 0..8 * whole.len() {
        let mut changed = whole.clone();
        changed[bit / 8] ^= 1 << (bit % 8);
        for damaged in [&changed, &whole[..bit / 8]] {
            fs::write(path, damaged).unwrap();
            assert_eq!(cache.get(Key::of(1)), None);
        }
    }
    cache.put(Key::of(1), b"contents");
    assert_eq!(cache.get(Key::of(1)).unwrap(), b"contents");
}

#[test]
fn an_entry_under_another_name_is_a_miss() {
    let folder = tempfile::tempdir().unwrap();
    let cache = cache(folder.path());
    cache.put(Key::of(1), b"one");
    let first = entries(folder.path()).remove(0);
    cache.put(Key::of(2), b"two");
    let second = entries(folder.path()).into_iter().find(|it| *it != first);
    fs::rename(first, second.unwrap()).unwrap();
    assert_eq!(cache.get(Key::of(2)), None);
}

#[test]
fn the_size_stays_within_the_limit_even_if_the_ledger_is_lost() {
    let folder = tempfile::tempdir().unwrap();
    let cache = cache(folder.path());
    for number in 0..200 {
        cache.put(Key::of(number), &vec![0; 100 * number]);
        assert!(cache.get(Key::of(number)).is_some());
        assert!(cache.usage().unwrap().bytes <= LIMIT);
        if number % 17 == 0 {
            fs::remove_file(folder.path().join("lazyvm.ledger")).unwrap();
        }
    }
    cache.put(Key::of("huge"), &[0; LIMIT as usize]);
    assert_eq!(cache.get(Key::of("huge")), None);
}

#[test]
fn what_was_used_last_stays() {
    let folder = tempfile::tempdir().unwrap();
    let cache = cache(folder.path());
    (0..35).for_each(|number| cache.put(Key::of(number), b""));
    entries(folder.path()).iter().for_each(|it| make_old(it));
    assert!(cache.get(Key::of(0)).is_some());
    (35..45).for_each(|number| cache.put(Key::of(number), b""));
    assert!(cache.usage().unwrap().entries < 30);
    assert!(cache.get(Key::of(0)).is_some());
}

#[test]
fn clearing_spares_other_files() {
    let folder = tempfile::tempdir().unwrap();
    let cache = cache(folder.path());
    fs::write(folder.path().join("diary.entry"), "mine").unwrap();
    fs::write(folder.path().join(format!("{}.partial", Key::of(0))), "x").unwrap();
    cache.put(Key::of(1), b"one");
    let (entries, bytes) = (1, 8192);
    assert_eq!(cache.clear().unwrap(), Usage { entries, bytes });
    let left = fs::read_dir(folder.path()).unwrap();
    let left: Vec<_> = left.map(|it| it.unwrap().file_name()).collect();
    assert_eq!(left, ["diary.entry"]);
}

#[test]
fn racing_writers_never_show_a_mixture() {
    let folder = tempfile::tempdir().unwrap();
    let cache = &cache(folder.path());
    std::thread::scope(|scope| {
        for writer in 1..=4u8 {
            scope.spawn(move || {
                for _ in 0..100 {
                    cache.put(Key::of(1), &vec![writer; 3000 * usize::from(writer)]);
                    if let Some(read) = cache.get(Key::of(1)) {
                        assert_eq!(read, vec![read[0]; 3000 * usize::from(read[0])]);
                    }
                }
            });
        }
    });
    assert!(cache.usage().unwrap().entries <= 1);
}
