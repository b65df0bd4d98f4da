-- | Sends and handles signals, which have the numbers of Linux.
module System.Posix.Signals
  ( Signal, nullSignal, signalProcess, signalProcessGroup
  , sigHUP, lostConnection, sigINT, keyboardSignal, sigQUIT, keyboardTermination, sigILL, illegalInstruction
  , sigTRAP, breakpointTrap, sigABRT, internalAbort, sigBUS, busError, sigFPE, floatingPointException
  , sigKILL, killProcess, sigUSR1, userDefinedSignal1, sigSEGV, segmentationViolation, sigUSR2, userDefinedSignal2
  , sigPIPE, openEndedPipe, sigALRM, realTimeAlarm, sigTERM, softwareTermination, sigCHLD, processStatusChanged
  , sigCONT, continueProcess, sigSTOP, softwareStop, sigTSTP, keyboardStop, sigTTIN, backgroundRead
  , sigTTOU, backgroundWrite, sigURG, urgentDataAvailable, sigXCPU, cpuTimeLimitExceeded, sigXFSZ, fileSizeLimitExceeded
  , sigVTALRM, virtualTimerExpired, sigPROF, profilingTimerExpired, sigPOLL, pollableEvent, sigSYS, badSystemCall
  , {-# YIELDING #-}, raiseSignal, module Lazyvm.System.Handlers
  ) where

import Control.Monad (void)
import Lazyvm.System.Handlers
import Lazyvm.System.Processes
import System.Posix.Types (ProcessGroupID, ProcessID)

signalProcess :: Signal -> ProcessID -> IO ()
signalProcess signal pid = sendSignal (fromIntegral pid) (fromIntegral signal) >>= void . succeeded "signalProcess" Nothing

signalProcessGroup :: Signal -> ProcessGroupID -> IO ()
signalProcessGroup signal group = sendSignal (negate (fromIntegral group)) (fromIntegral signal) >>= void . succeeded "signalProcessGroup" Nothing

raiseSignal :: Signal -> IO ()
raiseSignal signal = identity "raiseSignal" OwnProcess >>= signalProcess signal

nullSignal :: Signal
nullSignal = 0

sigHUP, lostConnection :: Signal
sigHUP = 1
lostConnection = sigHUP

sigINT, keyboardSignal :: Signal
sigINT = 2
keyboardSignal = sigINT

sigQUIT, keyboardTermination :: Signal
sigQUIT = 3
keyboardTermination = sigQUIT

sigILL, illegalInstruction :: Signal
sigILL = 4
illegalInstruction = sigILL

sigTRAP, breakpointTrap :: Signal
sigTRAP = 5
breakpointTrap = sigTRAP

sigABRT, internalAbort :: Signal
sigABRT = 6
internalAbort = sigABRT

sigBUS, busError :: Signal
sigBUS = 7
busError = sigBUS

sigFPE, floatingPointException :: Signal
sigFPE = 8
floatingPointException = sigFPE

sigKILL, killProcess :: Signal
sigKILL = 9
killProcess = sigKILL

sigUSR1, userDefinedSignal1 :: Signal
sigUSR1 = 10
userDefinedSignal1 = sigUSR1

sigSEGV, segmentationViolation :: Signal
sigSEGV = 11
segmentationViolation = sigSEGV

sigUSR2, userDefinedSignal2 :: Signal
sigUSR2 = 12
userDefinedSignal2 = sigUSR2

sigPIPE, openEndedPipe :: Signal
sigPIPE = 13
openEndedPipe = sigPIPE

sigALRM, realTimeAlarm :: Signal
sigALRM = 14
realTimeAlarm = sigALRM

sigTERM, softwareTermination :: Signal
sigTERM = 15
softwareTermination = sigTERM

sigCHLD, processStatusChanged :: Signal
sigCHLD = 17
processStatusChanged = sigCHLD

sigCONT, continueProcess :: Signal
sigCONT = 18
continueProcess = sigCONT

sigSTOP, softwareStop :: Signal
sigSTOP = 19
softwareStop = sigSTOP

sigTSTP, keyboardStop :: Signal
sigTSTP = 20
keyboardStop = sigTSTP

sigTTIN, backgroundRead :: Signal
sigTTIN = 21
backgroundRead = sigTTIN

sigTTOU, backgroundWrite :: Signal
sigTTOU = 22
backgroundWrite = sigTTOU

sigURG, urgentDataAvailable :: Signal
sigURG = 23
urgentDataAvailable = sigURG

sigXCPU, cpuTimeLimitExceeded :: Signal
sigXCPU = 24
cpuTimeLimitExceeded = sigXCPU

sigXFSZ, fileSizeLimitExceeded :: Signal
sigXFSZ = 25
fileSizeLimitExceeded = sigXFSZ

sigVTALRM, virtualTimerExpired :: Signal
sigVTALRM = 26
virtualTimerExpired = sigVTALRM

sigPROF, profilingTimerExpired :: Signal
sigPROF = 27
profilingTimerExpired = sigPROF

sigPOLL, pollableEvent :: Signal
sigPOLL = 29
pollableEvent = sigPOLL

sigSYS, badSystemCall :: Signal
sigSYS = 31
badSystemCall = sigSYS
