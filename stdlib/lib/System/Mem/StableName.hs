-- | Names for objects, which stay the same when the collector moves them and do not keep them alive.
module System.Mem.StableName (StableName, makeStableName, hashStableName, eqStableName) where

-- | The number of an object and 0, or else 0 and the bits of a value that is no object.
data StableName a = StableName !Int !Int

instance Eq (StableName a) where
  (==) = eqStableName

foreign import prim "weak.name" weakName :: a -> IO (Int, Int)

-- | It does not evaluate its argument, which may have another name once it is evaluated.
makeStableName :: a -> IO (StableName a)
makeStableName x = weakName x >>= \(number, bits) -> return $! StableName number bits

hashStableName :: StableName a -> Int
hashStableName (StableName number bits) = number + bits

eqStableName :: StableName a -> StableName b -> Bool
eqStableName (StableName a b) (StableName c d) = a == c && b == d
