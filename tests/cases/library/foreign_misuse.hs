-- Each bad use of a pointer is an exception, and leaves other memory as it was. GHC checks none of them.
import Control.Exception
import Foreign
import Foreign.C

refused :: IO a -> IO ()
refused action = try action >>= putStrLn . either (\(SomeException e) -> show e) (const "allowed")

main :: IO ()
main = do
  p <- newArray [1, 2 :: Int32]
  refused (peek (nullPtr :: Ptr Int))
  refused (poke (nullPtr `plusPtr` 16) 'x')
  refused (peek (intPtrToPtr 0x7FFF00001234 :: Ptr Word8))
  refused (peekElemOff p 1)
  refused (peekElemOff p 2)
  refused (pokeByteOff p 5 (0 :: Int32))
  refused (pokeByteOff p (-1) (0 :: Word8))
  refused (pokeByteOff p maxBound (0 :: Int))
  refused (fillBytes p 0 9)
  refused (copyBytes p p (-1))
  refused (withArray [1 .. 8] peekCString)
  refused (mapM_ (\i -> peekElemOff p (i `quot` 5000)) [0 ..])
  refused (free (p `plusPtr` 4))
  refused (alloca (\q -> free (q :: Ptr Int)))
  refused (with 'x' return >>= peek)
  peekArray 2 p >>= print

  q <- reallocArray p 3
  refused (peek p)
  slot <- new q
  refused (mapM_ (\i -> poke q i >> if i == 5000 then free q else return ()) [0 .. 6000])
  refused (peek slot >>= peek)
  refused (free q)
  refused (reallocBytes q 8)
  refused (mallocBytes (-1))

  owned <- new 'x' >>= newForeignPtr finalizerFree
  finalizeForeignPtr owned
  refused (withForeignPtr owned peek)
  refused (newForeignPtr nullFunPtr slot)
  stable <- newStablePtr "x"
  freeStablePtr stable
  refused (deRefStablePtr stable)
  refused (deRefStablePtr (castPtrToStablePtr (castPtr slot)))
