import Control.Monad.ST
import Data.STRef

x = runST (newSTRef True)

main :: IO ()
main = return ()
