-- | The platform, and the compiler whose language this one follows.
module System.Info (os, arch, compilerName, compilerVersion, fullCompilerVersion) where

import Data.Version

os, arch, compilerName :: String
os = "linux"
arch = "x86_64"
compilerName = "lazyvm"

compilerVersion, fullCompilerVersion :: Version
compilerVersion = makeVersion [9, 6]
fullCompilerVersion = makeVersion [9, 6, 6]
