-- | The strings of C, in any encoding.
module GHC.Foreign
  ( CString, CStringLen, peekCString, peekCStringLen, newCString, newCStringLen, withCString, withCStringLen
  , withCStringsLen, charIsRepresentable
  ) where

import Control.Exception (bracket)
import Data.Char (ord)
import Data.Word (Word8)
import Foreign.C.String (CString, CStringLen)
import Foreign.Marshal.Array
import Foreign.Marshal.Utils (withMany)
import Foreign.Storable (Storable (..))
import GHC.IO.Buffer
import GHC.IO.Encoding.Types
import Lazyvm.Bytes (Bytes, bytesLength)
import Lazyvm.Foreign.Pointer
import Lazyvm.IO.Types (Codec (..), IOErrorType (..), IOException (..), encodingName, textCodec)
import Lazyvm.Mutable (packString)
import System.IO.Error (catchIOError)

foreign import prim "io.encode" ioEncode :: Bytes -> Bytes -> IO (Int, Bytes)
foreign import prim "io.decode" ioDecode :: Bytes -> Bytes -> IO (Int, Bytes)

peekCString :: TextEncoding -> CString -> IO String
peekCString encoding p = stringLength p >>= \count -> peekCStringLen encoding (p, count)

peekCStringLen :: TextEncoding -> CStringLen -> IO String
peekCStringLen encoding (p, count) = peekArray count (castPtr p) >>= decodeAll encoding

newCString :: TextEncoding -> String -> IO CString
newCString encoding text = encodeAll encoding text >>= fmap castPtr . newArray0 0

newCStringLen :: TextEncoding -> String -> IO CStringLen
newCStringLen encoding text = encodeAll encoding text >>= \bytes -> (\p -> (castPtr p, length bytes)) <$> newArray bytes

withCString :: TextEncoding -> String -> (CString -> IO a) -> IO a
withCString encoding text use = encodeAll encoding text >>= \bytes -> withArray0 0 bytes (use . castPtr)

withCStringLen :: TextEncoding -> String -> (CStringLen -> IO a) -> IO a
withCStringLen encoding text use = encodeAll encoding text >>= \bytes -> withArrayLen bytes (\count p -> use (castPtr p, count))

withCStringsLen :: TextEncoding -> [String] -> (Int -> Ptr CString -> IO a) -> IO a
withCStringsLen encoding texts use = withMany (withCString encoding) texts (`withArrayLen` use)

charIsRepresentable :: TextEncoding -> Char -> IO Bool
charIsRepresentable encoding c = ((== [c]) <$> withCString encoding [c] (peekCString encoding)) `catchIOError` \_ -> return False

encodeAll :: TextEncoding -> String -> IO [Word8]
encodeAll encoding@TextEncoding { mkTextEncoder = encoder } text = case textCodec encoding of
  OnBuffers _ -> onBuffers encoder text
  LowByte -> return (map (fromIntegral . ord) text)
  _ -> inMachine ioEncode encoding "recoverEncode" "invalid character" text

decodeAll :: TextEncoding -> [Word8] -> IO String
decodeAll encoding@TextEncoding { mkTextDecoder = decoder } bytes = case textCodec encoding of
  OnBuffers _ -> onBuffers decoder bytes
  LowByte -> return (map (toEnum . fromIntegral) bytes)
  _ -> inMachine ioDecode encoding "recoverDecode" "invalid byte sequence" bytes

inMachine :: (Storable a, Storable b) => (Bytes -> Bytes -> IO (Int, Bytes)) -> TextEncoding -> String -> String -> [a] -> IO [b]
inMachine convert encoding caller cause input = do
  name <- packString (case textCodec encoding of { Named full -> full; _ -> encodingName encoding })
  (status, output) <- withArrayLen input (\count p -> cloneRange p (count * widthAt p)) >>= convert name
  if status < 0 then ioError (IOError Nothing InvalidArgument caller cause Nothing Nothing)
  else elementsAt (pointInto output 0) (bytesLength output)
  where elementsAt p size = peekArray (size `quot` widthAt p) p

widthAt :: Storable a => Ptr a -> Int
widthAt p = sizeOf (pointee p)
  where
    pointee :: Ptr a -> a
    pointee _ = undefined

-- | Each round starts with an empty buffer for the output, which has room for any element.
onBuffers :: (Storable a, Storable b) => IO (BufferCodec a b state) -> [a] -> IO [b]
onBuffers start elements = bracket start close $ \codec -> do
  input <- newBuffer (charSize * count) count ReadBuffer
  withBuffer input (`pokeArray` elements)
  output <- newBuffer (charSize * room) room WriteBuffer
  let from rest
        | isEmptyBuffer rest = return []
        | otherwise = do
            (_, left, made) <- encode codec rest output
            (next, done) <- if bufferElems left < bufferElems rest then return (left, made) else recover codec left made
            (++) <$> withBuffer done (peekArray (bufR done)) <*> from next
  from (bufferAdd count input)
  where
    count = length elements
    room = 16 + min 4096 (4 * count)
