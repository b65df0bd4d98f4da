-- | The signals that POSIX does not name. Linux has no @SIGINFO@, so that is -1.
module System.Posix.Signals.Exts (module System.Posix.Signals, sigWINCH, windowChange, sigINFO, infoEvent) where

import System.Posix.Signals

sigWINCH, windowChange, sigINFO, infoEvent :: Signal
sigWINCH = 28
windowChange = sigWINCH
sigINFO = -1
infoEvent = sigINFO
