-- What the usual names for monads, references, state and lenses do, in any monad.
--
-- The search for lazy updates reads a function as the one of the same name here, if it comes from a
-- library or from an import that whnf cannot see into. No claim about demands rests on this module.
--
-- Evaluating an action runs it, and gives `Done` around its unevaluated result.
module Whnf.State where

import Whnf.Primitives

infixl 1 >>=, >>
infixr 1 =<<

-- A lens that is only read stops with `Seen`.
data Outcome a = Done a | Seen a

-- A container, shown by one of its values.
data Container a = Container !a

-- The search gives these four their meaning.
theState = unknown
newReference a = unknown a
withNewState action = unknown action
manyTimes action = unknown action

-- Monads

return a = Done a
pure a = Done a
m >>= k = case m of Done a -> k a
m >> n = m `seq` n
m *> n = m >> n
m <* n = m >>= \a -> n >> Done a
m <*> n = m >>= \f -> n >>= \a -> Done (f a)
k =<< m = m >>= k
fmap f m = case m of { Done a -> Done (f a); other -> other }
f <$> m = fmap f m
m <&> f = fmap f m
a <$ m = m >> Done a
m $> a = m >> Done a
f <$!> m = m >>= \a -> let !b = f a in Done b
void m = m >> Done ()
when condition m = if condition then m else Done ()
unless condition m = if condition then Done () else m
evaluate !a = Done a

lift m = m
liftIO m = m
liftBase m = m
liftSTM m = m
atomically m = m
mask_ m = m
uninterruptibleMask_ m = m
unsafePerformIO m = m >>= \a -> a

error _ = bottom
throwIO _ = bottom
throwM _ = bottom
throwSTM _ = bottom
throwError _ = bottom
fail _ = bottom
retry = bottom

first f ~(a, b) = (f a, b)
second f ~(a, b) = (a, f b)
dupe a = (a, a)

-- References

newIORef a = Done $! newReference a
readIORef ref = load ref
writeIORef ref a = store ref a
modifyIORef ref f = load ref >>= \old -> store ref (f old)
modifyIORef' ref f = load ref >>= \old -> store ref $! f old
atomicWriteIORef ref a = store ref a
atomicModifyIORef ref f = load ref >>= \old -> case f old of (new, a) -> store ref new >> Done a
atomicModifyIORef' ref f = load ref >>= \old -> case f old of (!new, !a) -> store ref new >> Done a
atomicModifyIORef_ ref f = modifyIORef ref f
atomicModifyIORef'_ ref f = modifyIORef' ref f

newSTRef a = newIORef a
readSTRef ref = load ref
writeSTRef ref a = store ref a
modifySTRef ref f = modifyIORef ref f
modifySTRef' ref f = modifyIORef' ref f

newTVar a = newIORef a
newTVarIO a = newIORef a
readTVar var = load var
readTVarIO var = load var
writeTVar var a = store var a
modifyTVar var f = modifyIORef var f
modifyTVar' var f = modifyIORef' var f
stateTVar var f = load var >>= \old -> case f old of (a, new) -> store var new >> Done a

newTMVar a = newIORef a
newTMVarIO a = newIORef a
readTMVar var = load var
takeTMVar var = load var
putTMVar var a = store var a
writeTMVar var a = store var a

newMVar a = newIORef a
readMVar var = load var
takeMVar var = load var
putMVar var a = store var a
withMVar var act = load var >>= act
modifyMVar_ var change = load var >>= change >>= store var
modifyMVar var change = load var >>= change >>= \(new, a) -> store var new >> Done a
modifyMVarMasked_ var change = modifyMVar_ var change
modifyMVarMasked var change = modifyMVar var change

-- The package `extra`.
newVar a = newIORef a
readVar var = load var
writeVar var a = store var a
modifyVar_ var change = modifyMVar_ var change
modifyVar var change = modifyMVar var change
modifyVar_' var change = modifyMVar_ var (\old -> change old >>= evaluate)
modifyVar' var change = modifyMVar var (\old -> change old >>= \(!new, a) -> Done (new, a))

-- State

get = load theState
put s = store theState s
putStrictly s = put $! s
gets f = get >>= \s -> Done (f s)
modify f = modifyIORef theState f
modify' f = modifyIORef' theState f
state f = stateTVar theState f

runState m _ = withNewState m
evalState m _ = withNewState m
execState m _ = withNewState m
runStateT m _ = withNewState m
evalStateT m _ = withNewState m
execStateT m _ = withNewState m

-- An accumulator that is threaded through a traversal is a state too.
mapAccumL step _ items = withNewState (manyTimes (state (\s -> swapped (step s (unknown items)))))
mapAccumR step start items = mapAccumL step start items
swapped (a, b) = (b, a)

-- The package `parsec`.
getState = get
putState s = put s
setState s = put s
modifyState f = modify f
updateState f = modify f

-- Lenses

lens getter setter f s = fmap (setter s) (f (getter s))
over l f s = l (\a -> Done (f a)) s >>= \new -> new
set l a s = l (\_ -> Done a) s >>= \new -> new
s ^. l = case l Seen s of { Done a -> a; Seen a -> a }

_1 f (a, b) = fmap (\new -> (new, b)) (f a)
_2 f (a, b) = fmap (\new -> (a, new)) (f b)
_Just f (Just a) = fmap Just (f a)
ix _ f (Container a) = fmap Container (f a)

l %~ f = over l f
l .~ a = set l a
l +~ n = over l (+ n)
l -~ n = over l (subtract n)
l <>~ a = over l (<> a)

use l = gets (^. l)
uses l f = fmap f (use l)
assign l a = modify (set l a)
modifying l f = modify (over l f)
l .= a = assign l a
l %= f = modifying l f
l += n = modifying l (+ n)
l -= n = modifying l (subtract n)
l *= n = modifying l (* n)
l <>= a = modifying l (<> a)
l <+= n = (l += n) >> use l
l <<+= n = use l >>= \old -> (l += n) >> Done old
