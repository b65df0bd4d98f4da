-- | A packed path as a string with a character for each of its code units.
module Lazyvm.FilePath.Units (Units (..), mapped) where

import qualified Data.ByteString.Short as Bytes
import qualified System.OsPath.Data.ByteString.Short.Word16 as Wide
import System.OsString.Internal.Types

class Units path where
  units :: path -> String
  fromUnits :: String -> path

instance Units PosixString where
  units = map (toEnum . fromIntegral) . Bytes.unpack . getPosixString
  fromUnits = PosixString . Bytes.pack . map (fromIntegral . fromEnum)

instance Units WindowsString where
  units = map (toEnum . fromIntegral) . Wide.unpack . getWindowsString
  fromUnits = WindowsString . Wide.pack . map (fromIntegral . fromEnum)

instance Units OsString where
  units = units . getOsString
  fromUnits = OsString . fromUnits

mapped :: Units path => (String -> String) -> path -> path
mapped f = fromUnits . f . units
