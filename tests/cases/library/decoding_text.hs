-- Decoding at every distance from the ends of a slice, and with results that outgrow their first block.
import Control.Exception
import qualified Data.ByteString as B
import qualified Data.ByteString.Lazy as L
import Data.Char (chr)
import qualified Data.Text as T
import Data.Text.Encoding
import Data.Text.Encoding.Error
import qualified Data.Text.Lazy as TL
import Data.Word (Word8)

-- | Its neighbours would continue a character.
slice :: [Word8] -> B.ByteString
slice bytes = B.take (length bytes) (B.drop 1 (B.pack (0xC3 : bytes ++ [0xA9, 0xA9])))

latin1 :: [Word8] -> String
latin1 = map (chr . fromIntegral)

around :: [([Word8], [Word8])]
around = [(take m [65 ..], take n [48 ..]) | m <- [0 .. 34], n <- [0, 1, 6, 7, 8, 14, 15, 16, 17]]

-- | Some bytes, and their characters, with a @?@ for each bad byte.
samples :: [([Word8], String)]
samples =
  [ ([0xFF], "?"), ([0x80], "?"), ([0xC3], "?"), ([0xE2, 0x82], "??"), ([0xC0, 0x80], "??"), ([0xED, 0xA0, 0x80], "???")
  , ([0xC3, 0xA9, 0xFF], "\233?"), ([0xE9, 0xE2, 0x82, 0xAC], "?\8364"), ([0xF0, 0x9F, 0x98, 0x80, 0x80, 0xC3, 0xA9], "\128512?\233") ]

decodes :: OnDecodeError -> String -> Bool
decodes onError mark = and
  [ T.unpack (decodeUtf8With onError (slice (front ++ bytes ++ back))) == latin1 front ++ concatMap marked text ++ latin1 back
  | (front, back) <- around, (bytes, text) <- samples ]
  where marked c = if c == '?' then mark else [c]

main :: IO ()
main = do
  print (and [T.unpack (decodeLatin1 (slice bytes)) == latin1 bytes
             | (front, back) <- around, middle <- [[], [0x80], [0xFF, 0xE9]], let bytes = front ++ middle ++ back])
  print (decodes lenientDecode "\65533", decodes ignore "", decodes (replace '?') "?")
  let wide = [replicate n 0xE9 ++ replicate 20 65 | n <- [0 .. 40] ++ [5000]]
  print (and [T.unpack (decodeLatin1 (slice bytes)) == latin1 bytes | bytes <- wide])
  print (and [T.unpack (decodeUtf8With lenientDecode (slice bytes)) == map (\b -> if b == 65 then 'A' else '\65533') bytes | bytes <- wide])
  print (decodeUtf8With (replace '\xD800') (slice [97, 0xFF]), decodeUtf8With (\_ -> fmap (chr . fromIntegral)) (slice [0xFE, 97, 0xFF]))
  print (decodeUtf8With undefined (slice [97, 0xC3, 0xA9]))
  try (evaluate (decodeUtf8 (slice [0xC3, 0xA9, 0xFE, 0xFF]))) >>= \outcome -> print (outcome :: Either UnicodeException T.Text)
  print [L.toStrict (L.fromChunks (map slice chunks)) | chunks <- [[], [[97]], [[97], [], [98 .. 122], [48, 49]]]]
  print (TL.toStrict (TL.fromChunks (map T.pack ["\955x", ".", "x\8364"])), T.scanr max 'b' (T.pack "a\955ca"))
