-- The functions of regex.h and time.h.
import Control.Monad
import Foreign
import Foreign.C

foreign import ccall regcomp :: Ptr () -> CString -> CInt -> IO CInt
foreign import ccall regexec :: Ptr () -> CString -> CSize -> Ptr CInt -> CInt -> IO CInt
foreign import ccall regerror :: CInt -> Ptr () -> CString -> CSize -> IO CSize
foreign import ccall regfree :: Ptr () -> IO ()
foreign import ccall clock_gettime :: CInt -> Ptr Int64 -> IO CInt
foreign import ccall gmtime_r :: Ptr Int64 -> Ptr CInt -> IO (Ptr CInt)
foreign import ccall localtime_r :: Ptr Int64 -> Ptr CInt -> IO (Ptr CInt)
foreign import ccall mktime :: Ptr CInt -> IO Int64

match :: CInt -> CInt -> (String, String) -> IO ()
match flags ends (source, text) = allocaBytes 64 $ \regex -> do
  code <- withCAString source (\p -> regcomp regex p flags)
  outcome <- if code /= 0 then allocaBytes 80 (\p -> regerror code regex p 80 >> peekCString p) else do
    count <- (+ 1) <$> peekByteOff regex 48
    allocaArray (2 * count) $ \places -> do
      missed <- withCAString text (\p -> regexec regex p (fromIntegral count) places ends)
      regfree regex
      if missed /= 0 then return "no match" else show <$> peekArray (2 * count) places
  putStrLn (source ++ "  " ++ outcome)

main :: IO ()
main = do
  mapM_ (match 1 0)
    [ ("a|ab|abc", "xabcd"), ("(a|ab)(c|bcd)", "abcd"), ("(a*)*", "b"), ("(a*)+b", "aab"), ("(a|b)*c|(a|ab)*c", "abc"), ("(ab)?(c)?d", "abd")
    , ("a{2,3}", "aaaa"), ("a{2}b{,1}c{1,}", "aaabcc"), ("(.)(.)\\2\\1", "xabbay"), ("[]a-c]+", "x]ab-"), ("[^[:alpha:]_-]+", "ab12 -")
    , ("\\<\\w+\\>\\s\\B", " hi  there"), ("^$", ""), ("x*", "ab"), ("a)", "a)"), ("()|a", "a"), ("[[.a.][=b=]]+", "cab")
    , ("(a+)+b", replicate 40 'a'), ("(a", ""), ("a{1", ""), ("a{2,1}", ""), ("[a", ""), ("[z-a]", ""), ("[[:x:]]", ""), ("*a", ""), ("a\\", ""), ("\\1", "") ]
  mapM_ (match 0 0) [("\\(ab\\)\\{2\\}+", "abab+"), ("*a\\|b\\?c", "x*a"), ("a^b$c$", "a^b$c"), ("\\(^a\\)(b)", "a(b)"), ("a\\)", "")]
  mapM_ (match 3 0) [("[a-c]+X", "ABx"), ("(a)\\1", "aA")]
  forM_ [1, 5] $ \flags -> mapM_ (match flags 0) [("^b.*$", "a\nb\nc"), ("a[^x]b", "a\nb")]
  forM_ [1, 2] $ \ends -> mapM_ (match 1 ends) [("^a", "a"), ("a$", "a")]
  allocaArray 2 $ \p -> do
    let at clock = clock_gettime clock p >> peekArray 2 p
    [earlier, later, now] <- mapM at [1, 1, 0]
    print (earlier <= later, head now > 1700000000, last now < 1000000000)
    clock_gettime 999 p >>= \code -> getErrno >>= \cause -> print (code, cause == eINVAL)
  allocaBytes 56 $ \date -> forM_ [0, -1, 951868799, 1720000000] $ \time -> do
    fields <- with time (`gmtime_r` date) >>= peekArray 9
    zone <- peekByteOff date 48 >>= peekCString
    [day] <- with time (`localtime_r` date) >>= peekArray 1 . (`advancePtr` 3)
    pokeElemOff date 0 . (+ 7 * 86400) =<< peek date
    pokeElemOff date 3 (day - 7)
    again <- mktime date
    print (fields, zone, again == time)
