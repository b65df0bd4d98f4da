{-# LANGUAGE RankNTypes #-}
-- | Text builders that write to an array.
module Data.Text.Internal.Builder (module Data.Text.Lazy.Builder, append', ensureFree, writeN) where

import Data.Text.Lazy.Builder
import Lazyvm.Base (ST)
import Lazyvm.Packed.Builder (bounded)
import Lazyvm.Text.Array
import Lazyvm.Text.Builder (Builder (..))

append' :: Builder -> Builder -> Builder
append' = (<>)

ensureFree :: Int -> Builder
ensureFree count = Builder (bounded count (\_ at -> return at))

-- | The action writes exactly so many bytes at the offset.
writeN :: Int -> (forall s. MArray s -> Int -> ST s ()) -> Builder
writeN count write = Builder (bounded count (\bytes at -> at + count <$ write (toMutable bytes) at))
{-# INLINE writeN #-}
