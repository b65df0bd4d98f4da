-- | Those of GHC's statistics that the collector keeps. They are always on.
module GHC.Stats (RTSStats (..), GCDetails (..), getRTSStats, getRTSStatsEnabled) where

import Data.Word (Word32, Word64)
import Lazyvm.System.Counts

data RTSStats = RTSStats
  { gcs, major_gcs :: Word32
  , allocated_bytes, max_live_bytes, copied_bytes :: Word64
  , gc :: GCDetails
  } deriving (Read, Show)

-- | About the latest collection.
newtype GCDetails = GCDetails { gcdetails_live_bytes :: Word64 } deriving (Read, Show)

getRTSStatsEnabled :: IO Bool
getRTSStatsEnabled = return True

getRTSStats :: IO RTSStats
getRTSStats = do
  minor <- count MinorCollections
  major <- count MajorCollections
  RTSStats (minor + major) major <$> count Allocated <*> count MostLive <*> count Copied <*> (GCDetails <$> count Kept)
