-- The GHC modules that packages import: fingerprints, encodings, descriptors, and parts for instances.
import Control.Concurrent
import Control.Exception
import Data.Char
import Data.Complex
import Data.Functor.Classes
import Data.Ix
import Data.Ord
import Data.Typeable
import Foreign
import GHC.Conc (setUncaughtExceptionHandler)
import GHC.Fingerprint
import GHC.Float (roundTo)
import qualified GHC.Foreign as Foreign
import GHC.IO.Buffer
import GHC.IO.Encoding
import GHC.IO.Encoding.Failure
import GHC.Read
import GHC.ResponseFile
import GHC.Show
import qualified System.Environment.Blank as Blank
import System.IO.Error
import System.Posix.IO
import Text.ParserCombinators.ReadPrec

-- | A digit is one byte.
digits :: CodingFailureMode -> TextEncoding
digits mode = TextEncoding "digits" (codec (recoverDecode mode) (\b -> [intToDigit (fromIntegral b) | b < 10])) (codec (recoverEncode mode) (\c -> [fromIntegral (digitToInt c) | isDigit c]))
  where
    codec :: (Storable a, Storable b) => (Buffer a -> Buffer b -> IO (Buffer a, Buffer b)) -> (a -> [b]) -> IO (BufferCodec a b ())
    codec failed convert = return BufferCodec { encode = go, recover = failed, close = return (), getState = return (), setState = return }
      where
        go input output
          | isEmptyBuffer input = return (InputUnderflow, input, output)
          | bufferAvailable output == 0 = return (OutputUnderflow, input, output)
          | otherwise = withBuffer input (`peekElemOff` bufL input) >>= \x -> case convert x of
              [y] -> withBuffer output (\p -> pokeElemOff p (bufR output) y) >> go (bufferRemove 1 input) (bufferAdd 1 output)
              _ -> return (InvalidSequence, input, output)

roundTrip :: TextEncoding -> String -> IO ()
roundTrip encoding text = print . either (Left . ioeGetErrorType) Right =<< tryIOError (Foreign.withCStringLen encoding text $ \(p, n) ->
  (,) <$> peekArray n (castPtr p :: Ptr Word8) <*> Foreign.peekCStringLen encoding (p, n))

main :: IO ()
main = do
  print [fingerprintString (replicate n 'λ') | n <- [0, 13, 14, 16, 100]]
  print (fingerprintFingerprints [fingerprint0, Fingerprint 1 2])
  print (typeRepFingerprint (typeOf "") == typeRepFingerprint (typeOf ['a']), typeRepFingerprint (typeOf "") == typeRepFingerprint (typeOf [()]))
  koi8 <- mkTextEncoding "KOI8-R//TRANSLIT"
  print (map textEncodingName [utf8, digits IgnoreCodingFailure])
  mapM_ (`roundTrip` "1я€2") [utf8, utf16be, utf32le, char8, koi8, digits IgnoreCodingFailure, digits ErrorOnCodingFailure]

  (reader, writer) <- createPipe
  _ <- forkIO (threadDelay 1000 >> fdWrite writer "ping" >> closeFd writer)
  threadWaitRead reader
  fdRead reader 10 >>= print
  tryIOError (closeFd writer) >>= print . either ioeGetErrorType undefined

  Blank.setEnv "BLANK" "" True >> Blank.setEnv "BLANK" "kept out" False >> Blank.getEnv "BLANK" >>= print
  print (unescapeArgs "a 'b c' \"d\\\"e\" f\\ g", escapeArgs ["a b", "it's"])
  print (showMultiLineString "a\nb\n", roundTo 10 2 [9, 9, 5, 1], roundTo 2 1 [0, 1, 1])
  print (readPrec_to_S (list (choose [("a", pure 1), ("+", readField "x" readPrec)])) 0 "[a, + x = 2]" :: [([Int], String)])
  print (filter isUpperCase "aAǅⒶ", filter isLowerCase "aAªⅰ")
  print (take 3 [Down (2 :: Int) ..], showsPrec1 7 (1 :+ (2 :: Int)) "", compare1 ('a', 'b', 'c') ('a', 'b', 'd'))
  print (rangeSize ((0, 0, 0, 0, 0, 0, 0, 0), (1, 1, 1, 1, 1, 1, 1, 2) :: (Int, Int, Int, Int, Int, Int, Int, Int)))

  reported <- newEmptyMVar
  setUncaughtExceptionHandler (putMVar reported . displayException)
  _ <- forkIO (throwIO Underflow)
  takeMVar reported >>= putStrLn
