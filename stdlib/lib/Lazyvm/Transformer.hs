-- | The classes that monad transformers have instances of.
module Lazyvm.Transformer (module Class) where

import Control.Applicative as Class (Alternative (..), Applicative (..))
import Control.Monad as Class (MonadPlus (..))
import Control.Monad.Fix as Class (MonadFix (..))
import Control.Monad.IO.Class as Class
import Control.Monad.Signatures as Class
import Control.Monad.Trans.Class as Class
import Control.Monad.Zip as Class (MonadZip (..))
import Data.Functor.Classes as Class
import Data.Functor.Contravariant as Class (Contravariant (..))
import Data.Functor.Identity as Class
import GHC.Generics as Class (Generic, Generic1)
