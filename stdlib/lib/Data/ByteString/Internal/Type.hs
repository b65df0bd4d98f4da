{-# LANGUAGE BangPatterns, MagicHash, PatternSynonyms, ViewPatterns #-}
-- | A byte string as a pointer and a length, and the ways to make one by writing to memory.
module Data.ByteString.Internal.Type
  ( ByteString (BS, PS), StrictByteString
  , toForeignPtr, toForeignPtr0, fromForeignPtr, fromForeignPtr0, nullForeignPtr, mallocByteString
  , plusForeignPtr, unsafeWithForeignPtr
  , create, createUptoN, createUptoN', createAndTrim, createAndTrim'
  , unsafeCreate, unsafeCreateUptoN, unsafeCreateUptoN', unsafePackAddress, unsafePackLiteral
  , packBytes, packChars, packUptoLenBytes, packUptoLenChars, unsafePackLenBytes, unsafePackLenChars
  , unpackBytes, unpackChars, unpackAppendBytesLazy, unpackAppendBytesStrict, unpackAppendCharsLazy
  , unpackAppendCharsStrict
  , memcpy, memset, memchr, memcmp, c_strlen, c_free_finalizer
  , c_count, c_intersperse, c_maximum, c_minimum, c_reverse, c_sort
  , empty, findIndexOrLength, deferForeignPtrAvailability, mkDeferredByteString, unsafePackLenAddress, unsafePackLenLiteral
  , c2w, w2c, isSpaceWord8, isSpaceChar8, checkedAdd, accursedUnutterablePerformIO
  ) where

import Data.ByteString (empty)
import qualified Data.ByteString as B
import Data.Word (Word8)
import Foreign.C.String (CString)
import Foreign.C.Types
import Foreign.Marshal.Alloc (finalizerFree)
import Lazyvm.ByteString.Pointer
import Lazyvm.ByteString.Type
import Lazyvm.Bytes (bytesLength)
import Lazyvm.Foreign.Managed
import Lazyvm.Foreign.Pointer
import Lazyvm.Mutable (runST, unsafeIOToST, unsafePerformIO)
import Lazyvm.Packed (Slice (..), size)
import qualified Lazyvm.Packed.Char8 as Char8
import qualified Lazyvm.Packed.Word8 as Word8
import Lazyvm.Unboxed (Addr#)

pattern BS :: ForeignPtr Word8 -> Int -> ByteString
pattern BS managed count <- (toForeignPtr0 -> (managed, count)) where BS managed count = fromForeignPtr0 managed count

-- | A match always finds the offset 0.
pattern PS :: ForeignPtr Word8 -> Int -> Int -> ByteString
pattern PS managed offset count <- (toForeignPtr -> (managed, offset, count))
  where PS managed offset count = fromForeignPtr managed offset count

toForeignPtr0 :: ByteString -> (ForeignPtr Word8, Int)
toForeignPtr0 (ByteString slice@(Slice bytes from _)) = (plainForeignPtr bytes from, size slice)
{-# INLINE toForeignPtr0 #-}

toForeignPtr :: ByteString -> (ForeignPtr Word8, Int, Int)
toForeignPtr whole = case toForeignPtr0 whole of (managed, count) -> (managed, 0, count)
{-# INLINE toForeignPtr #-}

fromForeignPtr0 :: ForeignPtr Word8 -> Int -> ByteString
fromForeignPtr0 managed@(Managed (Pointer bytes at _) contents) !count = case contents of
  PlainPtr _ | at >= 0 && count >= 0 && count <= bytesLength bytes - at -> ByteString (Slice bytes at (at + count))
  _ -> fromAnyForeignPtr managed count
{-# INLINE fromForeignPtr0 #-}

fromAnyForeignPtr :: ForeignPtr Word8 -> Int -> ByteString
fromAnyForeignPtr managed@(Managed p@(Pointer bytes _ _) _) count =
  unsafePerformIO (mapM_ (tieToBlock bytes) (finalizersOf managed) >> shareRange p count)

fromForeignPtr :: ForeignPtr Word8 -> Int -> Int -> ByteString
fromForeignPtr managed offset count = fromForeignPtr0 (plusForeignPtr managed offset) count
{-# INLINE fromForeignPtr #-}

nullForeignPtr :: ForeignPtr Word8
nullForeignPtr = Managed nullPtr FinalPtr

mallocByteString :: Int -> IO (ForeignPtr a)
mallocByteString count = mallocPlainForeignPtrBytes count

-- Filling a new string

create :: Int -> (Ptr Word8 -> IO ()) -> IO ByteString
create count fill = createUptoN count (\p -> count <$ fill p)
{-# INLINE create #-}

createUptoN, createAndTrim :: Int -> (Ptr Word8 -> IO Int) -> IO ByteString
createUptoN limit fill = mallocByteString limit >>= \managed ->
  withForeignPtr managed fill >>= \count -> return $! fromForeignPtr0 managed count
{-# INLINE createUptoN #-}
createAndTrim limit fill = fst <$> createAndTrim' limit (\p -> (\count -> (0, count, ())) <$> fill p)

createUptoN' :: Int -> (Ptr Word8 -> IO (Int, a)) -> IO (ByteString, a)
createUptoN' limit fill = mallocByteString limit >>= \managed ->
  withForeignPtr managed fill >>= \(count, result) -> return (fromForeignPtr0 managed count, result)
{-# INLINE createUptoN' #-}

-- | The action yields the offset and the length of the part to keep.
createAndTrim' :: Int -> (Ptr Word8 -> IO (Int, Int, a)) -> IO (ByteString, a)
createAndTrim' limit fill = mallocByteString limit >>= \managed -> withForeignPtr managed $ \p -> do
  (offset, count, result) <- fill p
  made <- if count >= limit then shareRange p limit else packCStringLen (plusPtr p offset, count)
  return (made, result)

unsafeCreate :: Int -> (Ptr Word8 -> IO ()) -> ByteString
unsafeCreate count fill = unsafePerformIO (create count fill)
{-# INLINE unsafeCreate #-}

unsafeCreateUptoN :: Int -> (Ptr Word8 -> IO Int) -> ByteString
unsafeCreateUptoN limit fill = unsafePerformIO (createUptoN limit fill)
{-# INLINE unsafeCreateUptoN #-}

unsafeCreateUptoN' :: Int -> (Ptr Word8 -> IO (Int, a)) -> (ByteString, a)
unsafeCreateUptoN' limit fill = unsafePerformIO (createUptoN' limit fill)
{-# INLINE unsafeCreateUptoN' #-}

unsafePackAddress :: Addr# -> IO ByteString
unsafePackAddress address = let p = fromAddr address in stringLength p >>= shareRange p

unsafePackLiteral :: Addr# -> ByteString
unsafePackLiteral address = unsafePerformIO (unsafePackAddress address)

unsafePackLenAddress :: Int -> Addr# -> IO ByteString
unsafePackLenAddress count address = shareRange (fromAddr address) count

unsafePackLenLiteral :: Int -> Addr# -> ByteString
unsafePackLenLiteral count address = unsafePerformIO (unsafePackLenAddress count address)

-- | It stays a call, so no read of the block is moved before the writes that filled it.
deferForeignPtrAvailability :: ForeignPtr a -> IO (ForeignPtr a)
deferForeignPtrAvailability managed = return managed
{-# NOINLINE deferForeignPtrAvailability #-}

mkDeferredByteString :: ForeignPtr Word8 -> Int -> IO ByteString
mkDeferredByteString managed count = deferForeignPtrAvailability managed >>= \ready -> return $! fromForeignPtr0 ready count

-- Lists

packBytes :: [Word8] -> ByteString
packBytes values = ByteString (Word8.packSlice values)

packChars :: String -> ByteString
packChars text = ByteString (Char8.packSlice text)

packUptoLenBytes :: Int -> [Word8] -> (ByteString, [Word8])
packUptoLenBytes limit values = (unsafePackLenBytes limit values, drop limit values)

packUptoLenChars :: Int -> String -> (ByteString, String)
packUptoLenChars limit text = (unsafePackLenChars limit text, drop limit text)

unsafePackLenBytes :: Int -> [Word8] -> ByteString
unsafePackLenBytes count values = packBytes (take count values)

unsafePackLenChars :: Int -> String -> ByteString
unsafePackLenChars count text = packChars (take count text)

unpackBytes :: ByteString -> [Word8]
unpackBytes (ByteString slice) = Word8.unpackSlice slice

unpackChars :: ByteString -> String
unpackChars (ByteString slice) = Char8.unpackSlice slice

unpackAppendBytesLazy, unpackAppendBytesStrict :: ByteString -> [Word8] -> [Word8]
unpackAppendBytesLazy whole rest = unpackBytes whole ++ rest
unpackAppendBytesStrict (ByteString slice) rest = Word8.foldBack' (flip (:)) rest slice

unpackAppendCharsLazy, unpackAppendCharsStrict :: ByteString -> String -> String
unpackAppendCharsLazy whole rest = unpackChars whole ++ rest
unpackAppendCharsStrict (ByteString slice) rest = Char8.foldBack' (flip (:)) rest slice

-- The functions of C

memcpy :: Ptr Word8 -> Ptr Word8 -> Int -> IO ()
memcpy target source count = copyRange target source count

memset :: Ptr Word8 -> Word8 -> CSize -> IO (Ptr Word8)
memset target byte count = target <$ fillRange target (fromIntegral byte) (fromIntegral count)

memchr :: Ptr Word8 -> Word8 -> CSize -> IO (Ptr Word8)
memchr p byte count = findInRange p (fromIntegral byte) (fromIntegral count)

memcmp :: Ptr Word8 -> Ptr Word8 -> Int -> IO CInt
memcmp p q count = fromIntegral <$> compareRange p q count

c_strlen :: CString -> IO CSize
c_strlen p = fromIntegral <$> stringLength p

c_free_finalizer :: FinalizerPtr Word8
c_free_finalizer = finalizerFree

reading :: (ByteString -> a) -> Ptr Word8 -> CSize -> IO a
reading f p count = shareRange p (fromIntegral count) >>= \whole -> return $! f whole

storeAt :: Ptr Word8 -> ByteString -> IO ()
storeAt target whole = unsafeUseAsCStringLen whole (uncurry (copyRange target))

c_count :: Ptr Word8 -> CSize -> Word8 -> IO CSize
c_count p count byte = reading (fromIntegral . B.count byte) p count

c_maximum, c_minimum :: Ptr Word8 -> CSize -> IO Word8
c_maximum = reading B.maximum
c_minimum = reading B.minimum

c_intersperse :: Ptr Word8 -> Ptr Word8 -> CSize -> Word8 -> IO ()
c_intersperse target source count byte = reading (B.intersperse byte) source count >>= storeAt target

c_reverse :: Ptr Word8 -> Ptr Word8 -> CSize -> IO ()
c_reverse target source count = reading B.reverse source count >>= storeAt target

c_sort :: Ptr Word8 -> CSize -> IO ()
c_sort p count = reading B.sort p count >>= storeAt p

-- Others

findIndexOrLength :: (Word8 -> Bool) -> ByteString -> Int
findIndexOrLength test whole = B.length (B.takeWhile (not . test) whole)
{-# INLINE findIndexOrLength #-}

c2w :: Char -> Word8
c2w c = Word8.fromByte (Char8.toByte c)

w2c :: Word8 -> Char
w2c byte = Char8.fromByte (Word8.toByte byte)

isSpaceWord8 :: Word8 -> Bool
isSpaceWord8 byte = Char8.isBlank (w2c byte)

isSpaceChar8 :: Char -> Bool
isSpaceChar8 c = Char8.isBlank c

-- | Adds two lengths, for the function of this name.
checkedAdd :: String -> Int -> Int -> Int
checkedAdd caller x y = if x + y >= 0 then x + y else errorWithoutStackTrace ("Data.ByteString." ++ caller ++ ": size overflow")

-- | For an action that only reads. Unlike 'unsafePerformIO', it is inlined.
accursedUnutterablePerformIO :: IO a -> a
accursedUnutterablePerformIO action = runST (unsafeIOToST action)
{-# INLINE accursedUnutterablePerformIO #-}
