-- Both state transformers. MATCH is @~@ in the lazy one, and nothing in the strict one.

import Lazyvm.Transformer

newtype StateT s m a = StateT { runStateT :: s -> m (a, s) }
  deriving Generic

type State s = StateT s Identity

runState :: State s a -> s -> (a, s)
runState m s = runIdentity (runStateT m s)

evalState :: State s a -> s -> a
evalState m s = fst (runState m s)

execState :: State s a -> s -> s
execState m s = snd (runState m s)

evalStateT :: Monad m => StateT s m a -> s -> m a
evalStateT m s = runStateT m s >>= \ MATCH(x, _) -> return x
{-# INLINE evalStateT #-}

execStateT :: Monad m => StateT s m a -> s -> m s
execStateT m s = runStateT m s >>= \ MATCH(_, final) -> return final
{-# INLINE execStateT #-}

mapState :: ((a, s) -> (b, s)) -> State s a -> State s b
mapState f m = state (\s -> f (runState m s))

mapStateT :: (m (a, s) -> n (b, s)) -> StateT s m a -> StateT s n b
mapStateT f m = StateT (\s -> f (runStateT m s))

withState :: (s -> s) -> State s a -> State s a
withState f m = withStateT f m

withStateT :: (s -> s) -> StateT s m a -> StateT s m a
withStateT f m = StateT (\s -> runStateT m (f s))

state :: Monad m => (s -> (a, s)) -> StateT s m a
state f = StateT (\s -> return (f s))
{-# INLINE state #-}

get :: Monad m => StateT s m s
get = StateT (\s -> return (s, s))
{-# INLINE get #-}

gets :: Monad m => (s -> a) -> StateT s m a
gets f = StateT (\s -> return (f s, s))
{-# INLINE gets #-}

put :: Monad m => s -> StateT s m ()
put s = StateT (\_ -> return ((), s))
{-# INLINE put #-}

modify, modify' :: Monad m => (s -> s) -> StateT s m ()
modify f = StateT (\s -> return ((), f s))
modify' f = StateT (\s -> let next = f s in next `seq` return ((), next))
{-# INLINE modify #-}
{-# INLINE modify' #-}

instance Functor m => Functor (StateT s m) where
  fmap f m = StateT (\s -> fmap (\ MATCH(x, s') -> (f x, s')) (runStateT m s))
  {-# INLINE fmap #-}

instance Monad m => Applicative (StateT s m) where
  pure x = StateT (\s -> return (x, s))
  {-# INLINE pure #-}
  mf <*> mx = liftA2 id mf mx
  {-# INLINE (<*>) #-}
  liftA2 f mx my = StateT (\s ->
    runStateT mx s >>= \ MATCH(x, s') -> runStateT my s' >>= \ MATCH(y, s'') -> return (f x y, s''))
  {-# INLINE liftA2 #-}
  m *> next = StateT (\s -> runStateT m s >>= \ MATCH(_, s') -> runStateT next s')
  {-# INLINE (*>) #-}

instance Monad m => Monad (StateT s m) where
  m >>= k = StateT (\s -> runStateT m s >>= \ MATCH(x, s') -> runStateT (k x) s')
  {-# INLINE (>>=) #-}
  m >> next = m *> next
  {-# INLINE (>>) #-}

instance MonadFail m => MonadFail (StateT s m) where
  fail message = StateT (\_ -> fail message)

instance MonadPlus m => Alternative (StateT s m) where
  empty = StateT (\_ -> mzero)
  x <|> y = StateT (\s -> mplus (runStateT x s) (runStateT y s))
  {-# INLINE (<|>) #-}

instance MonadPlus m => MonadPlus (StateT s m)

instance MonadFix m => MonadFix (StateT s m) where
  mfix f = StateT (\s -> mfix (\result -> runStateT (f (fst result)) s))

instance MonadTrans (StateT s) where
  lift m = StateT (\s -> m >>= \x -> return (x, s))
  {-# INLINE lift #-}

instance MonadIO m => MonadIO (StateT s m) where
  liftIO action = lift (liftIO action)
  {-# INLINE liftIO #-}

instance Contravariant m => Contravariant (StateT s m) where
  contramap f = mapStateT (contramap (\ MATCH(x, s) -> (f x, s)))

-- | Escaping restores the state from the capture. With the primed form it keeps the current one.
liftCallCC, liftCallCC' :: CallCC m (a, s) (b, s) -> CallCC (StateT s m) a b
liftCallCC capture body = StateT (\s -> capture (\exit -> runStateT (body (\x -> StateT (\_ -> exit (x, s)))) s))
liftCallCC' capture body = StateT (\s -> capture (\exit -> runStateT (body (\x -> StateT (\now -> exit (x, now)))) s))

liftCatch :: Catch e m (a, s) -> Catch e (StateT s m) a
liftCatch catch m handler = StateT (\s -> catch (runStateT m s) (\e -> runStateT (handler e) s))

liftListen :: Monad m => Listen w m (a, s) -> Listen w (StateT s m) a
liftListen listen = mapStateT (\m -> listen m >>= \ MATCH((x, s), w) -> return ((x, w), s))

liftPass :: Monad m => Pass w m (a, s) -> Pass w (StateT s m) a
liftPass pass = mapStateT (\m -> pass (m >>= \ MATCH((x, f), s) -> return ((x, s), f)))

modifyM :: Functor m => (s -> m s) -> StateT s m ()
modifyM f = StateT (fmap ((,) ()) . f)
