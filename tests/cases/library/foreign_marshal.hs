{-# LANGUAGE GeneralizedNewtypeDeriving #-}
-- Blocks, pointers, their addresses, C strings and finalizers.
import Control.Concurrent (yield)
import Control.Exception
import Control.Monad (forM, forM_, replicateM_)
import Data.Complex
import Data.IORef
import Data.List (sort)
import Data.Ratio
import Foreign
import Foreign.C
import Foreign.C.ConstPtr
import qualified Foreign.Concurrent as Concurrent
import Foreign.ForeignPtr.Unsafe
import System.Mem
import System.Posix.Types

newtype Metres = Metres CDouble deriving (Show, Storable)

data Node = Node CInt (Ptr Node)

instance Storable Node where
  sizeOf _ = 16
  alignment _ = 8
  peek p = Node <$> peekByteOff p 0 <*> peekByteOff p 8
  poke p (Node x next) = pokeByteOff p 0 x >> pokeByteOff p 8 next

stored :: (Storable a, Show a) => a -> IO ()
stored x = with x $ \p -> do
  back <- peek p
  bytes <- peekArray (sizeOf x) (castPtr p :: Ptr Word8)
  print (back, alignment x, bytes)

-- Nothing but a number in memory keeps each node.
linked :: IO ()
linked = do
  first <- foldr (\x rest -> rest >>= new . Node x) (return nullPtr) [1 .. 1500]
  performGC
  let total n p | p == nullPtr = return n
                | otherwise = peek p >>= \(Node x next) -> free p >> (total $! n + x) next
  total 0 first >>= print

addresses :: IO ()
addresses = allocaBytes 64 $ \p -> allocaBytesAligned 8 16384 $ \q -> do
  print (nullPtr :: Ptr (), nullPtr `plusPtr` 255 :: Ptr (), nullFunPtr :: FunPtr (), ConstPtr nullPtr, IntPtr (-1))
  print (p == q, p == nullPtr, p > nullPtr, (p < q) /= (q < p), p `plusPtr` 1 > p, p `plusPtr` (-1) < p)
  print (q `plusPtr` (p `minusPtr` q) == p, nullPtr `plusPtr` (p `minusPtr` nullPtr) == p)
  print (alignPtr (p `plusPtr` 1) 8 `minusPtr` p, alignPtr p 8 == p, ptrToWordPtr q `mod` 16384, ptrToIntPtr (alignPtr p 3) `mod` 3)
  print (nullPtr < (wordPtrToPtr maxBound :: Ptr ()), length (show p))
  pokeByteOff p 20 (7 :: Int32)
  peek (intPtrToPtr (ptrToIntPtr p + 20)) >>= \x -> print (x :: Int32)
  forM_ [-4, 64] $ \n -> with (p `plusPtr` n :: Ptr ()) peek >>= \back -> peekByteOff back (20 - n) >>= \x -> print (x :: Int32)
  replicateM_ 2500 (with p (\slot -> with slot peek))
  performGC
  replicateM_ 2500 (with p (\slot -> with slot peek))
  with p peek >>= print . (== p)

main :: IO ()
main = do
  stored True >> stored '\x1F600' >> stored (-2 :: Int8) >> stored (-2 :: Int16) >> stored (-2 :: CInt)
  stored (minBound :: Int) >> stored (maxBound :: Word64) >> stored (0xFFFE :: Word16) >> stored (1.5 :: Float)
  stored (Metres 2.5) >> stored (1 :+ 2 :: Complex Float) >> stored (3 % 4 :: Ratio Int8) >> stored (Fd 2) >> stored ()
  linked
  addresses

  p <- newArray [1 .. 5 :: Int16] >>= (`reallocArray` 8)
  moveArray (advancePtr p 2) p 5 >> fillBytes p 1 2 >> pokeElemOff p 7 0
  peekArray0 0 p >>= print
  reallocBytes p 0 >>= print
  copyBytes nullPtr nullPtr 0 >> free nullPtr
  withMany with [1, 2, 3 :: Int] (mapM peek) >>= print
  mapM (\x -> maybeWith with x (maybePeek peek)) [Nothing, Just 'x'] >>= print
  withPool (\pool -> pooledNewArray0 pool '.' "ab" >>= \s -> pooledReallocArray pool s 9 >>= peekArray 3) >>= print
  try (allocaBytesAligned 8 3 return) >>= either (\e -> print (e :: IOException)) (\q -> print (q :: Ptr ()))

  withCStringLen "\955x" (\(s, n) -> (,) <$> peekArray n s <*> peekCStringLen (s, n)) >>= print
  bracket (newCAString "a\255") free (\s -> (,) <$> peekCAString s <*> peekCString (s `plusPtr` 2)) >>= print
  withCWString "\955x" (\s -> (,) <$> lengthArray0 0 s <*> peekCWString s) >>= print
  print (errnoToIOError "open" eNOENT Nothing (Just "file"), eAGAIN == eWOULDBLOCK, eDIRTY == eDIRTY)
  try (resetErrno >> throwErrnoIfMinus1 "call" (return (-1 :: CInt))) >>= either (\e -> print (e :: IOException)) print

  stable <- forM ["one", "two"] newStablePtr
  withArray stable (peekArray 2) >>= mapM (deRefStablePtr . castPtrToStablePtr . castStablePtrToPtr) >>= \xs -> print (xs :: [String])
  mapM_ freeStablePtr stable

  notes <- newIORef []
  let note x = atomicModifyIORef notes (\xs -> (xs ++ [x], ()))
  kept <- new 'k' >>= \q -> Concurrent.newForeignPtr q (peek q >>= note >> free q)
  Concurrent.addForeignPtrFinalizer kept (note 'j')
  _ <- Concurrent.newForeignPtr nullPtr (note 'd')
  withForeignPtr kept $ \q -> performGC >> replicateM_ 10 yield >> peek q >>= print
  readIORef notes >>= print
  finalizeForeignPtr kept >> finalizeForeignPtr kept
  readIORef notes >>= print
  owned <- new (5 :: Int) >>= newForeignPtr finalizerFree
  withForeignPtr owned peek >>= print
  row <- mallocForeignPtrArray 3
  withForeignPtr row (`pokeArray` [3, 1, 2 :: Word32])
  withForeignPtr (plusForeignPtr row 4) (peekArray 2) >>= \xs -> print (sort xs :: [Word32], unsafeForeignPtrToPtr row /= nullPtr)
