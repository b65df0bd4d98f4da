-- | The strings of C. A @CString@ is UTF-8 that keeps stray bytes, a name with @CA@ takes a byte for
-- each character, and one with @CW@ 32 bits.
module Foreign.C.String
  ( CString, CStringLen, peekCString, peekCStringLen, newCString, newCStringLen, withCString, withCStringLen
  , charIsRepresentable, castCharToCChar, castCCharToChar, castCharToCUChar, castCUCharToChar
  , castCharToCSChar, castCSCharToChar
  , peekCAString, peekCAStringLen, newCAString, newCAStringLen, withCAString, withCAStringLen
  , CWString, CWStringLen, peekCWString, peekCWStringLen, newCWString, newCWStringLen, withCWString, withCWStringLen
  ) where

import Data.Char (chr, ord)
import Foreign.C.Types
import Foreign.Marshal.Array
import Lazyvm.Base (bytesLength, unpackString)
import Lazyvm.Foreign.Allocate (scoped)
import Lazyvm.Foreign.Pointer
import Lazyvm.Mutable (packString)

type CString = Ptr CChar
type CStringLen = (Ptr CChar, Int)
type CWString = Ptr CWchar
type CWStringLen = (Ptr CWchar, Int)

-- UTF-8

peekCString :: CString -> IO String
peekCString p = stringLength p >>= \count -> peekCStringLen (p, count)

peekCStringLen :: CStringLen -> IO String
peekCStringLen (p, count) = unpackString <$> cloneRange p (max 0 count)

encoded :: Lifetime -> String -> IO CStringLen
encoded lifetime text = packString text >>= \bytes -> blockOf lifetime bytes >>= \p -> return (p, bytesLength bytes)

newCString :: String -> IO CString
newCString text = fst <$> newCStringLen (text ++ "\0")

newCStringLen :: String -> IO CStringLen
newCStringLen text = encoded Allocated text

withCString :: String -> (CString -> IO a) -> IO a
withCString text use = withCStringLen (text ++ "\0") (use . fst)

withCStringLen :: String -> (CStringLen -> IO a) -> IO a
withCStringLen text use = encoded Scoped text >>= \(start, count) -> scoped (\p -> use (p, count)) start

charIsRepresentable :: Char -> IO Bool
charIsRepresentable c = return (c < '\xD800' || c > '\xDFFF')

-- Single bytes

fromChar :: Num a => Char -> a
fromChar c = fromIntegral (ord c)

castCharToCChar :: Char -> CChar
castCharToCChar = fromChar

castCharToCUChar :: Char -> CUChar
castCharToCUChar = fromChar

castCharToCSChar :: Char -> CSChar
castCharToCSChar = fromChar

castCUCharToChar :: CUChar -> Char
castCUCharToChar byte = chr (fromIntegral byte)

castCCharToChar :: CChar -> Char
castCCharToChar byte = castCUCharToChar (fromIntegral byte)

castCSCharToChar :: CSChar -> Char
castCSCharToChar byte = castCUCharToChar (fromIntegral byte)

peekCAString :: CString -> IO String
peekCAString p = map castCCharToChar <$> peekArray0 0 p

peekCAStringLen :: CStringLen -> IO String
peekCAStringLen (p, count) = map castCCharToChar <$> peekArray count p

newCAString :: String -> IO CString
newCAString text = newArray0 0 (map fromChar text)

newCAStringLen :: String -> IO CStringLen
newCAStringLen text = (\p -> (p, length text)) <$> newArray (map fromChar text)

withCAString :: String -> (CString -> IO a) -> IO a
withCAString text = withArray0 0 (map fromChar text)

withCAStringLen :: String -> (CStringLen -> IO a) -> IO a
withCAStringLen text use = withArrayLen (map fromChar text) (\count p -> use (p, count))

-- Wide characters

peekCWString :: CWString -> IO String
peekCWString p = map (chr . fromIntegral) <$> peekArray0 0 p

peekCWStringLen :: CWStringLen -> IO String
peekCWStringLen (p, count) = map (chr . fromIntegral) <$> peekArray count p

newCWString :: String -> IO CWString
newCWString text = newArray0 0 (map fromChar text)

newCWStringLen :: String -> IO CWStringLen
newCWStringLen text = (\p -> (p, length text)) <$> newArray (map fromChar text)

withCWString :: String -> (CWString -> IO a) -> IO a
withCWString text = withArray0 0 (map fromChar text)

withCWStringLen :: String -> (CWStringLen -> IO a) -> IO a
withCWStringLen text use = withArrayLen (map fromChar text) (\count p -> use (p, count))
