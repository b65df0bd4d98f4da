{-# LANGUAGE CPP #-}
-- | Taking Windows file paths apart, and putting them together.
module System.FilePath.Windows
#include "../../Lazyvm/FilePath/Exports.inc"

import Lazyvm.FilePath.Windows
#include "../../Lazyvm/FilePath/Paths.inc"
