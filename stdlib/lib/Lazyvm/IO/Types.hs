{-# LANGUAGE NoImplicitPrelude #-}
-- | Handles, and the exceptions that name them.
module Lazyvm.IO.Types where

import Lazyvm.Base
import Lazyvm.Enum
import Lazyvm.Ix
import Lazyvm.Mutable
import Lazyvm.Read
import Lazyvm.Show

type FilePath = String

data Handle = Handle
  { handleFile :: !Int
    -- ^ The machine's number for the file, which is never used again.
  , handlePath :: FilePath
  , handleMode :: !IOMode
  , handleState :: !(IORef HandleState)
    -- ^ The collector closes the file once this is unreachable. Each use of the file keeps it
    -- until the primitive has returned, since the exception for a failure would hold the handle.
  }

instance Eq Handle where
  x == y = handleFile x == handleFile y

instance Show Handle where
  show handle = "{handle: " ++ handlePath handle ++ "}"

data HandleState = HandleState
  { statePhase :: !Phase
  , stateBuffering :: !BufferMode
    -- | Nothing in binary mode.
  , stateEncoding :: !(Maybe TextEncoding)
  , stateNewlines :: !NewlineMode
  }

-- | A handle is semi-closed while a lazy string reads from it.
data Phase = Open | SemiClosed | Closed

data IOMode = ReadMode | WriteMode | AppendMode | ReadWriteMode
  deriving (Eq, Ord, Enum, Ix, Read, Show)

data BufferMode = NoBuffering | LineBuffering | BlockBuffering (Maybe Int)
  deriving (Eq, Ord, Read, Show)

data Newline = LF | CRLF
  deriving (Eq, Ord, Read, Show)

data NewlineMode = NewlineMode { inputNL :: Newline, outputNL :: Newline }
  deriving (Eq, Ord, Read, Show)

data TextEncoding = TextEncoding { encodingName :: String, textCodec :: Codec }

instance Show TextEncoding where
  show encoding = encodingName encoding

-- | Where Latin-1 refuses a character, 'LowByte' writes a part of it. The machine converts the
-- encodings that are 'Named' one character at a time.
data Codec = Utf8 | Latin1 | LowByte | Named String | OnBuffers Converters

-- | The functions with which a program defines an encoding. No handle can have such a one.
data Converters

type IOError = IOException

data IOException = IOError
  { ioe_handle :: Maybe Handle
  , ioe_type :: IOErrorType
  , ioe_location :: String
  , ioe_description :: String
  , ioe_errno :: Maybe Int
  , ioe_filename :: Maybe FilePath
  } deriving Eq

instance Show IOException where
  show (IOError handle kind location description _ path) =
    maybe [] (++ ": ") (path <|> fmap handlePath handle)
      ++ unlessEmpty location (location ++ ": ")
      ++ show kind
      ++ unlessEmpty description (" (" ++ description ++ ")")
    where
      unlessEmpty [] _ = []
      unlessEmpty _ text = text

userError :: String -> IOError
userError message = IOError Nothing UserError [] message Nothing Nothing

data IOErrorType
  = AlreadyExists | NoSuchThing | ResourceBusy | ResourceExhausted | EOF | IllegalOperation
  | PermissionDenied | UserError | UnsatisfiedConstraints | SystemError | ProtocolError | OtherError
  | InvalidArgument | InappropriateType | HardwareFault | UnsupportedOperation | TimeExpired
  | ResourceVanished | Interrupted
  deriving Eq

instance Show IOErrorType where
  show kind = case kind of
    AlreadyExists -> "already exists"
    NoSuchThing -> "does not exist"
    ResourceBusy -> "resource busy"
    ResourceExhausted -> "resource exhausted"
    EOF -> "end of file"
    IllegalOperation -> "illegal operation"
    PermissionDenied -> "permission denied"
    UserError -> "user error"
    UnsatisfiedConstraints -> "unsatisfied constraints"
    SystemError -> "system error"
    ProtocolError -> "protocol error"
    OtherError -> "failed"
    InvalidArgument -> "invalid argument"
    InappropriateType -> "inappropriate type"
    HardwareFault -> "hardware fault"
    UnsupportedOperation -> "unsupported operation"
    TimeExpired -> "timeout"
    ResourceVanished -> "resource vanished"
    Interrupted -> "interrupted"
