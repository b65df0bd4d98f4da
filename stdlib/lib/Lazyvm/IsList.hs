{-# LANGUAGE GHC2021, TypeFamilies #-}
-- | The class behind @OverloadedLists@, with its instances for the library's types.
module Lazyvm.IsList (IsList (..)) where

import Control.Applicative (ZipList (..))
import qualified Data.ByteString as Bytes
import qualified Data.ByteString.Lazy as LazyBytes
import qualified Data.Foldable as Foldable
import qualified Data.IntMap as IntMap
import qualified Data.IntSet as IntSet
import qualified Data.List.NonEmpty as NonEmpty
import qualified Data.Map as Map
import qualified Data.Sequence as Seq
import qualified Data.Set as Set
import qualified Data.Text as Text
import qualified Data.Text.Lazy as LazyText
import Data.Version (Version (..))
import Data.Word (Word8)
import GHC.Stack (CallStack, SrcLoc, fromCallSiteList, getCallStack)
import Lazyvm.ByteArray

class IsList l where
  type Item l
  fromList :: [Item l] -> l
  fromListN :: Int -> [Item l] -> l
  fromListN _ items = fromList items
  toList :: l -> [Item l]

instance IsList [a] where
  type Item [a] = a
  fromList = id
  toList = id

instance IsList (ZipList a) where
  type Item (ZipList a) = a
  fromList = ZipList
  toList = getZipList

instance IsList (NonEmpty.NonEmpty a) where
  type Item (NonEmpty.NonEmpty a) = a
  fromList = NonEmpty.fromList
  toList = NonEmpty.toList

instance IsList Version where
  type Item Version = Int
  fromList = \branch -> Version branch []
  toList = versionBranch

instance IsList CallStack where
  type Item CallStack = (String, SrcLoc)
  fromList = fromCallSiteList
  toList = getCallStack

instance IsList ByteArray where
  type Item ByteArray = Word8
  fromList = packByteArray
  toList = unpackByteArray

instance IsList (Seq.Seq a) where
  type Item (Seq.Seq a) = a
  fromList = Seq.fromList
  toList = Foldable.toList

instance Ord k => IsList (Map.Map k a) where
  type Item (Map.Map k a) = (k, a)
  fromList = Map.fromList
  toList = Map.toList

instance Ord a => IsList (Set.Set a) where
  type Item (Set.Set a) = a
  fromList = Set.fromList
  toList = Set.toList

instance IsList (IntMap.IntMap a) where
  type Item (IntMap.IntMap a) = (Int, a)
  fromList = IntMap.fromList
  toList = IntMap.toList

instance IsList IntSet.IntSet where
  type Item IntSet.IntSet = Int
  fromList = IntSet.fromList
  toList = IntSet.toList

instance IsList Text.Text where
  type Item Text.Text = Char
  fromList = Text.pack
  toList = Text.unpack

instance IsList LazyText.Text where
  type Item LazyText.Text = Char
  fromList = LazyText.pack
  toList = LazyText.unpack

instance IsList Bytes.ByteString where
  type Item Bytes.ByteString = Word8
  fromList = Bytes.pack
  toList = Bytes.unpack

instance IsList LazyBytes.ByteString where
  type Item LazyBytes.ByteString = Word8
  fromList = LazyBytes.pack
  toList = LazyBytes.unpack
