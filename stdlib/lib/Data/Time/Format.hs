-- | Writes and reads times by directives like those of C's @strftime@.
module Data.Time.Format
  ( FormatTime, formatTime
  , ParseTime, parseTimeM, parseTimeMultipleM, parseTimeOrError, readSTime, readPTime
  , TimeLocale (..), defaultTimeLocale, iso8601DateFormat, rfc822DateFormat
  ) where

import Lazyvm.Time.Format
import Lazyvm.Time.Locale
import Lazyvm.Time.Parse
