{-# LANGUAGE BangPatterns, RankNTypes #-}
-- | Builders as steps that fill ranges of memory.
--
-- A builder is not really such a step: it writes to the machine's bytes, in buffers of its own choosing.
-- So 'builder' lends those buffers to a step, and 'runBuilderWith' copies from them to the range that it is given.
module Data.ByteString.Builder.Internal
  ( Buffer (..), BufferRange (..), newBuffer, bufferSize, byteStringFromBuffer
  , BuildSignal, BuildStep, finalBuildStep, done, bufferFull, insertChunk, fillWithBuildStep
  , Builder, builder, runBuilder, runBuilderWith, empty, append, flush, ensureFree
  , byteString, byteStringCopy, byteStringInsert, byteStringThreshold, shortByteString, maximalCopySize
  , lazyByteString, lazyByteStringCopy, lazyByteStringInsert, lazyByteStringThreshold
  , AllocationStrategy, safeStrategy, untrimmedStrategy, customStrategy, defaultChunkSize, smallChunkSize, chunkOverhead
  , ChunkIOStream (..), buildStepToCIOS, ciosUnitToLazyByteString, ciosToLazyByteString, toLazyByteStringWith
  , Put, put, runPut, putBuilder, fromPut, hPut, putToLazyByteString, putToLazyByteStringWith
  ) where

import Control.Monad (ap, liftM)
import qualified Data.ByteString as Strict
import Data.ByteString.Builder (byteString, lazyByteString, shortByteString)
import Data.ByteString.Internal (fromForeignPtr0, mallocByteString)
import qualified Data.ByteString.Lazy as Lazy
import Data.ByteString.Lazy.Internal (chunk, chunkOverhead, defaultChunkSize, smallChunkSize)
import Data.Word (Word8)
import Foreign.ForeignPtr (ForeignPtr, touchForeignPtr)
import Foreign.ForeignPtr.Unsafe (unsafeForeignPtrToPtr)
import Foreign.Ptr (minusPtr)
import Lazyvm.ByteString.Builder (Builder (..), each)
import Lazyvm.ByteString.Type (ByteString (..))
import Lazyvm.Bytes (bytesLength)
import Lazyvm.Foreign.Pointer
import Lazyvm.Mutable (unsafeIOToST, unsafePerformIO)
import Lazyvm.Packed (Slice (..), size)
import qualified Lazyvm.Packed.Builder as Writes
import System.IO (Handle)

-- | Its first free byte, and the one after its last.
data BufferRange = BufferRange !(Ptr Word8) !(Ptr Word8)

data Buffer = Buffer !(ForeignPtr Word8) !BufferRange

newBuffer :: Int -> IO Buffer
newBuffer count = mallocByteString count >>= \managed ->
  let start = unsafeForeignPtrToPtr managed in return $! Buffer managed (BufferRange start (plusPtr start count))

bufferSize :: Buffer -> Int
bufferSize (Buffer managed (BufferRange _ end)) = minusPtr end (unsafeForeignPtrToPtr managed)

-- | The part that is full.
byteStringFromBuffer :: Buffer -> ByteString
byteStringFromBuffer (Buffer managed (BufferRange free _)) = fromForeignPtr0 managed (minusPtr free (unsafeForeignPtrToPtr managed))

-- Steps

type BuildStep a = BufferRange -> IO (BuildSignal a)

-- | Each has the first byte that the step left free.
data BuildSignal a = Done !(Ptr Word8) a | BufferFull !Int !(Ptr Word8) (BuildStep a) | InsertChunk !(Ptr Word8) ByteString (BuildStep a)

done :: Ptr Word8 -> a -> BuildSignal a
done = Done

bufferFull :: Int -> Ptr Word8 -> BuildStep a -> BuildSignal a
bufferFull = BufferFull

insertChunk :: Ptr Word8 -> ByteString -> BuildStep a -> BuildSignal a
insertChunk = InsertChunk

finalBuildStep :: BuildStep ()
finalBuildStep = endWith ()

endWith :: a -> BuildStep a
endWith result (BufferRange free _) = return (Done free result)

fillWithBuildStep
  :: BuildStep a -> (Ptr Word8 -> a -> IO b) -> (Ptr Word8 -> Int -> BuildStep a -> IO b)
  -> (Ptr Word8 -> ByteString -> BuildStep a -> IO b) -> BufferRange -> IO b
fillWithBuildStep step ended full inserts !range = step range >>= \signal -> case signal of
  Done free result -> ended free result
  BufferFull wanted free later -> full free wanted later
  InsertChunk free piece later -> inserts free piece later
{-# INLINE fillWithBuildStep #-}

-- Builders

builder :: (forall r. BuildStep r -> BuildStep r) -> Builder
builder fill = Builder (Writes.driven resume (fill finalBuildStep))
  where
    resume step bytes used = unsafeIOToST $ fillWithBuildStep step
      (\free _ -> return $! Writes.Ended (offsetOf free))
      (\free wanted later -> return $! Writes.Needs (offsetOf free) wanted later)
      (\free (ByteString piece) later -> return $! Writes.Inserts (offsetOf free) piece later)
      (BufferRange (pointInto bytes used) (pointInto bytes (bytesLength bytes)))
{-# INLINE builder #-}

runBuilder :: Builder -> BuildStep ()
runBuilder whole = runBuilderWith whole finalBuildStep

runBuilderWith :: Builder -> BuildStep a -> BuildStep a
runBuilderWith (Builder writes) next = go (Writes.runWrites writes)
  where
    go [] range = next range
    go (slice@(Slice bytes from to) : rest) (BufferRange free end)
      | Writes.isInsertion slice, piece : after <- rest = return (InsertChunk free (ByteString piece) (go after))
      | otherwise = do
          let !count = min (size slice) (minusPtr end free)
          copyRange free (pointInto bytes from) count
          if count == size slice then go rest (BufferRange (plusPtr free count) end)
          else return (BufferFull 1 end (go (Slice bytes (from + count) to : rest)))

empty, flush :: Builder
empty = mempty
flush = Builder Writes.flush

append :: Builder -> Builder -> Builder
append = (<>)

ensureFree :: Int -> Builder
ensureFree count = Builder (Writes.bounded count (\_ at -> return at))

byteStringCopy, byteStringInsert :: ByteString -> Builder
byteStringCopy (ByteString slice) = Builder (Writes.copied slice)
byteStringInsert (ByteString slice) = Builder (Writes.insert slice)

-- | Copies a string of at most so many bytes, and inserts a longer one.
byteStringThreshold :: Int -> ByteString -> Builder
byteStringThreshold most text = if Strict.length text <= most then byteStringCopy text else byteStringInsert text

lazyByteStringCopy, lazyByteStringInsert :: Lazy.ByteString -> Builder
lazyByteStringCopy text = each byteStringCopy (Lazy.toChunks text)
lazyByteStringInsert text = each byteStringInsert (Lazy.toChunks text)

lazyByteStringThreshold :: Int -> Lazy.ByteString -> Builder
lazyByteStringThreshold most text = each (byteStringThreshold most) (Lazy.toChunks text)

maximalCopySize :: Int
maximalCopySize = 2 * smallChunkSize

-- Running steps

-- | Makes the first buffer, or the next given the last and the least size. Then come the usual size, and
-- whether to copy a chunk out of its buffer, given the size of each.
data AllocationStrategy = AllocationStrategy (Maybe (Buffer, Int) -> IO Buffer) !Int (Int -> Int -> Bool)

customStrategy :: (Maybe (Buffer, Int) -> IO Buffer) -> Int -> (Int -> Int -> Bool) -> AllocationStrategy
customStrategy = AllocationStrategy

-- | Both take the size of the first buffer, and of the others.
safeStrategy, untrimmedStrategy :: Int -> Int -> AllocationStrategy
safeStrategy = sized (\used whole -> 2 * used < whole)
untrimmedStrategy = sized (\_ _ -> False)

sized :: (Int -> Int -> Bool) -> Int -> Int -> AllocationStrategy
sized trims first others = AllocationStrategy (newBuffer . max 8 . maybe first snd) (max 8 others) trims

data ChunkIOStream a = Finished Buffer a | Yield1 ByteString (IO (ChunkIOStream a))

buildStepToCIOS :: AllocationStrategy -> BuildStep a -> IO (ChunkIOStream a)
buildStepToCIOS strategy@(AllocationStrategy another usual _) first = another Nothing >>= fill first
  where
    fill step (Buffer managed range@(BufferRange _ end)) = fillWithBuildStep step ended full inserts range <* touchForeignPtr managed
      where
        upTo free = Buffer managed (BufferRange free end)
        ended free result = return (Finished (upTo free) result)
        full free wanted later = give (trimmed strategy (upTo free)) (resume free (max wanted usual) later)
        inserts free piece later = give (trimmed strategy (upTo free)) (give piece (resume free usual later))
        resume free wanted later = another (Just (upTo free, wanted)) >>= fill later
    give piece rest = if Strict.null piece then rest else return (Yield1 piece rest)

trimmed :: AllocationStrategy -> Buffer -> ByteString
trimmed (AllocationStrategy _ _ trims) buffer = if trims (Strict.length piece) (bufferSize buffer) then Strict.copy piece else piece
  where piece = byteStringFromBuffer buffer

ciosToLazyByteString :: AllocationStrategy -> (a -> (b, Lazy.ByteString)) -> ChunkIOStream a -> (b, Lazy.ByteString)
ciosToLazyByteString strategy finish stream = case stream of
  Finished buffer result -> before (trimmed strategy buffer) (finish result)
  Yield1 piece rest -> before piece (ciosToLazyByteString strategy finish (unsafePerformIO rest))
  where before piece ~(result, later) = (result, chunk piece later)

ciosUnitToLazyByteString :: AllocationStrategy -> Lazy.ByteString -> ChunkIOStream () -> Lazy.ByteString
ciosUnitToLazyByteString strategy after stream = snd (ciosToLazyByteString strategy (\() -> ((), after)) stream)

toLazyByteStringWith :: AllocationStrategy -> Lazy.ByteString -> Builder -> Lazy.ByteString
toLazyByteStringWith strategy after whole =
  ciosUnitToLazyByteString strategy after (unsafePerformIO (buildStepToCIOS strategy (runBuilder whole)))

-- Steps with a result

newtype Put a = Put (forall r. (a -> BuildStep r) -> BuildStep r)

instance Functor Put where
  fmap = liftM

instance Applicative Put where
  pure x = Put (\next -> next x)
  (<*>) = ap

instance Monad Put where
  Put first >>= f = Put (\next -> first (\x -> case f x of Put second -> second next))

put :: (forall r. (a -> BuildStep r) -> BuildStep r) -> Put a
put steps = Put steps

runPut :: Put a -> BuildStep a
runPut (Put steps) = steps endWith

putBuilder :: Builder -> Put ()
putBuilder whole = Put (\next -> runBuilderWith whole (next ()))

fromPut :: Put () -> Builder
fromPut (Put steps) = builder (\next -> steps (const next))

hPut :: Handle -> Put a -> IO a
hPut h steps = buildStepToCIOS (untrimmedStrategy smallChunkSize defaultChunkSize) (runPut steps) >>= go
  where
    go (Finished buffer result) = result <$ Strict.hPut h (byteStringFromBuffer buffer)
    go (Yield1 piece rest) = Strict.hPut h piece >> rest >>= go

putToLazyByteString :: Put a -> (a, Lazy.ByteString)
putToLazyByteString = putToLazyByteStringWith (safeStrategy smallChunkSize defaultChunkSize) (\result -> (result, Lazy.empty))

putToLazyByteStringWith :: AllocationStrategy -> (a -> (b, Lazy.ByteString)) -> Put a -> (b, Lazy.ByteString)
putToLazyByteStringWith strategy finish steps =
  ciosToLazyByteString strategy finish (unsafePerformIO (buildStepToCIOS strategy (runPut steps)))
