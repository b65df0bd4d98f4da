-- | The events of GHC's I/O manager. There is no manager, as in a program that GHC links without @-threaded@.
module GHC.Event (Event, evtRead, evtWrite, Lifetime (..), EventManager, getSystemEventManager) where

import Data.List (intercalate)

-- | Whether one can read, and whether one can write.
data Event = Event !Bool !Bool deriving Eq

instance Show Event where
  show (Event reads' writes) = "[" ++ intercalate "," (["evtRead" | reads'] ++ ["evtWrite" | writes]) ++ "]"

instance Semigroup Event where
  Event a b <> Event c d = Event (a || c) (b || d)

instance Monoid Event where
  mempty = Event False False

evtRead, evtWrite :: Event
evtRead = Event True False
evtWrite = Event False True

data Lifetime = OneShot | MultiShot deriving (Eq, Show)

instance Semigroup Lifetime where
  OneShot <> other = other
  MultiShot <> _ = MultiShot

instance Monoid Lifetime where
  mempty = OneShot

data EventManager

getSystemEventManager :: IO (Maybe EventManager)
getSystemEventManager = return Nothing
