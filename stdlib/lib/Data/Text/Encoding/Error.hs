-- | What to do about bytes that encode no character.
module Data.Text.Encoding.Error where

import Control.DeepSeq (NFData (..))
import Control.Exception (Exception, throw)
import Data.Word (Word8)
import Numeric (showHex)

data UnicodeException = DecodeError String (Maybe Word8) | EncodeError String (Maybe Char)
  deriving Eq

instance Show UnicodeException where
  show (DecodeError cause culprit) =
    "Cannot decode " ++ maybe "input" (\byte -> "byte '\\x" ++ showHex byte "'") culprit ++ ": " ++ cause
  show (EncodeError cause culprit) =
    "Cannot encode " ++ maybe "input" (\c -> "character '\\x" ++ showHex (fromEnum c) "'") culprit ++ ": " ++ cause

instance Exception UnicodeException

instance NFData UnicodeException where
  rnf (DecodeError cause culprit) = rnf (cause, culprit)
  rnf (EncodeError cause culprit) = rnf (cause, culprit)

-- | Takes the cause and the culprit, and gives its replacement, if any.
type OnError a b = String -> Maybe a -> Maybe b
type OnDecodeError = OnError Word8 Char
type OnEncodeError = OnError Char Word8

strictDecode, lenientDecode :: OnDecodeError
strictDecode cause culprit = throw (DecodeError cause culprit)
lenientDecode = replace '\xFFFD'

strictEncode :: OnEncodeError
strictEncode cause culprit = throw (EncodeError cause culprit)

ignore :: OnError a b
ignore _ _ = Nothing

replace :: b -> OnError a b
replace x _ _ = Just x
