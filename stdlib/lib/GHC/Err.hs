-- | Ways to fail.
module GHC.Err (error, errorWithoutStackTrace, undefined) where

