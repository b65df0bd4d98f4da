-- | Files and directories with new names, which only their owner can use.
module System.Posix.Temp (mkstemp, mkstemps, mkdtemp) where

import Data.Bits (shiftR, xor)
import Data.IORef (readIORef)
import Data.Word (Word64)
import GHC.Clock (getMonotonicTimeNSec)
import Lazyvm.IO.Handle (defaultEncoding, errnoError, openNew)
import System.IO (Handle)
import System.IO.Error (catchIOError, isAlreadyExistsError)
import System.Posix.Directory (createDirectory)

mkstemp :: String -> IO (FilePath, Handle)
mkstemp prefix = mkstemps prefix ""

mkstemps :: String -> String -> IO (FilePath, Handle)
mkstemps prefix suffix = withNewName prefix suffix $ \path -> do
  encoding <- readIORef defaultEncoding
  openNew (Just encoding) path 0o600 >>= either (ioError . errnoError "mkstemp" (Just path)) (return . (,) path)

mkdtemp :: String -> IO FilePath
mkdtemp prefix = withNewName prefix "" (\path -> path <$ createDirectory path 0o700)

-- | Tries names until one is not taken.
withNewName :: String -> String -> (FilePath -> IO a) -> IO a
withNewName prefix suffix make = do
  now <- getMonotonicTimeNSec
  make (prefix ++ letters now ++ suffix) `catchIOError` \e -> if isAlreadyExistsError e then withNewName prefix suffix make else ioError e

letters :: Word64 -> String
letters = take 6 . map letter . iterate (`div` 62) . stir . stir
  where
    stir n = (n `xor` n `shiftR` 29) * 0x9E3779B97F4A7C15
    letter n = (['a' .. 'z'] ++ ['A' .. 'Z'] ++ ['0' .. '9']) !! fromIntegral (n `mod` 62)
