{-# LANGUAGE GADTs, PolyKinds, TypeOperators #-}
-- | Things that compose as functions do.
module Control.Category (Category (..), (<<<), (>>>)) where

import Data.Type.Coercion (Coercion (..))
import qualified Data.Type.Coercion as Coercion
import Data.Type.Equality ((:~:) (..), (:~~:) (..), trans)
import Prelude ()

infixr 9 .
infixr 1 >>>, <<<

class Category cat where
  id :: cat a a
  (.) :: cat b c -> cat a b -> cat a c

instance Category (->) where
  id = \x -> x
  f . g = \x -> f (g x)

instance Category (:~:) where
  id = Refl
  f . g = trans g f

instance Category (:~~:) where
  id = HRefl
  HRefl . HRefl = HRefl

instance Category Coercion where
  id = Coercion
  f . g = Coercion.trans g f

(<<<) :: Category cat => cat b c -> cat a b -> cat a c
f <<< g = f . g
{-# INLINE (<<<) #-}

(>>>) :: Category cat => cat a b -> cat b c -> cat a c
f >>> g = g . f
{-# INLINE (>>>) #-}
