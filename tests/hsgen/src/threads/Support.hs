{-# LANGUAGE ScopedTypeVariables #-}

-- | The actions of generated concurrent programs. Each keeps its invariants wherever an
-- asynchronous exception arrives, and 'runWorld' checks them all at the end.
module Support where

import Control.Concurrent
import Control.Concurrent.STM
import Control.Exception
import Control.Monad
import qualified Data.ByteString.Char8 as B
import Data.IORef
import Data.List (foldl')
import Data.Maybe (isNothing)
import System.Directory
import System.Environment (getArgs)
import System.IO
import System.IO.Unsafe (unsafePerformIO)
import System.Mem (performGC)
import System.Timeout (timeout)

data World = World
  { accounts :: [TVar Int]
  , commits :: TVar Int
  , counter :: MVar Int
  , locks :: [Lock]
  , shared :: [Int]
  , folder :: FilePath
  , journal :: Handle
  , running :: TVar Int
  , tallies :: [IORef Int]
  , -- | A hash of the order in which the tallies changed.
    history :: IORef Int
  , failures :: IORef [String]
  }

data Lock = Lock {acquire :: IO (), release :: IO (), holders :: IORef Int}

data Tally = Commits | Counts | Brackets | Masked | Lines | Names deriving (Enum, Bounded)

data Abort = Abort | Unbalanced deriving (Eq, Show)

instance Exception Abort

runWorld :: (World -> IO ()) -> IO ()
runWorld body = do
  [empty] <- getArgs
  let journalPath = empty ++ "/journal"
  evaluations <- replicateM 4 (newIORef 0)
  w <-
    World <$> replicateM 4 (newTVarIO 25) <*> newTVarIO 0 <*> newMVar 0 <*> newLocks
      <*> pure (sharedValues evaluations) <*> pure empty <*> openFile journalPath WriteMode <*> newTVarIO 0
      <*> mapM (const (newIORef 0)) [minBound .. maxBound :: Tally] <*> newIORef 0 <*> newIORef []
  _ <- spawn w (body w)
  atomically (readTVar (running w) >>= check . (== 0))
  let agrees :: String -> Tally -> Int -> IO ()
      agrees what tally n = readIORef (tallies w !! fromEnum tally) >>= expect w what . (== n)
  atomically (audit w >> readTVar (commits w)) >>= agrees "commits" Commits
  takeMVar (counter w) >>= agrees "counts" Counts
  agrees "brackets" Brackets 0
  agrees "masked sections" Masked 0
  mapM_ acquire (locks w)
  hClose (journal w)
  written <- B.lines <$> B.readFile journalPath
  agrees "lines" Lines (length written)
  expect w "whole lines" (all (\it -> it == B.pack (init (line (B.length it)))) written)
  removeFile journalPath
  listDirectory empty >>= expect w "files" . null
  mapM_ (force w) [0 .. 3]
  mapM readIORef evaluations >>= expect w "thunks run once" . all (== 1)
  readIORef (failures w) >>= \found -> putStrLn (if null found then "ok" else show found)
  readIORef (history w) >>= print

expect :: World -> String -> Bool -> IO ()
expect w what holds = unless holds (atomicModifyIORef' (failures w) (\found -> (what : found, ())))

add :: IORef Int -> Int -> IO Int
add ref n = atomicModifyIORef' ref (\old -> (old + n, old + n))

tally :: World -> Tally -> Int -> IO ()
tally w which n = do
  total <- add (tallies w !! fromEnum which) n
  atomicModifyIORef' (history w) (\h -> ((h * 31 + total * 7 + fromEnum which) `mod` 1000000007, ()))

-- | The sum of 1 to n, on the stack.
triangle :: Int -> Int
triangle 0 = 0
triangle n = n + triangle (n - 1)

work :: Int -> IO ()
work n = void (evaluate (triangle n))

-- Threads

-- | The MVar is filled when the thread ends.
spawn :: World -> IO () -> IO (ThreadId, MVar ())
spawn w body = mask $ \restore -> do
  atomically (modifyTVar' (running w) (+ 1))
  done <- newEmptyMVar
  thread <- forkIO $ do
    restore body `catch` \e -> expect w (show e) (fromException e == Just ThreadKilled)
    putMVar done ()
    atomically (modifyTVar' (running w) (subtract 1))
  pure (thread, done)

together :: World -> [IO ()] -> IO ()
together w = mapM (spawn w) >=> mapM_ (readMVar . snd)

-- | Once 'killThread' has returned, the victim gets no further.
killing :: World -> IO () -> IO () -> IO ()
killing w victim meanwhile = do
  finished <- newIORef False
  (thread, done) <- spawn w (victim >> writeIORef finished True)
  meanwhile
  killThread thread
  before <- readIORef finished
  readMVar done
  readIORef finished >>= expect w "killThread waits" . (== before)

within :: Int -> IO () -> IO ()
within micros = void . timeout micros

-- | The action never ends, and can be interrupted.
timesOut :: World -> Int -> IO () -> IO ()
timesOut w micros action = timeout micros action >>= expect w "timeout" . isNothing

spin :: IO ()
spin = newIORef 0 >>= \ref -> forever (add ref 1)

-- | The action waits for something that only it can reach.
abandoned :: IO () -> IO ()
abandoned action = do
  told <- newEmptyMVar
  let tell = putMVar told ()
  _ <- forkIO (action `catches` [Handler (\BlockedIndefinitelyOnMVar -> tell), Handler (\BlockedIndefinitelyOnSTM -> tell)])
  let await = threadDelay 1000 >> performGC >> tryReadMVar told >>= maybe await pure
  await

-- Masking

masking :: World -> MaskingState -> IO ()
masking w state = getMaskingState >>= expect w ("masking is " ++ show state) . (== state)

bracketed :: World -> IO () -> IO ()
bracketed w = bracket_ (tally w Brackets 1) (tally w Brackets (-1))

-- | For an action that no exception may interrupt where it stands.
unbroken :: World -> IO () -> IO ()
unbroken w action = tally w Masked 1 >> action >> tally w Masked (-1)

recovering :: IO () -> IO () -> IO ()
recovering body handler = catchJust (guard . (== Abort)) (body >> throwIO Abort) (const handler)

-- Locks and queues

newLocks :: IO [Lock]
newLocks = do
  (a, b, c, d) <- (,,,) <$> newMVar () <*> newTMVarIO () <*> newQSem 1 <*> newQSemN 3
  forM
    [ (takeMVar a, putMVar a ())
    , (atomically (takeTMVar b), atomically (putTMVar b ()))
    , (waitQSem c, signalQSem c)
    , (waitQSemN d 2, signalQSemN d 2)
    ]
    (\(enter, leave) -> Lock enter leave <$> newIORef 0)

locked :: World -> Int -> IO () -> IO ()
locked w index = bracket_ enter (add (holders lock) (-1) >> release lock)
  where
    lock = locks w !! index
    enter = acquire lock >> add (holders lock) 1 >>= expect w "exclusion" . (== 1)

count :: World -> Int -> IO ()
count w effort = mask_ $ do
  modifyMVar_ (counter w) (\n -> work effort >> pure (n + 1))
  atomicModifyIORef' (tallies w !! fromEnum Counts) (\n -> (triangle (effort + n `mod` 2) `seq` n + 1, ()))

newQueue :: Int -> IO (a -> IO (), IO a)
newQueue 0 = (\q -> (putMVar q, takeMVar q)) <$> newEmptyMVar
newQueue 1 = (\q -> (writeChan q, readChan q)) <$> newChan
newQueue 2 = (\q -> (atomically . writeTQueue q, atomically (readTQueue q))) <$> newTQueueIO
newQueue 3 = (\q -> (atomically . writeTChan q, atomically (readTChan q))) <$> newTChanIO
newQueue _ = (\q -> (atomically . writeTBQueue q, atomically (readTBQueue q))) <$> newTBQueueIO 2

-- | Each item arrives once, and in its sender's order.
pipe :: World -> Int -> Int -> Int -> IO ()
pipe w kind senders items = do
  (send, receive) <- newQueue kind
  threads <- newIORef []
  let start sender = mask $ \restore -> do
        (thread, _) <- spawn w (restore (forM_ [1 .. items] (\item -> send (sender, item))))
        modifyIORef threads (thread :)
  got <-
    (mapM_ start [1 .. senders] >> replicateM (senders * items) receive)
      `finally` uninterruptibleMask_ (readIORef threads >>= mapM_ killThread)
  expect w "order" (and [[item | (from, item) <- got, from == sender] == [1 .. items] | sender <- [1 .. senders]])

-- Shared thunks

sharedValues :: [IORef Int] -> [Int]
sharedValues = tail . scanl next 0
  where
    next :: Int -> IORef Int -> Int
    next before ref = unsafePerformIO (add ref 1 >> evaluate (triangle 150 + before + foldl' (+) 0 [1 .. 150]))

force :: World -> Int -> IO ()
force w index = evaluate (shared w !! index) >>= expect w "a shared value" . (== 22650 * (index + 1))

-- Transactions

transact :: World -> STM () -> IO ()
transact w body = mask_ $ do
  atomically ((body `orElse` pure ()) >> modifyTVar' (commits w) (+ 1))
  tally w Commits 1

-- | The amount may be a thunk that other threads are evaluating.
move :: World -> Int -> Int -> Int -> STM ()
move w from to amount = do
  modifyTVar (accounts w !! from) (subtract amount)
  modifyTVar' (accounts w !! to) (+ amount)

needs :: World -> Int -> Int -> STM ()
needs w account least = readTVar (accounts w !! account) >>= check . (>= least)

audit :: World -> STM ()
audit w = mapM readTVar (accounts w) >>= \balances -> when (sum balances /= 100) (throwSTM Unbalanced)

-- | Breaks the invariant, so it must be undone.
spoil :: World -> Int -> STM ()
spoil w account = modifyTVar' (accounts w !! account) (+ 1)

undone :: STM () -> STM () -> STM ()
undone body handler = (body >> throwSTM Abort) `catchSTM` \e -> if e == Abort then handler else throwSTM e

-- Files

line :: Int -> String
line size = take size (cycle (show size)) ++ "\n"

record :: World -> Bool -> Int -> IO ()
record w asBytes size = uninterruptibleMask_ $ do
  if asBytes then B.hPut (journal w) (B.pack (line size)) else hPutStr (journal w) (line size)
  tally w Lines 1

roundTrip :: World -> Int -> IO () -> IO ()
roundTrip w size meanwhile = do
  name <- ((folder w ++ "/") ++) . show <$> add (tallies w !! fromEnum Names) 1
  bracket (openFile name ReadWriteMode) (\h -> hClose h >> removeFile name) $ \h -> do
    hPutStr h (line size)
    meanwhile
    hSeek h AbsoluteSeek 0
    hGetLine h >>= expect w "a file's text" . (== init (line size))
