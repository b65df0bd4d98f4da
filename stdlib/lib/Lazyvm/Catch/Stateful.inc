-- The instances for the transformers that are lazy or strict. STATE, WRITER and RWS name their modules.

instance MonadThrow m => MonadThrow (STATE.StateT s m) where throwM = lift . throwM
instance MonadCatch m => MonadCatch (STATE.StateT s m) where catch = STATE.liftCatch catch

instance MonadMask m => MonadMask (STATE.StateT s m) where
  mask body = STATE.StateT (\s -> mask (\restore -> STATE.runStateT (body (STATE.mapStateT restore)) s))
  uninterruptibleMask body = STATE.StateT (\s -> uninterruptibleMask (\restore -> STATE.runStateT (body (STATE.mapStateT restore)) s))
  generalBracket acquire release use = STATE.StateT $ \s ->
    bracketState (STATE.runStateT acquire s) (\x -> STATE.runStateT . release x) (STATE.runStateT . use)

instance (MonadThrow m, Monoid w) => MonadThrow (WRITER.WriterT w m) where throwM = lift . throwM
instance (MonadCatch m, Monoid w) => MonadCatch (WRITER.WriterT w m) where catch = WRITER.liftCatch catch

instance (MonadMask m, Monoid w) => MonadMask (WRITER.WriterT w m) where
  mask body = WRITER.WriterT (mask (\restore -> WRITER.runWriterT (body (WRITER.mapWriterT restore))))
  uninterruptibleMask body = WRITER.WriterT (uninterruptibleMask (\restore -> WRITER.runWriterT (body (WRITER.mapWriterT restore))))
  generalBracket acquire release use = WRITER.WriterT $
    bracketState (WRITER.runWriterT acquire) (\x -> writing . WRITER.runWriterT . release x) (writing . WRITER.runWriterT . use)

instance (MonadThrow m, Monoid w) => MonadThrow (RWS.RWST r w s m) where throwM = lift . throwM
instance (MonadCatch m, Monoid w) => MonadCatch (RWS.RWST r w s m) where catch = RWS.liftCatch catch

instance (MonadMask m, Monoid w) => MonadMask (RWS.RWST r w s m) where
  mask body = RWS.RWST (\r s -> mask (\restore -> RWS.runRWST (body (RWS.mapRWST restore)) r s))
  uninterruptibleMask body = RWS.RWST (\r s -> uninterruptibleMask (\restore -> RWS.runRWST (body (RWS.mapRWST restore)) r s))
  generalBracket acquire release use = RWS.RWST $ \r s -> (\(results, (later, output)) -> (results, later, output)) <$>
    bracketState (resuming (RWS.runRWST acquire r) (s, mempty))
      (\x how -> resuming (RWS.runRWST (release x how) r)) (\x -> resuming (RWS.runRWST (use x) r))

#undef STATE
#undef WRITER
#undef RWS
