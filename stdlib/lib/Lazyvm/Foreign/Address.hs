-- | The numbers that stand for pointers, and for the values behind stable and function pointers.
--
-- Note [Addresses]
-- Blocks move, so a block gets a made-up address when a program first asks for one: by storing,
-- showing or converting a pointer, or by ordering or subtracting pointers into different blocks.
-- Each such block has its own pages, with a gap around them, and no address is used twice. A table
-- leads back from the number to the block. It holds a block from @malloc@ until that is freed, since
-- the number may be all that the program keeps, and holds any other block weakly.
module Lazyvm.Foreign.Address
  ( addressOf, exposeAddress, pointerAt, resolveAddress, unpin, pageSize, holdValue, heldValue, releaseValue
  ) where

import Control.Monad (filterM, when)
import Data.Bits ((.&.))
import Data.IORef
import Data.List (foldl')
import Data.Maybe (isNothing)
import Lazyvm.Base (Bytes, bytesLength, unsafeCoerce)
import Lazyvm.Foreign.Pointer
import Lazyvm.IntMap.Trie
import Lazyvm.Mutable (unsafePerformIO)
import System.Mem.Weak

foreign import prim "weak.name" nameOf :: Bytes -> IO (Int, Int)

data Table = Table
  { nextAddress :: !Int
  , byName :: !(IntMap Int)
    -- ^ From the machine's name for a block to its address.
  , byAddress :: !(IntMap Block)
  , untilSweep :: !Int
    -- ^ How many more blocks may be added before the dead ones are removed.
  , held :: !(IntMap Held)
  }

-- | Its name, and a pointer to its start.
data Block = Block !Int !(Weak (Ptr ()))

-- | A value of any type.
data Held

pageSize, firstAddress, leastSweep :: Int
pageSize = 4096
firstAddress = 0x4200000000
leastSweep = 1024

-- | A key that never dies keeps it, since what it holds must live even if no code will look again.
table :: IORef Table
table = unsafePerformIO $ do
  variable <- newIORef (Table firstAddress Nil Nil leastSweep Nil)
  variable <$ mkWeak () variable Nothing
{-# NOINLINE table #-}

change :: (Table -> Table) -> IO ()
change f = atomicModifyIORef' table (\old -> (f old, ()))

entryAt :: Int -> IntMap a -> Maybe a
entryAt key entries = case leafFor key entries of
  Leaf found value | found == key -> Just value
  _ -> Nothing

without :: Int -> IntMap a -> IntMap a
without key = revise (const Nil) key

-- From pointers to numbers

addressOf :: Ptr a -> Int
addressOf p = if isNumber p then offsetOf p else unsafePerformIO (exposeAddress p)

exposeAddress :: Ptr a -> IO Int
exposeAddress p@(Pointer bytes at life)
  | isNumber p = return at
  | otherwise = do
      let start = Pointer bytes 0 life
      (name, _) <- nameOf bytes
      address <- readIORef table >>= maybe (register name start) return . entryAt name . byName
      readLife life >>= \lifetime -> case lifetime of
        Allocated -> writeLife life Pinned >> change (hold address start)
        _ -> return ()
      return $! address + at

register :: Int -> Ptr () -> IO Int
register name start@(Pointer bytes _ _) = do
  weak <- mkWeak bytes start Nothing
  address <- atomicModifyIORef' table $ \old -> case entryAt name (byName old) of
    Just address -> (old, address) -- Another thread came first.
    Nothing -> (adding (Block name weak) old, nextAddress old)
  readIORef table >>= \new -> when (untilSweep new <= 0) sweep
  return address
  where
    adding block old = old
      { nextAddress = nextAddress old + ((bytesLength bytes + 2 * pageSize - 1) .&. negate pageSize)
      , byName = insertEntry name (nextAddress old) (byName old)
      , byAddress = insertEntry (nextAddress old) block (byAddress old)
      , untilSweep = untilSweep old - 1
      }

sweep :: IO ()
sweep = do
  blocks <- (`listed` []) . byAddress <$> readIORef table
  dead <- filterM (\(_, Block _ weak) -> isNothing <$> deRefWeak weak) blocks
  change (\old -> foldl' removing old { untilSweep = leastSweep + length blocks - length dead } dead)
  where
    listed Nil rest = rest
    listed (Leaf address block) rest = (address, block) : rest
    listed (Branch _ low high) rest = listed low (listed high rest)
    removing old (address, Block name _) =
      old { byName = without name (byName old), byAddress = without address (byAddress old) }

-- | Lets go of a block that is 'Pinned', given its start.
unpin :: Ptr a -> IO ()
unpin start = exposeAddress start >>= releaseValue

-- From numbers to pointers

pointerAt :: Int -> Ptr a
pointerAt address = if address < firstAddress - pageSize then plusPtr nullPtr address else unsafePerformIO (resolveAddress address)

-- | Half of the gap on each side counts as the block's, so a pointer just outside it survives being stored.
resolveAddress :: Int -> IO (Ptr a)
resolveAddress address = readIORef table >>= \now -> case latest (below (address + margin + 1) (byAddress now)) of
  Leaf start (Block _ weak) -> deRefWeak weak >>= \found -> return $! case found of
    Just p@(Pointer bytes _ _) | address - start < bytesLength bytes + margin -> plusPtr p (address - start)
    _ -> number
  _ -> return $! number
  where
    margin = pageSize `quot` 2
    number = plusPtr nullPtr address
    latest (Branch _ _ high) = latest high
    latest entry = entry

-- Values

hold :: Int -> a -> Table -> Table
hold address value old = old { held = insertEntry address (unsafeCoerce value) (held old) }

-- | Keeps a value under a new address, which is in no block.
holdValue :: a -> IO (Ptr b)
holdValue value = plusPtr nullPtr <$> atomicModifyIORef' table (\old ->
  (hold (nextAddress old) value old { nextAddress = nextAddress old + pageSize }, nextAddress old))

heldValue :: Ptr b -> IO (Maybe a)
heldValue p
  | isNumber p = unsafeCoerce . entryAt (offsetOf p) . held <$> readIORef table
  | otherwise = return Nothing

releaseValue :: Int -> IO ()
releaseValue address = change (\old -> old { held = without address (held old) })
