-- The functions of C that packages bring, and a finalizer that is due when the program ends.
import Foreign
import Foreign.C
import System.IO

foreign import ccall "hashable_fnv_hash_offset" fnv :: CString -> Int -> Int -> Int -> IO Int
foreign import ccall "hsprimitive_memset_Word16" set16 :: Ptr Word16 -> CPtrdiff -> CSize -> Word16 -> IO ()
foreign import ccall "hsprimitive_memset_Double" setDouble :: Ptr Double -> CPtrdiff -> CSize -> Double -> IO ()
foreign import ccall "hsprimitive_memmove" move :: Ptr a -> CPtrdiff -> Ptr a -> CPtrdiff -> CSize -> IO ()
foreign import ccall "Threefish_256_Process_Block" threefish :: Ptr Word64 -> Ptr Word64 -> Ptr Word64 -> CInt -> IO ()
foreign import ccall "splitmix_init" seed :: IO Word64
foreign import ccall ioctl :: CInt -> CULong -> Ptr Word64 -> IO CInt
foreign import ccall "&puts" putsAddress :: FunPtr (CString -> IO ())

main :: IO ()
main = do
  withCString "a lazy machine" (\p -> fnv p 2 12 (-2578643520546668380)) >>= print
  withArray [1 .. 9] $ \p -> set16 p 1 7 0xABCD >> move p 2 p 0 4 >> peekArray 9 p >>= print
  withArray [1 .. 4] $ \p -> setDouble p 1 3 0.5 >> peekArray 4 p >>= print
  withArray [1, 2, 3, 4] $ \key -> withArray [5, 6, 7, 8] $ \block -> allocaArray 4 $ \out ->
    mapM_ (\flag -> threefish key block out flag >> peekArray 4 out >>= print) [0, 1]
  (/=) <$> seed <*> seed >>= print
  with 0 (ioctl 1 0x5413) >>= \result -> getErrno >>= \errno -> print (result, errno == eNOTTY)
  hFlush stdout
  last' <- newCString "at exit" >>= newForeignPtr putsAddress
  touchForeignPtr last'
