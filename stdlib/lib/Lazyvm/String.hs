{-# LANGUAGE GADTs, NoImplicitPrelude #-}
-- | The instance that makes an overloaded literal at a list type a String.
module Lazyvm.String () where

import Lazyvm.Base

instance (a ~ Char) => IsString [a] where
  fromString text = text
