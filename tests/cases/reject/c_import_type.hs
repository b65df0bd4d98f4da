import Foreign.C

foreign import ccall "sin" sine :: CInt -> CDouble

main :: IO ()
main = print (sine 1)
