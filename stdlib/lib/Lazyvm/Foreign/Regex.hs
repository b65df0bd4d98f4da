-- | The functions of @regex.h@, in the C locale. A @regex_t@ starts with a stable pointer. See Note [Calling C].
module Lazyvm.Foreign.Regex where

import Control.Monad (unless, when)
import Data.Bits (testBit)
import Data.ByteString.Unsafe (unsafePackCString)
import Data.Int (Int32)
import Data.Maybe (fromMaybe)
import Foreign.C.String
import Foreign.Marshal.Array (pokeArray, pokeArray0)
import Foreign.StablePtr
import Foreign.Storable
import Lazyvm.Foreign.Allocate (free)
import Lazyvm.Foreign.Pointer
import Lazyvm.Regex.Match
import Lazyvm.Regex.Syntax

-- | It has whether to report where the groups are.
type Compiled = Ptr (StablePtr (Matcher, Bool))

c_regcomp :: Compiled -> CString -> Int32 -> IO Int32
c_regcomp target source flags = peekCAString source >>= \text -> case parse options text of
  Left mistake -> return (fromIntegral (fromEnum mistake + 3))
  Right (regex, groups) -> do
    newStablePtr (compile options regex, not (testBit flags 3)) >>= poke target
    0 <$ pokeByteOff target groupsOffset groups
  where
    options = Options (testBit flags 0) (testBit flags 1) (testBit flags 2)
    groupsOffset = 48

c_regexec :: Compiled -> CString -> Int -> Ptr Int32 -> Int32 -> IO Int32
c_regexec compiled source count places flags = do
  (matcher, reports) <- peek compiled >>= deRefStablePtr
  text <- unsafePackCString source
  case search matcher (Subject text (not (testBit flags 0)) (not (testBit flags 1))) of
    Nothing -> return 1
    Just group -> 0 <$ when reports (pokeArray places (concatMap (maybe [-1, -1] ends . group) [0 .. count - 1]))
  where ends (start, end) = map fromIntegral [start, end]

-- | Yields the size of the whole message, with its zero.
c_regerror :: Int32 -> Compiled -> CString -> Int -> IO Int
c_regerror code _ target room = length message + 1 <$ when (room > 0) (pokeArray0 0 target (map castCharToCChar (take (room - 1) message)))
  where
    message = fromMaybe "Unknown error" $ lookup code $ zip [0 ..]
      [ "Success", "No match", "Invalid regular expression", "Invalid collation character", "Invalid character class name"
      , "Trailing backslash", "Invalid back reference", "Unmatched [, [^, [:, [., or [=", "Unmatched ( or \\(", "Unmatched \\{"
      , "Invalid content of \\{\\}", "Invalid range end", "Memory exhausted", "Invalid preceding regular expression" ]

-- | The second is the name that regex-posix has for freeing the @regex_t@ too.
c_regfree, c_hs_regex_regfree :: Compiled -> IO ()
c_regfree compiled = peek compiled >>= \held ->
  unless (isNull (castStablePtrToPtr held)) (freeStablePtr held >> poke (castPtr compiled) nullPtr)
c_hs_regex_regfree compiled = c_regfree compiled >> free compiled
