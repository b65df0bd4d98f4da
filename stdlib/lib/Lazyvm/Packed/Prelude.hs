-- | The Prelude without its list functions, whose names the packed strings reuse.
module Lazyvm.Packed.Prelude (module Export) where

import Data.Int as Export (Int64)
import Data.Word as Export (Word8)
import Lazyvm.Base as Export (ST, build, coerce)
import Lazyvm.Bytes as Export
import Lazyvm.Mutable as Export (runST)
import Lazyvm.Packed as Export
import Prelude as Export hiding
  ( all, any, appendFile, break, concat, concatMap, cycle, drop, dropWhile, elem, filter, foldl, foldl1, foldr, foldr1
  , getContents, getLine, head, init, interact, iterate, last, length, lines, map, maximum, minimum, notElem, null
  , putStr, putStrLn, readFile, repeat, replicate, reverse, scanl, scanl1, scanr, scanr1, span, splitAt, tail, take
  , takeWhile, unlines, unwords, unzip, words, writeFile, zip, zipWith )
