-- | The functions of @math.h@ that a program can import. Lazyvm.Foreign.Libc has the others.
module Lazyvm.Foreign.Libm where

import Lazyvm.Bytes (doubleBits)
import Lazyvm.Float (Floating (..), ceilDouble, floatToDouble, floorDouble, narrowed, roundDouble)
import Lazyvm.Sized (Int32, Int64)

foreign import prim "float.cbrt" c_cbrt :: Double -> Double
foreign import prim "float.exp2" c_exp2 :: Double -> Double
foreign import prim "float.log2" c_log2 :: Double -> Double
foreign import prim "float.log10" c_log10 :: Double -> Double
foreign import prim "float.erf" c_erf :: Double -> Double
foreign import prim "float.erfc" c_erfc :: Double -> Double
foreign import prim "float.lgamma" c_lgamma :: Double -> Double
foreign import prim "float.tgamma" c_tgamma :: Double -> Double
foreign import prim "float.atan2" c_atan2 :: Double -> Double -> Double
foreign import prim "float.hypot" c_hypot :: Double -> Double -> Double
foreign import prim "float.fmod" c_fmod :: Double -> Double -> Double

c_sin, c_cos, c_tan, c_asin, c_acos, c_atan, c_sinh, c_cosh, c_tanh, c_asinh, c_acosh, c_atanh, c_exp, c_expm1, c_log,
  c_log1p, c_sqrt, c_fabs
  :: Double -> Double
c_sin x = sin x
c_cos x = cos x
c_tan x = tan x
c_asin x = asin x
c_acos x = acos x
c_atan x = atan x
c_sinh x = sinh x
c_cosh x = cosh x
c_tanh x = tanh x
c_asinh x = asinh x
c_acosh x = acosh x
c_atanh x = atanh x
c_exp x = exp x
c_expm1 x = expm1 x
c_log x = log x
c_log1p x = log1p x
c_sqrt x = sqrt x
c_fabs x = abs x

c_sinf, c_cosf, c_tanf, c_asinf, c_acosf, c_atanf, c_sinhf, c_coshf, c_tanhf, c_asinhf, c_acoshf, c_atanhf, c_expf,
  c_expm1f, c_logf, c_log1pf
  :: Float -> Float
c_sinf x = sin x
c_cosf x = cos x
c_tanf x = tan x
c_asinf x = asin x
c_acosf x = acos x
c_atanf x = atan x
c_sinhf x = sinh x
c_coshf x = cosh x
c_tanhf x = tanh x
c_asinhf x = asinh x
c_acoshf x = acosh x
c_atanhf x = atanh x
c_expf x = exp x
c_expm1f x = expm1 x
c_logf x = log x
c_log1pf x = log1p x

c_pow :: Double -> Double -> Double
c_pow x y = x ** y

c_powf :: Float -> Float -> Float
c_powf x y = x ** y

c_floor, c_ceil, c_rint, c_nearbyint :: Double -> Double
c_floor x = floorDouble x
c_ceil x = ceilDouble x
c_rint x = roundDouble x
c_nearbyint x = roundDouble x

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
