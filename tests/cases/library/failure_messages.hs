-- What partial functions of the Prelude and its neighbours say when they fail.
import Control.Exception
import Data.Array
import Data.Bits
import Data.Char
import Data.List
import Data.Ratio
import GHC.Stack
import Numeric
import System.Exit

data Colour = Red | Green deriving (Show, Enum)

says :: a -> IO ()
says x = does (evaluate x)

does :: IO a -> IO ()
does action = (action >> putStrLn "no failure") `catch` \e -> putStrLn (takeWhile (/= '\n') (show (e :: SomeException)))

callers, outer, frozen :: HasCallStack => [String]
callers = map fst (getCallStack callStack)
outer = callers
frozen = withFrozenCallStack callers

main :: IO ()
main = do
  let none = [] :: [Int]
  mapM_ says [head none, last none, none !! 0, [1] !! (-1), foldr1 (+) none, foldl1 (+) none, foldl1' (+) none]
  mapM_ says [maximum none, minimum (filter even [1, 3]), maximum Nothing, maximumBy compare none, genericIndex none 0]
  mapM_ says [tail none, init none, cycle none]
  mapM_ says [succ maxBound, pred minBound, 2 ^ (-1), digitToInt 'x', shiftL 1 (-1), read "x", undefined :: Int]
  mapM_ says [succ maxBound, pred 0, toEnum (-1) :: Word]
  mapM_ says [succ maxBound, chr (-1), intToDigit 16]
  mapM_ says [succ True, toEnum 2]
  mapM_ says [succ Green, pred Red, toEnum 2]
  mapM_ says [1 % 0, recip 0]
  mapM_ says [showHex (-1) "", showInt (-1) ""]
  mapM_ says [listArray (0, 1) "ab" ! (2 :: Integer), listArray ('a', 'b') "a" ! 'b', listArray ((0, 0), (1, 1)) "" ! (0, 2)]
  does (readIO "1 2" :: IO Int)
  does (exitWith (ExitFailure 0))
  does (readFile "no/such/file")
  does (throwIO (ErrorCall "plain"))
  does (ioError (userError "mine"))
  print (callers, outer, frozen)
  let state = getMaskingState >>= print
  mask (\restore -> state >> restore state >> uninterruptibleMask_ state >> interruptible state)
  (throwIO Overflow `catch` \Overflow -> state) >> state
