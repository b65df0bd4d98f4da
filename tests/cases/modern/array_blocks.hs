-- The bytes of unboxed arrays, a function of C that a coercion lets ST call, and an address in a generic value.
{-# LANGUAGE MagicHash, UnboxedTuples, UnliftedFFITypes #-}
import Data.Array.Base
import Data.Array.ST
import Data.Word
import GHC.Exts
import GHC.Generics
import GHC.ST

foreign import ccall unsafe "memcpy" memcpy :: MutableByteArray# RealWorld -> MutableByteArray# RealWorld -> Int# -> IO (Ptr a)

copy :: MutableByteArray# s -> MutableByteArray# s -> Int# -> State# s -> (# State# s, Ptr a #)
copy = unsafeCoerce# memcpy

copyArray :: STUArray s i e -> STUArray s i e -> ST s ()
copyArray (STUArray _ _ _ source) (STUArray _ _ _ target) =
  ST (\s -> case copy target source (sizeofMutableByteArray# source) s of (# s', _ #) -> (# s', () #))

data Address = Address Addr# deriving Generic

main :: IO ()
main = do
  let copied = runSTUArray $ do
        source <- newListArray (1, 3) [1, 2, 258 :: Word16]
        target <- newArray (1 :: Int, 3) 0
        target <$ copyArray source target
      same x = unsafeCoerce# (unsafeCoerce# x)
  case copied of UArray _ _ count bytes -> print (count, UArray 0 5 6 bytes :: UArray Int Word8)
  print (same 'a' :: Char, (unsafeCoerce# succ' :: Int -> Int) 1)
  case from (Address "a"#) of M1 (M1 (M1 (UAddr address))) -> print (C# (indexCharOffAddr# address 0#))
  where succ' = succ :: Int -> Int
