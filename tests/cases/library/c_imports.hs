{-# LANGUAGE CApiFFI, MagicHash, UnliftedFFITypes #-}
-- Functions of the C library, imported at the various types that fit them.
import Foreign
import Foreign.C
import GHC.Exts

newtype Angle = Angle CDouble deriving Show

type Order = Ptr CInt -> Ptr CInt -> IO CInt

foreign import ccall "math.h sin" sine :: Angle -> Double
foreign import ccall unsafe "static math.h" erf :: Double -> Double
foreign import ccall safe lgamma :: CDouble -> IO CDouble
foreign import ccall "atan2" angle :: Double -> Double -> Angle
foreign import ccall "round" rounded :: Double -> Double
foreign import capi "math.h fmod" fmod :: Double -> Double -> Double
foreign import ccall powf :: CFloat -> Float -> Float
foreign import ccall "abs" absolute :: CInt -> CInt
foreign import ccall "labs" lowByteOfAbs :: Int -> Word8
foreign import ccall "toupper" upper :: Char -> Char
foreign import ccall htons :: Word16 -> Word16
foreign import ccall unsafe "strlen" literalLength :: Addr# -> Int
foreign import ccall "memset" fill :: Ptr a -> CInt -> CSize -> IO ()
foreign import ccall strcmp :: CString -> CString -> IO CInt
foreign import ccall strcat :: CString -> CString -> IO CString
foreign import ccall strstr :: CString -> CString -> IO CString
foreign import ccall strrchr :: CString -> CInt -> IO CString
foreign import ccall atoi :: CString -> IO CInt
foreign import ccall "calloc" zeroed :: CSize -> CSize -> IO (Ptr a)
foreign import ccall "stdlib.h &free" freeing :: FunPtr (Ptr a -> IO ())
foreign import ccall "&cos" cosine :: FunPtr (Double -> Double)
foreign import ccall "dynamic" calling :: FunPtr (Double -> Double) -> Double -> Double
foreign import ccall "wrapper" ordering :: Order -> IO (FunPtr Order)
foreign import ccall qsort :: Ptr CInt -> CSize -> CSize -> FunPtr Order -> IO ()

main :: IO ()
main = do
  print (sine (Angle 0), erf 0.5, angle 1 1, map rounded [2.5, -0.5, 0.49999999999999994], fmod 7.5 (-2), powf 2 10)
  lgamma 0.5 >>= print
  print (absolute (-3), lowByteOfAbs (-258), map upper "a1z", htons 1, literalLength "four"#, calling cosine 0)
  text <- zeroed 16 1 >>= newForeignPtr freeing
  withForeignPtr text $ \p -> do
    fill p 0x161 3
    withCString "b -12x" (strcat p) >>= peekCString >>= putStrLn
    withCString " -" (strstr p) >>= atoi >>= print
    strrchr p 97 >>= print . (`minusPtr` p)
    withCString "aab" (strcmp p) >>= print . signum
    withCString "none" (strstr p) >>= print
  (zeroed maxBound 2 :: IO (Ptr ())) >>= \p -> getErrno >>= \code -> print (p, code == eNOMEM)
  descending <- ordering (\p q -> (-) <$> peek q <*> peek p)
  withArrayLen [3, 9, 1, 4] (\n p -> qsort p (fromIntegral n) 4 descending >> peekArray n p) >>= print
  freeHaskellFunPtr descending
