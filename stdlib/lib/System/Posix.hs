-- | The everyday parts of POSIX.
module System.Posix (module Posix, {-# YIELDING #-}, module System.Posix.IO, queryTerminal) where

import System.Posix.Directory as Posix
import System.Posix.Env as Posix
import System.Posix.Files as Posix
import System.Posix.IO
import System.Posix.Process as Posix
import System.Posix.Signals as Posix
import System.Posix.Temp as Posix
import System.Posix.Terminal
import System.Posix.Time as Posix
import System.Posix.Types as Posix
import System.Posix.Unistd as Posix
import System.Posix.User as Posix
