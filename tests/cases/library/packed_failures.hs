-- What packed strings say when an operation has no answer.
import Control.Exception
import qualified Data.ByteString.Char8 as B
import qualified Data.ByteString.Lazy.Char8 as L
import qualified Data.Text as T
import qualified Data.Text.Lazy as TL
import System.IO

attempt :: IO a -> IO ()
attempt action = (action >>= evaluate >> putStrLn "no failure") `catch` \e ->
  putStrLn (takeWhile (/= '\n') (show (e :: SomeException)))

main :: IO ()
main = do
  mapM_ (\f -> attempt (return (f T.empty))) [T.head, T.last, T.maximum, T.foldl1' max, (`T.index` 0), (`T.index` (-1))]
  mapM_ (\f -> attempt (return (f T.empty))) [T.tail, T.init, T.replace T.empty T.empty, head . T.splitOn T.empty]
  mapM_ (\f -> attempt (return (f TL.empty))) [TL.last, (`TL.index` 3)]
  mapM_ (\f -> attempt (return (f B.empty))) [B.head, B.last, B.minimum, B.foldr1 max]
  mapM_ (attempt . return . B.index (B.take 2 (B.drop 1 (B.pack "abcd")))) [-1, 1, 2]
  mapM_ (\f -> attempt (return (f L.empty))) [L.head, L.head . L.cycle, (`L.index` 2), (`L.index` (-2))]
  attempt B.getLine
  attempt (B.hGet stdin (-1))
  attempt (B.hPut stdin (B.pack "x"))
  attempt (B.getContents >> B.getContents)
