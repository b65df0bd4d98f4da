-- Each macro declares a newtype that is shown and read as the number inside it.

#define ARITHMETIC(T, INSIDE) newtype T = T INSIDE deriving newtype (Eq, Ord, Read, Show, Enum, Num, Real, NFData)
#define INTEGRAL(T, INSIDE) ARITHMETIC(T, INSIDE) deriving newtype (Bounded, Integral, Ix, Bits, FiniteBits)
#define FLOATING(T, INSIDE) ARITHMETIC(T, INSIDE) deriving newtype (Fractional, Floating, RealFrac, RealFloat)
