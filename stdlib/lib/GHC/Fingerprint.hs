{-# LANGUAGE BangPatterns #-}
-- | Fingerprints, which are digests by MD5 (RFC 1321).
module GHC.Fingerprint
  (Fingerprint (..), fingerprint0, fingerprintData, fingerprintString, fingerprintFingerprints, getFileHash) where

import Control.Monad (foldM)
import Data.Bits
import Data.Char (ord)
import Data.Word
import Foreign.Marshal.Alloc (allocaBytes)
import Foreign.Marshal.Array (withArrayLen)
import Foreign.Storable
import GHC.Fingerprint.Type
import Lazyvm.Foreign.Buffer (hGetBuf)
import Lazyvm.Foreign.Pointer
import Lazyvm.Mutable (unsafePerformIO)
import System.IO (IOMode (..), withBinaryFile)

fingerprint0 :: Fingerprint
fingerprint0 = Fingerprint 0 0

fingerprintData :: Ptr Word8 -> Int -> IO Fingerprint
fingerprintData p count = finish initial 0 p count

-- | Each character counts as four bytes, the highest first.
fingerprintString :: String -> Fingerprint
fingerprintString text = ofArray 4 (map (byteSwap32 . fromIntegral . ord) text)

fingerprintFingerprints :: [Fingerprint] -> Fingerprint
fingerprintFingerprints = ofArray 16

ofArray :: Storable a => Int -> [a] -> Fingerprint
ofArray width xs = unsafePerformIO (withArrayLen xs (\count p -> fingerprintData (castPtr p) (width * count)))

getFileHash :: FilePath -> IO Fingerprint
getFileHash path = withBinaryFile path ReadMode $ \h -> allocaBytes piece $ \p ->
  let from !before digest = hGetBuf h p piece >>= \count ->
        if count < piece then finish digest before p count else absorb digest p piece >>= from (before + piece)
  in from 0 initial
  where piece = 65536

data Digest = Digest !Word32 !Word32 !Word32 !Word32

initial :: Digest
initial = Digest 0x67452301 0xEFCDAB89 0x98BADCFE 0x10325476

-- | Takes in the last bytes of a message, given how many came before them.
finish :: Digest -> Int -> Ptr Word8 -> Int -> IO Fingerprint
finish digest before p count = do
  let rest = count .&. 63
      padded = if rest < 56 then 64 else 128
  end <- newBlock Collected padded
  copyRange end (plusPtr p (count - rest)) rest
  pokeByteOff end rest (0x80 :: Word8)
  pokeByteOff end (padded - 8) (8 * (before + count))
  Digest a b c d <- absorb digest p (count - rest) >>= \most -> absorb most end padded
  return $! Fingerprint (joined a b) (joined c d)
  where joined high low = shiftL (fromIntegral (byteSwap32 high)) 32 .|. fromIntegral (byteSwap32 low)

-- | Takes in whole blocks of 64 bytes.
absorb :: Digest -> Ptr Word8 -> Int -> IO Digest
absorb start p count = foldM block start [0, 64 .. count - 64]
  where
    block digest@(Digest a b c d) at = foldM (operate (plusPtr p at)) digest operations >>= \(Digest a' b' c' d') ->
      return $! Digest (a + a') (b + b') (c + c') (d + d')

-- | Its round, the word that it reads, its constant and its rotation.
data Operation = Operation !Int !Int !Word32 !Int

operations :: [Operation]
operations =
  [ Operation stage ((first + stride * i) .&. 15) (floor (abs (sin (fromIntegral (16 * stage + i + 1))) * 0x100000000 :: Double)) turn
  | (stage, first, stride, turns) <- [(0, 0, 1, [7, 12, 17, 22]), (1, 1, 5, [5, 9, 14, 20]), (2, 5, 3, [4, 11, 16, 23]), (3, 0, 7, [6, 10, 15, 21])]
  , (i, turn) <- zip [0 .. 15] (cycle turns) ]

operate :: Ptr Word32 -> Digest -> Operation -> IO Digest
operate p (Digest a b c d) (Operation stage i addend turn) = peekElemOff p i >>= \word ->
  return $! Digest d (b + rotateL (a + mixed + addend + word) turn) b c
  where
    mixed = case stage of
      0 -> b .&. c .|. complement b .&. d
      1 -> d .&. b .|. complement d .&. c
      2 -> b `xor` c `xor` d
      _ -> c `xor` (b .|. complement d)
