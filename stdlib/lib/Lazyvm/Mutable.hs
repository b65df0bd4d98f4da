{-# LANGUAGE BangPatterns, NoImplicitPrelude, RankNTypes #-}
-- | References, MVars, byte buffers, and the ways between ST, IO and pure code.
module Lazyvm.Mutable where

import Lazyvm.Base

data RealWorld

foreign import fleet "runST" runST :: (forall s. ST s a) -> a
foreign import fleet "identity" stToIO :: ST RealWorld a -> IO a
foreign import fleet "identity" unsafeSTToIO :: ST s a -> IO a
foreign import fleet "identity" unsafeIOToST :: IO a -> ST s a
foreign import fleet "unsafePerformIO" unsafePerformIO :: IO a -> a
foreign import fleet "unsafeInterleaveIO" unsafeInterleaveIO :: IO a -> IO a
foreign import fleet "evaluate" evaluate :: a -> IO a

unsafeInterleaveST :: ST s a -> ST s a
unsafeInterleaveST action = unsafeIOToST (unsafeInterleaveIO (unsafeSTToIO action))

-- | Demanding the result before the action has made it raises @<<loop>>@.
fixIO :: (a -> IO a) -> IO a
fixIO f = do
  cell <- newIORef (raise (1 :: Int))
  early <- unsafeInterleaveIO (readIORef cell)
  result <- f early
  writeIORef cell result
  return result

fixST :: (a -> ST s a) -> ST s a
fixST f = unsafeIOToST (fixIO (\x -> unsafeSTToIO (f x)))

-- References

data STRef s a

foreign import prim "ref.new" newSTRef :: a -> ST s (STRef s a)
foreign import prim "ref.read" readSTRef :: STRef s a -> ST s a
foreign import prim "ref.write" writeSTRef :: STRef s a -> a -> ST s ()

instance Eq (STRef s a) where
  x == y = x `seq` y `seq` sameObject x y

newtype IORef a = IORef (STRef RealWorld a)

foreign import prim "ref.new" newIORef :: a -> IO (IORef a)
foreign import prim "ref.read" readIORef :: IORef a -> IO a
foreign import prim "ref.write" writeIORef :: IORef a -> a -> IO ()
foreign import fleet "swapRef" atomicSwapIORef :: IORef a -> a -> IO a

instance Eq (IORef a) where
  IORef x == IORef y = x == y

modifyIORef, modifyIORef' :: IORef a -> (a -> a) -> IO ()
modifyIORef ref f = readIORef ref >>= \x -> writeIORef ref (f x)
modifyIORef' ref f = readIORef ref >>= \x -> let !y = f x in writeIORef ref y
{-# INLINE modifyIORef #-}
{-# INLINE modifyIORef' #-}

-- MVars

data MVar a

foreign import prim "mvar.new" newEmptyMVar :: IO (MVar a)
foreign import prim "mvar.take" takeMVar :: MVar a -> IO a
foreign import prim "mvar.read" readMVar :: MVar a -> IO a
foreign import prim "mvar.put" putMVar :: MVar a -> a -> IO ()

instance Eq (MVar a) where
  x == y = x `seq` y `seq` sameObject x y

newMVar :: a -> IO (MVar a)
newMVar x = newEmptyMVar >>= \var -> putMVar var x >> return var

-- Bytes

foreign import prim "bytes.new" newBytes :: Int -> IO Bytes
foreign import prim "bytes.write8" writeByte :: Bytes -> Int -> Int -> IO ()

utf8Width :: Char -> Int
utf8Width c
  | c < '\x80' = 1
  | c < '\x800' = 2
  | c >= '\xDC80' && c <= '\xDCFF' = 1
  | c < '\x10000' = 3
  | otherwise = 4

-- | Stores 'utf8Width' bytes. A surrogate that stands for a stray byte becomes that byte again.
writeUtf8 :: Bytes -> Int -> Char -> IO ()
writeUtf8 bytes at c = case utf8Width c of
  1 -> writeByte bytes at (ord c)
  width -> go (at + width - 1) (ord c)
    where
      go !i !code
        | i == at = writeByte bytes i (orInt (shrInt 0xF00 width) code)
        | otherwise = writeByte bytes i (orInt 0x80 (andInt code 0x3F)) >> go (i - 1) (shrInt code 6)

packString :: String -> IO Bytes
packString text = newBytes (size 0 text) >>= \bytes -> fill bytes 0 text
  where
    size !n [] = n
    size n (c : rest) = size (n + utf8Width c) rest
    fill bytes !_ [] = return bytes
    fill bytes at (c : rest) = writeUtf8 bytes at c >> fill bytes (at + utf8Width c) rest
