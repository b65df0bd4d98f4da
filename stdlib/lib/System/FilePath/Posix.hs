{-# LANGUAGE CPP #-}
-- | Taking POSIX file paths apart, and putting them together.
module System.FilePath.Posix
#include "../../Lazyvm/FilePath/Exports.inc"

import Lazyvm.FilePath.Posix
#include "../../Lazyvm/FilePath/Paths.inc"
