-- | A few calls of POSIX, as C has them: a failure yields -1 and sets @errno@.
module System.Posix.Internals
  ( FD, CFilePath, withFilePath, newFilePath, peekFilePath, peekFilePathLen
  , c_open, c_safe_open, c_close, c_read, c_safe_read, c_write, c_safe_write, c_isatty, c_getpid
  , o_RDONLY, o_WRONLY, o_RDWR, o_CREAT, o_EXCL, o_NOCTTY, o_TRUNC, o_APPEND, o_NONBLOCK, o_BINARY
  , CStat, sizeof_stat, c_stat, lstat, st_dev, st_ino, st_mode, st_size, st_mtime
  , s_isreg, s_isdir, s_ischr, s_isblk, s_isfifo, s_issock
  ) where

import Data.Bits ((.&.))
import Data.Word (Word8)
import Foreign.C.String
import Foreign.C.Types
import Foreign.Storable (peekElemOff, pokeElemOff)
import Lazyvm.Base (conTag)
import Lazyvm.Foreign.Errno (reportingErrno)
import Lazyvm.Foreign.Pointer (Ptr, castPtr)
import Lazyvm.IO.Descriptor
import Lazyvm.System.Files
import Lazyvm.System.Processes
import System.IO (hIsTerminalDevice)
import System.Posix.Files
import System.Posix.Types

type FD = CInt
type CFilePath = CString

withFilePath :: FilePath -> (CString -> IO a) -> IO a
withFilePath = withCString

newFilePath :: FilePath -> IO CString
newFilePath = newCString

peekFilePath :: CString -> IO FilePath
peekFilePath = peekCString

peekFilePathLen :: CStringLen -> IO FilePath
peekFilePathLen = peekCStringLen

o_RDONLY, o_WRONLY, o_RDWR, o_CREAT, o_EXCL, o_NOCTTY, o_TRUNC, o_APPEND, o_NONBLOCK, o_BINARY :: CInt
o_RDONLY = 0
o_WRONLY = 0o1
o_RDWR = 0o2
o_CREAT = 0o100
o_EXCL = 0o200
o_NOCTTY = 0o400
o_TRUNC = 0o1000
o_APPEND = 0o2000
o_NONBLOCK = 0o4000
o_BINARY = 0

-- | Any flag but those above fails with @EINVAL@.
c_open, c_safe_open :: CFilePath -> CInt -> CMode -> IO CInt
c_open name flags permissions = reportingErrno (-1) $ peekFilePath name >>= \path ->
  if flags .&. 0o7703 /= flags then fromIntegral <$> orFail "open" path (-22) else
    fromIntegral <$> openDescriptor "open" path Opening
      { reading = not (has o_WRONLY), writing = has o_WRONLY || has o_RDWR, appending = has o_APPEND, truncating = has o_TRUNC
      , mustBeNew = has o_EXCL, creating = if has o_CREAT then Just (fromIntegral permissions) else Nothing }
  where has flag = flags .&. flag /= 0
c_safe_open = c_open

c_close, c_isatty :: CInt -> IO CInt
c_close fd = reportingErrno (-1) (0 <$ closeDescriptor "close" (Fd fd))
c_isatty fd = reportingErrno 0 (handleAt "isatty" (Fd fd) >>= fmap (fromIntegral . fromEnum) . hIsTerminalDevice)

c_read, c_safe_read, c_write, c_safe_write :: CInt -> Ptr Word8 -> CSize -> IO CSsize
c_read fd p count = reportingErrno (-1) (fromIntegral <$> readSome "read" (Fd fd) p (fromIntegral count))
c_safe_read = c_read
c_write fd p count = reportingErrno (-1) (fromIntegral <$> writeAll "write" (Fd fd) p (fromIntegral count))
c_safe_write = c_write

c_getpid :: IO CPid
c_getpid = identity "getpid" OwnProcess

-- | A number of 64 bits for each 'Field'.
data CStat

sizeof_stat :: Int
sizeof_stat = 8 * length [minBound :: Field ..]

c_stat, lstat :: CFilePath -> Ptr CStat -> IO CInt
c_stat = describe (status "stat")
lstat = describe (linkStatus "lstat")

describe :: (FilePath -> IO Status) -> CFilePath -> Ptr CStat -> IO CInt
describe request name p = reportingErrno (-1) $ peekFilePath name >>= request >>= \found ->
  0 <$ mapM_ (\which -> pokeElemOff (castPtr p) (conTag which) (field which found :: Int)) [minBound ..]

described :: Num n => Field -> Ptr CStat -> IO n
described which p = fromIntegral <$> (peekElemOff (castPtr p) (conTag which) :: IO Int)

st_dev :: Ptr CStat -> IO CDev
st_dev = described Device

st_ino :: Ptr CStat -> IO CIno
st_ino = described Inode

st_mode :: Ptr CStat -> IO CMode
st_mode = described Mode

st_size :: Ptr CStat -> IO COff
st_size = described Length

st_mtime :: Ptr CStat -> IO CTime
st_mtime = described Modified

s_isreg, s_isdir, s_ischr, s_isblk, s_isfifo, s_issock :: CMode -> Bool
s_isreg = isOfType regularFileMode
s_isdir = isOfType directoryMode
s_ischr = isOfType characterSpecialMode
s_isblk = isOfType blockSpecialMode
s_isfifo = isOfType namedPipeMode
s_issock = isOfType socketMode

isOfType :: CMode -> CMode -> Bool
isOfType wanted mode = mode .&. fileTypeModes == wanted
