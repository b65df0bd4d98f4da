-- A module without the extension can pass records on, and show them.
module Plain where

import Shapes

report :: String
report = show (paint 'p' (paint () unit), unit < double unit)
