{-# LANGUAGE ExistentialQuantification #-}
-- | What GHC wraps the value of an @ANN@ pragma in.
module GHC.Desugar (AnnotationWrapper (..), toAnnotationWrapper) where

import Data.Data (Data)

data AnnotationWrapper = forall a. Data a => AnnotationWrapper a

toAnnotationWrapper :: Data a => a -> AnnotationWrapper
toAnnotationWrapper = AnnotationWrapper
