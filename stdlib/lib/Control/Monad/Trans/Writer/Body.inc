-- Both plain writer transformers. MATCH is @~@ in the lazy one, and nothing in the strict one.

import Lazyvm.Transformer

newtype WriterT w m a = WriterT { runWriterT :: m (a, w) }
  deriving Generic

type Writer w = WriterT w Identity

runWriter :: Writer w a -> (a, w)
runWriter m = runIdentity (runWriterT m)

execWriter :: Writer w a -> w
execWriter m = snd (runWriter m)

execWriterT :: Monad m => WriterT w m a -> m w
execWriterT m = runWriterT m >>= \ MATCH(_, w) -> return w

mapWriter :: ((a, w) -> (b, w')) -> Writer w a -> Writer w' b
mapWriter f m = writer (f (runWriter m))

mapWriterT :: (m (a, w) -> n (b, w')) -> WriterT w m a -> WriterT w' n b
mapWriterT f m = WriterT (f (runWriterT m))

writer :: Monad m => (a, w) -> WriterT w m a
writer result = WriterT (return result)

tell :: Monad m => w -> WriterT w m ()
tell w = WriterT (return ((), w))

listen :: Monad m => WriterT w m a -> WriterT w m (a, w)
listen m = listens id m

listens :: Monad m => (w -> b) -> WriterT w m a -> WriterT w m (a, b)
listens f m = WriterT (runWriterT m >>= \ MATCH(x, w) -> return ((x, f w), w))

pass :: Monad m => WriterT w m (a, w -> w) -> WriterT w m a
pass m = WriterT (runWriterT m >>= \ MATCH((x, f), w) -> return (x, f w))

censor :: Monad m => (w -> w) -> WriterT w m a -> WriterT w m a
censor f m = WriterT (runWriterT m >>= \ MATCH(x, w) -> return (x, f w))

instance Functor m => Functor (WriterT w m) where
  fmap f m = WriterT (fmap (\ MATCH(x, w) -> (f x, w)) (runWriterT m))
  {-# INLINE fmap #-}

instance Foldable m => Foldable (WriterT w m) where
  foldMap f (WriterT m) = foldMap (f . fst) m
  null (WriterT m) = null m
  length (WriterT m) = length m

instance Traversable m => Traversable (WriterT w m) where
  traverse f (WriterT m) = WriterT <$> traverse (\(x, w) -> fmap (\y -> (y, w)) (f x)) m

instance (Monoid w, Applicative m) => Applicative (WriterT w m) where
  pure x = WriterT (pure (x, mempty))
  {-# INLINE pure #-}
  mf <*> mx = liftA2 id mf mx
  {-# INLINE (<*>) #-}
  liftA2 f mx my = WriterT (liftA2 (\ MATCH(x, w) MATCH(y, w') -> (f x y, mappend w w')) (runWriterT mx) (runWriterT my))
  {-# INLINE liftA2 #-}
  mx *> my = liftA2 (\_ y -> y) mx my
  {-# INLINE (*>) #-}

instance (Monoid w, Monad m) => Monad (WriterT w m) where
  m >>= k = WriterT (runWriterT m >>= \ MATCH(x, w) -> runWriterT (k x) >>= \ MATCH(y, w') -> return (y, mappend w w'))
  {-# INLINE (>>=) #-}
  m >> next = m >>= \_ -> next
  {-# INLINE (>>) #-}

instance (Monoid w, MonadFail m) => MonadFail (WriterT w m) where
  fail message = WriterT (fail message)

instance (Monoid w, Alternative m) => Alternative (WriterT w m) where
  empty = WriterT empty
  WriterT x <|> WriterT y = WriterT (x <|> y)

instance (Monoid w, MonadPlus m) => MonadPlus (WriterT w m) where
  mzero = WriterT mzero
  mplus (WriterT x) (WriterT y) = WriterT (mplus x y)

instance (Monoid w, MonadFix m) => MonadFix (WriterT w m) where
  mfix f = WriterT (mfix (runWriterT . f . fst))

instance Monoid w => MonadTrans (WriterT w) where
  lift m = WriterT (m >>= \x -> return (x, mempty))
  {-# INLINE lift #-}

instance (Monoid w, MonadIO m) => MonadIO (WriterT w m) where
  liftIO action = lift (liftIO action)

instance (Monoid w, MonadZip m) => MonadZip (WriterT w m) where
  mzipWith f (WriterT mx) (WriterT my) = WriterT (mzipWith (\ MATCH(x, w) MATCH(y, w') -> (f x y, mappend w w')) mx my)

instance Contravariant m => Contravariant (WriterT w m) where
  contramap f = mapWriterT (contramap (\ MATCH(x, w) -> (f x, w)))

#define TYPE WriterT w m
#define CON WriterT
#define NAME "WriterT"
#define NEEDS(c, c1) c w, c1 m
#define AROUND_PAIR
#include "../../../../Lazyvm/Transformer/Wrapper.inc"

liftCallCC :: Monoid w => CallCC m (a, w) (b, w) -> CallCC (WriterT w m) a b
liftCallCC capture body = WriterT (capture (\exit -> runWriterT (body (\x -> WriterT (exit (x, mempty))))))

liftCatch :: Catch e m (a, w) -> Catch e (WriterT w m) a
liftCatch catch m handler = WriterT (catch (runWriterT m) (runWriterT . handler))
