-- The scanner under Read, and show followed by read.
import Data.Array
import Data.Functor.Identity
import Data.Monoid
import Data.Ord
import Data.Typeable
import Text.ParserCombinators.ReadP
import Text.Read (readEither, readMaybe)

tokens :: String -> [String]
tokens text = case lex text of
  [("", _)] -> []
  [(token, rest)] -> token : tokens rest
  _ -> ["?"]

again :: (Read a, Show a) => a -> IO ()
again x = putStrLn (show (read (show x) `asTypeOf` x))

main :: IO ()
main = do
  mapM_ (print . tokens) ["a.b' _x _ 1.e 2e+3 0x 0xFg 0b1 0o78", "(+-)`f`;{..}=>\\", "'a' '\\'' \"x\\\"\\  \\y\" ''", "\"open"]
  print (map readMaybe ["12", " -3 ", "- 3", "(( 4))", "+1", "1.0", "1e2", "0x1F", "", "-", "9223372036854775808", "1 2"] :: [Maybe Int])
  print (map readMaybe ["Just -1", "Just (-1)", "(Nothing)", "Just", "Nothingx"] :: [Maybe (Maybe Int)])
  print (map readMaybe ["[]", "[ 1 , 2 ]", "[1,]", "([1])", "[(1),-2]"] :: [Maybe [Integer]])
  print (map readMaybe ["\"\\SOH\\SO\\&H\\^A\\x41\\o101\\DEL\"", "['a','b']", "\"\\1114112\"", "\"\\q\""] :: [Maybe String])
  print (reads "1 2" :: [(Int, String)], reads " (1,'x') z" :: [((Int, Char), String)], readEither "()x" :: Either String ())
  print (read (replicate 40 '7') + 1 :: Integer, minBound :: Int, maxBound :: Word)
  again ['\0' .. '\200']
  again (Left (-1) :: Either Int (), [Just LT], (), 'x', -2.5, "\1234\&5", True, 8)
  again (listArray ((0, 'a'), (1, 'b')) [1 ..])
  again (Identity (-1), Down 2, Sum 3, First (Just 4))
  print (readP_to_S (many (char 'a')) "aab", readP_to_S (gather (munch1 (/= ' ') <* skipSpaces)) "ab  c")
  print (readP_to_S ((string "ab" <++ string "a") +++ string "abc") "abc", readP_to_S (manyTill get (char '.')) "a.b.")
  print [typeOf "x", typeOf (Just (), [not]), typeOf (Just (Just 'x')), typeOf (map not), typeRep (Proxy :: Proxy Maybe)]
