-- | The classes of what a handle reads and writes. Here only a descriptor can be behind a handle.
module GHC.IO.Device (RawIO (..), IODevice (..), IODeviceType (..), SeekMode (..)) where

import Data.Word (Word64, Word8)
import Foreign.Ptr (Ptr)
import GHC.IO.Exception (unsupportedOperation)
import Prelude hiding (read)
import System.IO (SeekMode (..))

data IODeviceType = Directory | Stream | RegularFile | RawDevice deriving Eq

class RawIO a where
  read :: a -> Ptr Word8 -> Word64 -> Int -> IO Int
  readNonBlocking :: a -> Ptr Word8 -> Word64 -> Int -> IO (Maybe Int)
  write :: a -> Ptr Word8 -> Word64 -> Int -> IO ()
  writeNonBlocking :: a -> Ptr Word8 -> Word64 -> Int -> IO Int

class IODevice a where
  ready :: a -> Bool -> Int -> IO Bool
  close :: a -> IO ()
  devType :: a -> IO IODeviceType
  isTerminal, isSeekable, getEcho :: a -> IO Bool
  seek :: a -> SeekMode -> Integer -> IO Integer
  tell, getSize :: a -> IO Integer
  setSize :: a -> Integer -> IO ()
  setEcho, setRaw :: a -> Bool -> IO ()
  dup :: a -> IO a
  dup2 :: a -> a -> IO a

  isTerminal _ = return False
  isSeekable _ = return False
  getEcho _ = unsupported
  seek _ _ _ = unsupported
  tell _ = unsupported
  getSize _ = unsupported
  setSize _ _ = unsupported
  setEcho _ _ = unsupported
  setRaw _ _ = unsupported
  dup _ = unsupported
  dup2 _ _ = unsupported

unsupported :: IO a
unsupported = ioError unsupportedOperation
