-- | Descriptors as devices.
module GHC.IO.FD (FD (..), stdin, stdout, stderr, openFile, mkFD, readRawBufferPtr, writeRawBufferPtr) where

import Data.Word (Word8)
import Foreign.C.Types (CInt, CSize)
import Foreign.Ptr (Ptr, plusPtr)
import GHC.IO.Device
import Lazyvm.IO.Descriptor
import Prelude hiding (read)
import System.IO hiding (openFile, stderr, stdin, stdout)
import System.Posix.Types (CDev, CIno, Fd (..))

data FD = FD { fdFD :: !CInt, fdIsNonBlocking :: !Int }

instance Show FD where
  show = show . fdFD

stdin, stdout, stderr :: FD
stdin = FD 0 0
stdout = FD 1 0
stderr = FD 2 0

using :: FD -> (Handle -> IO a) -> IO a
using fd action = handleAt "GHC.IO.FD" (Fd (fdFD fd)) >>= action

instance IODevice FD where
  ready fd toWrite patience = if toWrite then return True else using fd (`hWaitForInput` patience)
  close fd = using fd hClose
  devType fd = (\seekable -> if seekable then RegularFile else Stream) <$> isSeekable fd
  isTerminal fd = using fd hIsTerminalDevice
  isSeekable fd = using fd hIsSeekable
  getEcho fd = using fd hGetEcho
  setEcho fd echo = using fd (`hSetEcho` echo)
  seek fd mode offset = using fd (\h -> hSeek h mode offset >> hTell h)
  tell fd = using fd hTell
  getSize fd = using fd hFileSize
  setSize fd size = using fd (`hSetFileSize` size)

instance RawIO FD where
  read fd p _ count = using fd (\h -> hGetBufSome h p count)
  readNonBlocking fd p _ count = using fd (\h -> Just <$> hGetBufNonBlocking h p count)
  write fd p offset count = () <$ writeNonBlocking fd p offset count
  writeNonBlocking fd p _ count = writeAll "GHC.IO.FD" (Fd (fdFD fd)) p count

openFile :: FilePath -> IOMode -> Bool -> IO (FD, IODeviceType)
openFile path mode nonBlocking = openBinaryFile path mode >>= descriptorOf >>= \(Fd fd) -> mkFD fd mode Nothing False nonBlocking

mkFD :: CInt -> IOMode -> Maybe (IODeviceType, CDev, CIno) -> Bool -> Bool -> IO (FD, IODeviceType)
mkFD number _ _ _ nonBlocking = let fd = FD number (fromEnum nonBlocking) in (,) fd <$> devType fd

readRawBufferPtr :: String -> FD -> Ptr Word8 -> Int -> CSize -> IO Int
readRawBufferPtr caller fd p offset count = readSome caller (Fd (fdFD fd)) (plusPtr p offset) (fromIntegral count)

writeRawBufferPtr :: String -> FD -> Ptr Word8 -> Int -> CSize -> IO CInt
writeRawBufferPtr caller fd p offset count = fromIntegral <$> writeAll caller (Fd (fdFD fd)) (plusPtr p offset) (fromIntegral count)
