//! The macros and headers that GHC and Cabal supply. We claim the versions whose behaviour we follow.

pub const GHC_VERSION: &str = "9.6.6";

/// The packages that lazyvm's own library stands for, with their versions.
pub const BUILT_IN_PACKAGES: &[(&str, &str)] = &[
    ("array", "0.5.6.0"),
    ("base", "4.18.2.1"),
    ("bytestring", "0.11.5.3"),
    ("containers", "0.6.7"),
    ("deepseq", "1.4.8.1"),
    ("directory", "1.3.8.5"),
    ("exceptions", "0.10.7"),
    ("filepath", "1.4.300.1"),
    ("ghc-bignum", "1.3"),
    ("ghc-boot-th", "9.6.6"),
    ("ghc-heap", "9.6.6"),
    ("ghc-prim", "0.10.0"),
    ("haskeline", "0.8.2.1"),
    ("integer-gmp", "1.1"),
    ("mtl", "2.3.1"),
    ("pretty", "1.1.3.6"),
    ("process", "1.6.19.0"),
    ("stm", "2.5.1.0"),
    ("template-haskell", "2.20.0.0"),
    ("text", "2.0.2"),
    ("time", "1.12.2"),
    ("transformers", "0.6.1.0"),
    ("unix", "2.8.4.0"),
];

const COMPILER: &[&str] = &[
    "__LAZYVM__ 1",
    "__GLASGOW_HASKELL__ 906",
    "__GLASGOW_HASKELL_FULL_VERSION__ \"9.6.6\"",
    "__GLASGOW_HASKELL_PATCHLEVEL1__ 6",
    "MIN_VERSION_GLASGOW_HASKELL(a,b,c,d) ((a)*1000000+(b)*10000+(c)*100+(d) <= 9060600)",
    "linux_HOST_OS 1",
    "linux_BUILD_OS 1",
    "x86_64_HOST_ARCH 1",
    "x86_64_BUILD_ARCH 1",
];

/// Each as what follows a `#define`. With no `packages`, the built-in ones are meant.
pub(super) fn definitions(packages: &[(String, String)]) -> impl Iterator<Item = String> {
    let given = packages.iter().map(|it| (it.0.as_str(), it.1.as_str()));
    let built_in = BUILT_IN_PACKAGES.iter().filter(|_| packages.is_empty());
    let versions = given.chain(built_in.copied()).flat_map(|(name, version)| {
        let (name, mut parts) = (name.replace('-', "_"), version.split('.'));
        let [a, b, c] = [(); 3].map(|()| parts.next().unwrap_or("0"));
        [
            format!("VERSION_{name} \"{version}\""),
            format!(
                "MIN_VERSION_{name}(a,b,c) \
                 ((a) < {a} || (a) == {a} && ((b) < {b} || (b) == {b} && (c) <= {c}))"
            ),
        ]
    });
    COMPILER.iter().map(|&it| it.to_owned()).chain(versions)
}

/// C's types, by the Haskell types that hold them, with their sizes in bytes.
const C_TYPES: &[(&str, usize, &str)] = &[
    ("Int8", 1, "INT8 INT8_T CHAR SIGNED_CHAR"),
    ("Word8", 1, "WORD8 UINT8_T UNSIGNED_CHAR BOOL CC_T"),
    ("Int16", 2, "INT16 INT16_T SHORT"),
    ("Word16", 2, "WORD16 UINT16_T UNSIGNED_SHORT"),
    (
        "Int32",
        4,
        "INT32 INT32_T INT WCHAR_T SIG_ATOMIC_T PID_T CLOCKID_T KEY_T",
    ),
    (
        "Word32",
        4,
        "WORD32 UINT32_T UNSIGNED_INT HSCHAR USECONDS_T MODE_T GID_T UID_T ID_T SPEED_T TCFLAG_T SOCKLEN_T",
    ),
    (
        "Int64",
        8,
        "INT64 INT64_T LONG LONG_LONG HSINT PTRDIFF_T CLOCK_T TIME_T SUSECONDS_T INTPTR_T INTMAX_T OFF_T \
         SSIZE_T BLKSIZE_T BLKCNT_T",
    ),
    (
        "Word64",
        8,
        "WORD64 UINT64_T UNSIGNED_LONG UNSIGNED_LONG_LONG HSWORD SIZE_T UINTPTR_T UINTMAX_T DEV_T INO_T \
         NLINK_T RLIM_T FSBLKCNT_T FSFILCNT_T NFDS_T VOID_P HSPTR HSFUNPTR HSSTABLEPTR",
    ),
    ("Float", 4, "FLOAT HSFLOAT"),
    ("Double", 8, "DOUBLE HSDOUBLE"),
];

/// Stands in for a header that comes with GHC.
pub(super) fn header(name: &str) -> Option<String> {
    let types = C_TYPES.iter().flat_map(|&(haskell, bytes, names)| {
        names.split(' ').map(move |name| (name, haskell, bytes))
    });
    match name {
        "MachDeps.h" | "ghcconfig.h" | "ghcautoconf.h" | "ghcplatform.h" => {
            let sizes = types.map(|(name, _, bytes)| {
                format!("#define SIZEOF_{name} {bytes}\n#define ALIGNMENT_{name} {bytes}\n")
            });
            let words = "#define WORD_SIZE_IN_BITS 64\n#define WORD_SIZE_IN_BITS_FLOAT 64.0\n\
                         #define TAG_BITS 3\n#define TAG_MASK 7\n";
            Some(String::from_iter(sizes) + words)
        }
        "HsBaseConfig.h" => Some(
            types
                .map(|(name, haskell, _)| format!("#define HTYPE_{name} {haskell}\n"))
                .collect(),
        ),
        "ghcversion.h" | "cabal_macros.h" => Some(String::new()),
        _ => None,
    }
}
