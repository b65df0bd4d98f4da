{-# LANGUAGE ExistentialQuantification, TaggedRecords #-}

-- | Milner's CCS, with a type for each channel.
--
-- The row of a @Process@ gives each label the type of its messages, so two processes that disagree
-- on a channel cannot be composed. A selector such as @#out@ names a channel. A process that does
-- not mention a label leaves it to the row variable, and fits any use of it.
module CCS
  ( Process, Channel, Name
  , stop, send, receive, tau, emit, (<+>), (<|>), restrict, relabel
  , run
  ) where

import Data.IORef

infixr 3 <+>
infixr 2 <|>

-- | A message waits in its channel for just the moment of a rendezvous.
newtype Channel a = Channel (IORef (Maybe a))

type Name r a = Rec r -> Channel a

-- | Given its channels, a process is what it can do next.
newtype Process r = Process (Rec r -> Behaviour)

data Behaviour
  = Stop
  | forall a. Send (Channel a) a Behaviour
  | forall a. Receive (Channel a) (a -> Behaviour)
  | Internal (IO ()) Behaviour
  | Choice Behaviour Behaviour
  | Parallel Behaviour Behaviour
  | forall a. New (Channel a -> Behaviour)

within :: Process r -> Rec r -> Behaviour
within (Process behaviour) = behaviour

stop :: Process r
stop = Process (const Stop)

send :: Name r a -> a -> Process r -> Process r
send name message next = Process (\channels -> Send (name channels) message (next `within` channels))

receive :: Name r a -> (a -> Process r) -> Process r
receive name next = Process (\channels -> Receive (name channels) (\message -> next message `within` channels))

-- | A step that needs no partner.
tau :: Process r -> Process r
tau next = Process (Internal (return ()) . within next)

-- | A step that prints a line.
emit :: String -> Process r -> Process r
emit line next = Process (Internal (putStrLn line) . within next)

-- | Whichever takes a step first.
(<+>) :: Process r -> Process r -> Process r
p <+> q = Process (\channels -> Choice (p `within` channels) (q `within` channels))

(<|>) :: Process r -> Process r -> Process r
p <|> q = Process (\channels -> Parallel (p `within` channels) (q `within` channels))

-- | Makes a channel private: @restrict (\\c r -> (a = c | r)) p@ is @p \\ a@. The new field hides any
-- other @a@, so outside the label is free to have another type.
restrict :: (Channel a -> Rec outer -> Rec inner) -> Process inner -> Process outer
restrict extend p = Process (\channels -> New (\channel -> p `within` extend channel channels))

-- | @relabel (\\r -> (b = #a r | r)) p@ is @p[a/b]@: what @p@ does on @b@ happens on @a@.
relabel :: (Rec outer -> Rec inner) -> Process inner -> Process outer
relabel rename p = Process (within p . rename)

-- | What a behaviour offers, and what it becomes then.
data Offer
  = forall a. Output (Channel a) a Behaviour
  | forall a. Input (Channel a) (a -> Behaviour)
  | Step (IO Behaviour)

-- | Runs a process that has no free channels, for as long as it can take a step.
run :: Process () -> IO ()
run p = continue (p `within` (|))
  where
    continue behaviour = do
      found <- offers =<< allocate behaviour
      case [step | Step step <- found] of
        step : _ -> step >>= continue
        [] -> return ()

-- | Makes the channels that are not behind a prefix.
allocate :: Behaviour -> IO Behaviour
allocate (New body) = newIORef Nothing >>= allocate . body . Channel
allocate (Choice p q) = Choice <$> allocate p <*> allocate q
allocate (Parallel Stop q) = allocate q
allocate (Parallel p Stop) = allocate p
allocate (Parallel p q) = Parallel <$> allocate p <*> allocate q
allocate behaviour = return behaviour

offers :: Behaviour -> IO [Offer]
offers (Send channel message next) = return [Output channel message next]
offers (Receive channel next) = return [Input channel next]
offers (Internal action next) = return [Step (next <$ action)]
offers (Choice p q) = (++) <$> offers p <*> offers q
offers (Parallel p q) = do
  left <- offers p
  right <- offers q
  meetings <- sequence ([meet Parallel a b | a <- left, b <- right] ++ [meet (flip Parallel) b a | a <- left, b <- right])
  return (map (after (`Parallel` q)) left ++ map (after (p `Parallel`)) right ++ concat meetings)
offers _ = return []

after :: (Behaviour -> Behaviour) -> Offer -> Offer
after context (Output channel message next) = Output channel message (context next)
after context (Input channel next) = Input channel (context . next)
after context (Step step) = Step (context <$> step)

-- | The message goes through the channel itself, so it arrives only if both ends are the same
-- channel, and nothing needs a cast.
meet :: (Behaviour -> Behaviour -> Behaviour) -> Offer -> Offer -> IO [Offer]
meet combine (Output (Channel from) message sender) (Input (Channel to) receiver) = do
  writeIORef from (Just message)
  arrived <- readIORef to
  writeIORef from Nothing
  return [Step (return (combine sender (receiver value))) | Just value <- [arrived]]
meet _ _ _ = return []
