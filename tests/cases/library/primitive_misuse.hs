{-# LANGUAGE MagicHash, UnboxedTuples #-}
-- Bad accesses through primitive operations, byte strings, handles and C. GHC checks none of them.
import Control.Exception
import Data.ByteString.Internal
import Foreign
import Foreign.C
import GHC.Exts
import GHC.IO (IO (..))
import System.IO

foreign import ccall strcpy :: CString -> CString -> IO CString
foreign import ccall "wrapper" wrap :: IO () -> IO (FunPtr (IO ()))
foreign import ccall "dynamic" call :: FunPtr (IO ()) -> IO ()

refused :: IO a -> IO ()
refused action = try action >>= putStrLn . either (\(SomeException e) -> show e) (const "allowed")

main :: IO ()
main = do
  refused (IO (\s -> case newByteArray# 8# s of (# s1, a #) -> (# writeIntArray# a 1# 0# s1, () #)))
  refused (IO (\s -> case newArray# 2# 'x' s of (# s1, a #) -> readArray# a (-1#) s1))
  refused (IO (\s -> (# writeCharOffAddr# "abc"# 0# 'x'# s, () #)))
  refused (evaluate (I# (indexIntOffAddr# nullAddr# 0#)))
  refused (create 2 (\p -> pokeElemOff p 2 0))
  refused (createUptoN 2 (\_ -> return 3))
  refused (mallocBytes 2 >>= \p -> hPutBuf stdout p 3)
  refused (mallocBytes 2 >>= withCString "long" . strcpy)
  refused (wrap (return ()) >>= \f -> freeHaskellFunPtr f >> call f)
