{-# LANGUAGE BangPatterns, MagicHash #-}
-- | Fits a function of Lazyvm.Foreign.Libc to the type at which a program imports it.
--
-- Note [Calling C]
-- No machine code of C is loaded. The type checker looks for @c_NAME@ in Lazyvm.Foreign.Libc and .Libm, and wraps it
-- in the functions of this module, which it also finds by name. A type @T@ can be passed to C if
-- there is a @fromT@, and returned if there is a @toT@. Two types fit each other if those meet in the
-- same one of Int, Double, Float and Ptr, so an integer is cut or widened to the other side's size.
module Lazyvm.Foreign.Call where

import Data.Char (chr, ord)
import Lazyvm.Base (unsafeCoerce)
import Lazyvm.Exception (ThreadId (..))
import Lazyvm.Foreign.Pointer
import Lazyvm.Foreign.Ptr
import Lazyvm.Mutable (unsafePerformIO)
import Lazyvm.Sized
import Lazyvm.Unboxed

-- | Converts one argument, and then goes on with the rest of the type.
passing :: (a -> common) -> (common -> b) -> (r -> s) -> (b -> r) -> a -> s
passing from to rest function = \x -> rest (function $! to (from x))
{-# INLINE passing #-}

-- These convert the result. Each name has the library's side first.

pureAsPure :: (a -> common) -> (common -> b) -> a -> b
pureAsPure from to !result = to (from result)
{-# INLINE pureAsPure #-}

pureAsAction :: (a -> common) -> (common -> b) -> a -> IO b
pureAsAction from to result = return () >>= \_ -> return $! pureAsPure from to result
{-# INLINE pureAsAction #-}

actionAsAction :: (a -> common) -> (common -> b) -> IO a -> IO b
actionAsAction from to action = action >>= \result -> return $! to (from result)
{-# INLINE actionAsAction #-}

actionAsPure :: (a -> common) -> (common -> b) -> IO a -> b
actionAsPure from to action = unsafePerformIO (actionAsAction from to action)
{-# INLINE actionAsPure #-}

-- | For an import of @&name@, @wrapper@ and @dynamic@.
address :: a -> FunPtr a
address function = unsafePerformIO (newFunPtr function)

wrapper :: a -> IO (FunPtr a)
wrapper function = newFunPtr function

dynamic :: FunPtr a -> a
dynamic p = unsafePerformIO (functionAt p)

-- The types

-- | Any result can be ignored.
toUnit :: a -> ()
toUnit _ = ()

fromUnit :: () -> ()
fromUnit unit = unit

fromInt :: Int -> Int
fromInt x = x

toInt :: Int -> Int
toInt x = x

fromInt8 :: Int8 -> Int
fromInt8 x = fromIntegral x

toInt8 :: Int -> Int8
toInt8 x = fromIntegral x

fromInt16 :: Int16 -> Int
fromInt16 x = fromIntegral x

toInt16 :: Int -> Int16
toInt16 x = fromIntegral x

fromInt32 :: Int32 -> Int
fromInt32 x = fromIntegral x

toInt32 :: Int -> Int32
toInt32 x = fromIntegral x

fromInt64 :: Int64 -> Int
fromInt64 x = fromIntegral x

toInt64 :: Int -> Int64
toInt64 x = fromIntegral x

fromWord :: Word -> Int
fromWord x = fromIntegral x

toWord :: Int -> Word
toWord x = fromIntegral x

fromWord8 :: Word8 -> Int
fromWord8 x = fromIntegral x

toWord8 :: Int -> Word8
toWord8 x = fromIntegral x

fromWord16 :: Word16 -> Int
fromWord16 x = fromIntegral x

toWord16 :: Int -> Word16
toWord16 x = fromIntegral x

fromWord32 :: Word32 -> Int
fromWord32 x = fromIntegral x

toWord32 :: Int -> Word32
toWord32 x = fromIntegral x

fromWord64 :: Word64 -> Int
fromWord64 x = fromIntegral x

toWord64 :: Int -> Word64
toWord64 x = fromIntegral x

fromBool :: Bool -> Int
fromBool x = fromEnum x

toBool :: Int -> Bool
toBool x = x /= 0

fromChar :: Char -> Int
fromChar x = ord x

toChar :: Int -> Char
toChar x = chr x

fromDouble :: Double -> Double
fromDouble x = x

toDouble :: Double -> Double
toDouble x = x

fromFloat :: Float -> Float
fromFloat x = x

toFloat :: Float -> Float
toFloat x = x

fromPtr :: Ptr a -> Ptr ()
fromPtr x = castPtr x

toPtr :: Ptr () -> Ptr a
toPtr x = castPtr x

fromFunPtr :: FunPtr a -> Ptr ()
fromFunPtr x = castFunPtrToPtr x

toFunPtr :: Ptr () -> FunPtr a
toFunPtr x = castPtrToFunPtr x

fromStablePtr :: StablePtr a -> Ptr ()
fromStablePtr x = castStablePtrToPtr x

toStablePtr :: Ptr () -> StablePtr a
toStablePtr x = castPtrToStablePtr x

fromInt# :: Int# -> Int
fromInt# x = unsafeCoerce x

toInt# :: Int -> Int#
toInt# x = unsafeCoerce x

fromWord# :: Word# -> Int
fromWord# x = unsafeCoerce x

toWord# :: Int -> Word#
toWord# x = unsafeCoerce x

fromDouble# :: Double# -> Double
fromDouble# x = unsafeCoerce x

toDouble# :: Double -> Double#
toDouble# x = unsafeCoerce x

fromFloat# :: Float# -> Float
fromFloat# x = unsafeCoerce x

toFloat# :: Float -> Float#
toFloat# x = unsafeCoerce x

fromAddr# :: Addr# -> Ptr ()
fromAddr# x = fromAddr x

toAddr# :: Ptr () -> Addr#
toAddr# x = toAddr x

fromByteArray# :: ByteArray# -> Ptr ()
fromByteArray# x = pointInto (unsafeCoerce x) 0

fromMutableByteArray# :: MutableByteArray# s -> Ptr ()
fromMutableByteArray# x = pointInto (unsafeCoerce x) 0

fromChar# :: Char# -> Int
fromChar# x = unsafeCoerce x
toChar# :: Int -> Char#
toChar# x = unsafeCoerce (chr x)

fromStablePtr# :: StablePtr# a -> Ptr ()
fromStablePtr# x = castStablePtrToPtr (unsafeCoerce x)

-- | C sees a thread as its number.
fromThreadId# :: ThreadId# -> Int
fromThreadId# x = case unsafeCoerce x of ThreadId number _ -> number
