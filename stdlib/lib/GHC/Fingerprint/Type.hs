-- | Hashes of 128 bits.
module GHC.Fingerprint.Type (Fingerprint (..)) where

import Data.Word (Word64, byteSwap64)
import Foreign.Storable
import Numeric (showHex)

data Fingerprint = Fingerprint !Word64 !Word64 deriving (Eq, Ord)

instance Show Fingerprint where
  show (Fingerprint high low) = digits high ++ digits low
    where digits w = let shown = showHex w "" in replicate (16 - length shown) '0' ++ shown

-- | The highest byte comes first.
instance Storable Fingerprint where
  sizeOf _ = 16
  alignment _ = 8
  peek p = Fingerprint <$> half 0 <*> half 8 where half at = byteSwap64 <$> peekByteOff p at
  poke p (Fingerprint high low) = pokeByteOff p 0 (byteSwap64 high) >> pokeByteOff p 8 (byteSwap64 low)
