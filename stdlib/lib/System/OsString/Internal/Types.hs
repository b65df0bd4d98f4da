{-# LANGUAGE DeriveGeneric, DeriveLift, GeneralizedNewtypeDeriving, PatternSynonyms #-}
-- | The strings and characters of each system, with their constructors.
module System.OsString.Internal.Types where

import Control.DeepSeq (NFData)
import Data.ByteString.Short (ShortByteString)
import Data.Word (Word16, Word8)
import GHC.Generics (Generic)
import Language.Haskell.TH.Syntax (Lift)
import qualified System.OsPath.Data.ByteString.Short.Word16 as Wide

newtype PosixString = PosixString { getPosixString :: ShortByteString }
  deriving (Eq, Ord, Semigroup, Monoid, NFData, Generic, Lift)

newtype WindowsString = WindowsString { getWindowsString :: ShortByteString }
  deriving (Eq, Ord, Semigroup, Monoid, NFData, Generic, Lift)

newtype OsString = OsString { getOsString :: PlatformString }
  deriving (Eq, Ord, Semigroup, Monoid, NFData, Generic, Lift)

newtype PosixChar = PosixChar { getPosixChar :: Word8 }
  deriving (Eq, Ord, NFData, Generic)

newtype WindowsChar = WindowsChar { getWindowsChar :: Word16 }
  deriving (Eq, Ord, NFData, Generic)

newtype OsChar = OsChar { getOsChar :: PlatformChar }
  deriving (Eq, Ord, NFData, Generic)

type PlatformString = PosixString
type PlatformChar = PosixChar

instance Show PosixString where show = show . getPosixString
instance Show WindowsString where show = show . map (toEnum . fromIntegral :: Word16 -> Char) . Wide.unpack . getWindowsString
instance Show OsString where show = show . getOsString
instance Show PosixChar where show = show . getPosixChar
instance Show WindowsChar where show = show . getWindowsChar
instance Show OsChar where show = show . getOsChar

pattern PS :: ShortByteString -> PosixString
pattern PS {unPS} = PosixString unPS

pattern WS :: ShortByteString -> WindowsString
pattern WS {unWS} = WindowsString unWS

pattern PW :: Word8 -> PosixChar
pattern PW {unPW} = PosixChar unPW

pattern WW :: Word16 -> WindowsChar
pattern WW {unWW} = WindowsChar unWW
