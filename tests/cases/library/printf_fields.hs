-- Every conversion and flag of printf, and its errors.
import Control.Exception
import Data.Int
import Text.Printf

newtype Flag = Flag Bool

instance PrintfArg Flag where
  formatArg (Flag on) field = formatString (if on then "on" else "off") (vFmt 's' field)

row :: String -> [String] -> IO ()
row name fields = putStr (name ++ ": ") >> mapM_ cell fields >> putStrLn ""
  where cell s = (evaluate (length s) >> putStr (s ++ "|")) `catch` \(ErrorCall e) -> putStr ('!' : e ++ "|")

main :: IO ()
main = do
  sequence_
    [ row format (map (printf format) [0, 0.01, 0.5, 2.5, -12.345, 1234567, 1e7, 1 / 0, 0 / 0, -0 :: Double])
    | format <- words "%g %.2g %.0g %G %v %e %.0e %.3E %f %F %#.0f %+08.1f %-8.2f"
    ]
  sequence_
    [ row format (map (printf format) [0, 65, -200 :: Int] ++ [printf format (-5 :: Int8), printf format (-5 :: Integer)])
    | format <- words "%u %x %#X %#o %#b %hhx %hu %lx %llx %.0d %.4d %08.4d %08d %+d %+x %#08x %#.4x %#.4o %v %i %-05d %s"
    ]
  row "text" [printf "%d" 'a', printf "%3v" 'a', printf "%c" (66 :: Int), printf "%05s" "a", printf "%-5.1v" "ab"]
  row "star" [printf "%*d" (-4 :: Int) 'b', printf "%*.*f" (6 :: Int) (1 :: Int) (1.25 :: Float), printf "% d%%" 'c']
  row "own" [printf "%4v %s" (Flag True) (Flag False), printf "%d" (Flag True)]
  row "errors" [printf "%d", printf "" 'a', printf "%", printf "%" 'a', printf "%.1c" 'a', printf "%lf" (1 :: Double)]
