-- | The functions of @math.h@ that a program can import. Lazyvm.Foreign.Libc has the others.
module Lazyvm.Foreign.Libm where

import Lazyvm.Bytes (doubleBits)
import Lazyvm.Float (doubleToFloat, floatToDouble)
import Lazyvm.Sized (Int32, Int64)

foreign import prim "float.sin" c_sin :: Double -> Double
foreign import prim "float.cos" c_cos :: Double -> Double
foreign import prim "float.tan" c_tan :: Double -> Double
foreign import prim "float.asin" c_asin :: Double -> Double
foreign import prim "float.acos" c_acos :: Double -> Double
foreign import prim "float.atan" c_atan :: Double -> Double
foreign import prim "float.sinh" c_sinh :: Double -> Double
foreign import prim "float.cosh" c_cosh :: Double -> Double
foreign import prim "float.tanh" c_tanh :: Double -> Double
foreign import prim "float.asinh" c_asinh :: Double -> Double
foreign import prim "float.acosh" c_acosh :: Double -> Double
foreign import prim "float.atanh" c_atanh :: Double -> Double
foreign import prim "float.exp" c_exp :: Double -> Double
foreign import prim "float.expm1" c_expm1 :: Double -> Double
foreign import prim "float.log" c_log :: Double -> Double
foreign import prim "float.log1p" c_log1p :: Double -> Double
foreign import prim "float.sqrt" c_sqrt :: Double -> Double
foreign import prim "float.abs" c_fabs :: Double -> Double
foreign import prim "float.floor" c_floor :: Double -> Double
foreign import prim "float.ceil" c_ceil :: Double -> Double
foreign import prim "float.round" c_rint :: Double -> Double
foreign import prim "float.round" c_nearbyint :: Double -> Double
foreign import prim "float.cbrt" c_cbrt :: Double -> Double
foreign import prim "float.exp2" c_exp2 :: Double -> Double
foreign import prim "float.log2" c_log2 :: Double -> Double
foreign import prim "float.log10" c_log10 :: Double -> Double
foreign import prim "float.erf" c_erf :: Double -> Double
foreign import prim "float.erfc" c_erfc :: Double -> Double
foreign import prim "float.lgamma" c_lgamma :: Double -> Double
foreign import prim "float.tgamma" c_tgamma :: Double -> Double
foreign import prim "float.pow" c_pow :: Double -> Double -> Double
foreign import prim "float.atan2" c_atan2 :: Double -> Double -> Double
foreign import prim "float.hypot" c_hypot :: Double -> Double -> Double
foreign import prim "float.fmod" c_fmod :: Double -> Double -> Double

foreign import prim "float.sin32" c_sinf :: Float -> Float
foreign import prim "float.cos32" c_cosf :: Float -> Float
foreign import prim "float.tan32" c_tanf :: Float -> Float
foreign import prim "float.asin32" c_asinf :: Float -> Float
foreign import prim "float.acos32" c_acosf :: Float -> Float
foreign import prim "float.atan32" c_atanf :: Float -> Float
foreign import prim "float.sinh32" c_sinhf :: Float -> Float
foreign import prim "float.cosh32" c_coshf :: Float -> Float
foreign import prim "float.tanh32" c_tanhf :: Float -> Float
foreign import prim "float.asinh32" c_asinhf :: Float -> Float
foreign import prim "float.acosh32" c_acoshf :: Float -> Float
foreign import prim "float.atanh32" c_atanhf :: Float -> Float
foreign import prim "float.exp32" c_expf :: Float -> Float
foreign import prim "float.expm132" c_expm1f :: Float -> Float
foreign import prim "float.log32" c_logf :: Float -> Float
foreign import prim "float.log1p32" c_log1pf :: Float -> Float
foreign import prim "float.pow32" c_powf :: Float -> Float -> Float

c_trunc, c_round :: Double -> Double
c_trunc x = if x < 0 then c_ceil x else c_floor x
c_round x = let whole = c_trunc x in if abs (x - whole) >= 0.5 then whole + signum x else whole

c_copysign, c_fmin, c_fmax :: Double -> Double -> Double
c_copysign x y = if doubleBits y < 0 then negate (c_fabs x) else c_fabs x
c_fmin x y = if x < y || isNaN y then x else y
c_fmax x y = if x > y || isNaN y then x else y

c_ldexp :: Double -> Int32 -> Double
c_ldexp x n = scaleFloat (fromIntegral n) x

c_lround, c_lrint :: Double -> Int64
c_lround x = truncate (c_round x)
c_lrint x = truncate (c_rint x)

c_isnan, c_isinf :: Double -> Int32
c_isnan x = if isNaN x then 1 else 0
c_isinf x = if isInfinite x then truncate (signum x) else 0

-- These are computed in double precision, and then rounded.

narrowed :: (Double -> Double) -> Float -> Float
narrowed f x = doubleToFloat (f (floatToDouble x))

c_sqrtf, c_fabsf, c_floorf, c_ceilf, c_rintf, c_truncf, c_roundf :: Float -> Float
c_sqrtf = narrowed c_sqrt
c_fabsf = narrowed c_fabs
c_floorf = narrowed c_floor
c_ceilf = narrowed c_ceil
c_rintf = narrowed c_rint
c_truncf = narrowed c_trunc
c_roundf = narrowed c_round

c_cbrtf, c_exp2f, c_log2f, c_log10f, c_erff, c_erfcf, c_lgammaf, c_tgammaf :: Float -> Float
c_cbrtf = narrowed c_cbrt
c_exp2f = narrowed c_exp2
c_log2f = narrowed c_log2
c_log10f = narrowed c_log10
c_erff = narrowed c_erf
c_erfcf = narrowed c_erfc
c_lgammaf = narrowed c_lgamma
c_tgammaf = narrowed c_tgamma

c_atan2f, c_hypotf, c_fmodf, c_copysignf, c_fminf, c_fmaxf :: Float -> Float -> Float
c_atan2f x = narrowed (c_atan2 (floatToDouble x))
c_hypotf x = narrowed (c_hypot (floatToDouble x))
c_fmodf x = narrowed (c_fmod (floatToDouble x))
c_copysignf x = narrowed (c_copysign (floatToDouble x))
c_fminf x = narrowed (c_fmin (floatToDouble x))
c_fmaxf x = narrowed (c_fmax (floatToDouble x))
