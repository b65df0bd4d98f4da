{-# LANGUAGE MagicHash, UnboxedTuples #-}
-- The primitive operations on memory. Only the passing of tokens orders their effects.
import Control.Exception
import Control.Monad
import Data.IORef
import Foreign
import GHC.Arr
import GHC.Exts
import GHC.ForeignPtr
import GHC.IO (IO (..), unIO)
import GHC.IORef (IORef (..))
import GHC.ST
import GHC.STRef

data Counter = Counter (MutableByteArray# RealWorld)
data Frozen = Frozen ByteArray#

newCounter :: IO Counter
newCounter = IO (\s -> case newByteArray# 8# s of (# s1, a #) -> (# writeIntArray# a 0# 0# s1, Counter a #))

-- The same call with the same arguments must run each time.
bump, bumpApart :: MutableByteArray# s -> State# s -> State# s
bump a s = case readIntArray# a 0# s of (# s1, n #) -> writeIntArray# a 0# (n +# 1#) s1
bumpApart a s = bump a s
{-# NOINLINE bumpApart #-}

count :: Counter -> IO Int
count (Counter a) = IO (\s -> case readIntArray# a 0# s of (# s1, n #) -> (# s1, I# n #))

squares :: Int -> Frozen
squares (I# n) = runST (ST (\s -> case newByteArray# (n *# 8#) s of
  (# s1, a #) -> let go i t = if isTrue# (i ==# n) then t else go (i +# 1#) (writeDoubleArray# a i (int2Double# (i *# i)) t)
                 in case unsafeFreezeByteArray# a (go 0# s1) of (# s2, b #) -> (# s2, Frozen b #)))

total :: Frozen -> Double
total (Frozen b) = sum [D# (indexDoubleArray# b i) | I# i <- [0 .. I# (sizeofByteArray# b) `quot` 8 - 1]]

boxed :: Int -> [Int]
boxed x = case runRW# make of (# _, a #) -> [case indexSmallArray# a i of (# y #) -> y | I# i <- [0, 1]]
  where
    make s = case newSmallArray# 3# (undefined :: Int) s of
      (# s1, m #) -> case writeSmallArray# m 0# x s1 of
        s2 -> freezeSmallArray# m 1# 2# (copySmallMutableArray# m 0# m 2# 1# (writeSmallArray# m 1# (x + 1) s2))

main :: IO ()
main = do
  [c@(Counter a), other] <- replicateM 2 newCounter
  forM_ [1 .. 20000 :: Int] $ \_ -> IO (\s -> (# bump a (bumpApart a (bumpApart a (bump a s))), () #))
  mapM count [c, other] >>= print
  IO $ \s -> case fetchAddIntArray# a 0# 5# s of
    (# s1, _ #) -> case casIntArray# a 0# 80005# (-2#) s1 of
      (# s2, old #) -> case readWord8ArrayAsChar# a 1# s2 of (# s3, x #) -> unIO (print (I# old, C# x)) s3
  print (map (total . squares) [0, 3, 20000], map boxed [1, 5])

  let twice (IO m) = IO (\s -> case m s of (# s1, _ #) -> m s1)
  twice (twice (putStr "x")) >> putStrLn ""
  try (twice (putStrLn "once" >> throwIO Underflow) >> error "not reached") >>= either (\e -> print (e :: ArithException)) return

  ref@(IORef (STRef cell)) <- newIORef "old"
  IO (\s -> case readMutVar# cell s of (# s1, x #) -> (# writeMutVar# cell ('b' : x) s1, () #))
  readIORef ref >>= putStrLn
  case listArray (1, 3 :: Int) "abc" of Array _ _ n slots -> case indexArray# (cloneArray# slots 1# 2#) 1# of (# x #) -> print (n, x)

  managed@(ForeignPtr address _) <- mallocPlainForeignPtrBytes 16
  IO (\s -> (# writeAddrOffAddr# address 1# (plusAddr# "text"# 1#) (writeIntOffAddr# address 0# 7# s), () #))
  withForeignPtr managed $ \p -> do
    peek p >>= \n -> print (n :: Int)
    Ptr text <- peekByteOff p 8
    print (unpackCString# text, C# (indexCharOffAddr# text 1#), I# (minusAddr# (plusAddr# address 3#) address))
  peekArray 2 (Ptr "\1\2"#) >>= \bytes -> print (bytes :: [Word8], Ptr nullAddr# == nullPtr)
