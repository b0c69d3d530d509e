module GHC.Base where

import GHC.Types (IO (..))
import Whnf.Primitives

-- Functions

id a = a
const a _ = a
asTypeOf a _ = a
flip f a b = f b a
(.) f g = \a -> f (g a)
f $ a = f a
f $! a = a `seq` f a
otherwise = True

until done step = go
  where
    go a = if done a then a else go (step a)

-- Whether the condition is evaluated depends on the compiler's flags.
assert condition a = unknown condition `seq` a

-- Lists

foldr step end = go
  where
    go [] = end
    go (a : rest) = step a (go rest)

map _ [] = []
map f (a : rest) = f a : map f rest

[] ++ back = back
(a : rest) ++ back = a : (rest ++ back)

build producer = producer (:) []
augment producer back = producer (:) back

-- Semigroups and monoids

class Semigroup a => Monoid a where
  mappend a b = a <> b
  mconcat list = foldr mappend mempty list

instance Semigroup [a] where
  a <> b = a ++ b

instance Monoid [a] where
  mempty = []

instance Semigroup (NonEmpty a) where
  a <> b = unknown a b

instance Semigroup Ordering where
  EQ <> b = b
  a <> _ = a

instance Monoid Ordering where
  mempty = EQ

instance Semigroup a => Semigroup (Maybe a) where
  Nothing <> b = b
  a <> Nothing = a
  Just a <> Just b = Just (a <> b)

instance Semigroup a => Monoid (Maybe a) where
  mempty = Nothing

instance Semigroup b => Semigroup (a -> b) where
  f <> g = \a -> f a <> g a

instance Monoid b => Monoid (a -> b) where
  mempty _ = mempty
  mconcat functions = unknown functions

instance (Semigroup a, Semigroup b) => Semigroup (a, b) where
  (a, b) <> (a', b') = (a <> a', b <> b')

instance (Monoid a, Monoid b) => Monoid (a, b) where
  mempty = (mempty, mempty)

instance (Semigroup a, Semigroup b, Semigroup c) => Semigroup (a, b, c) where
  (a, b, c) <> (a', b', c') = (a <> a', b <> b', c <> c')

instance (Monoid a, Monoid b, Monoid c) => Monoid (a, b, c) where
  mempty = (mempty, mempty, mempty)

instance Semigroup a => Semigroup (IO a) where
  a <> b = liftA2 (<>) a b

instance Monoid a => Monoid (IO a) where
  mempty = pure mempty

-- Functors and monads

class Functor f where
  a <$ m = fmap (\_ -> a) m

class Functor f => Applicative f where
  m <*> n = liftA2 (\f -> f) m n
  liftA2 f m n = fmap f m <*> n
  m *> n = ((\b -> b) <$ m) <*> n
  m <* n = liftA2 (\a _ -> a) m n

class Applicative m => Monad m where
  m >> n = m >>= \_ -> n
  return a = pure a

class Applicative f => Alternative f where
  some m = atLeastOne
    where
      atLeastOne = liftA2 (:) m (atLeastOne <|> pure [])
  many m = anyNumber
    where
      anyNumber = liftA2 (:) m anyNumber <|> pure []

class (Alternative m, Monad m) => MonadPlus m where
  mzero = empty
  mplus m n = m <|> n

k =<< m = m >>= k
m <**> n = liftA2 (\a f -> f a) m n
join m = m >>= \n -> n
when condition m = if condition then m else pure ()
ap m n = m >>= \f -> n >>= \a -> return (f a)
liftA f m = pure f <*> m
liftA3 f m n o = liftA2 f m n <*> o
liftM f m = m >>= \a -> return (f a)
liftM2 f m n = m >>= \a -> liftM (f a) n
liftM3 f m n o = m >>= \a -> liftM2 (f a) n o
liftM4 f m n o p = m >>= \a -> liftM3 (f a) n o p
liftM5 f m n o p q = m >>= \a -> liftM4 (f a) n o p q

instance Functor Maybe where
  fmap _ Nothing = Nothing
  fmap f (Just a) = Just (f a)

instance Applicative Maybe where
  pure a = Just a
  m <*> n = m >>= \f -> fmap f n
  liftA2 f m n = m >>= \a -> fmap (f a) n
  m *> n = m >>= \_ -> n

instance Monad Maybe where
  Nothing >>= _ = Nothing
  Just a >>= k = k a

instance Alternative Maybe where
  empty = Nothing
  Nothing <|> n = n
  m <|> _ = m

instance MonadPlus Maybe

instance Functor [] where
  fmap f list = map f list

instance Applicative [] where
  pure a = [a]
  m <*> n = m >>= \f -> map f n
  liftA2 f m n = m >>= \a -> map (f a) n
  m *> n = m >>= \_ -> n

instance Monad [] where
  list >>= k = foldr (\a rest -> k a ++ rest) [] list

instance Alternative [] where
  empty = []
  m <|> n = m ++ n

instance MonadPlus []

instance Functor NonEmpty where
  fmap f ~(a :| rest) = f a :| map f rest

instance Functor ((->) r) where
  fmap f g = \r -> f (g r)

instance Applicative ((->) r) where
  pure a = \_ -> a
  f <*> g = \r -> f r (g r)

instance Monad ((->) r) where
  m >>= k = \r -> k (m r) r

instance Functor ((,) w) where
  fmap f (w, a) = (w, f a)

instance Monoid w => Applicative ((,) w) where
  pure a = (mempty, a)
  (w, f) <*> (w', a) = (w <> w', f a)

instance Monoid w => Monad ((,) w) where
  (w, a) >>= k = case k a of (w', b) -> (w <> w', b)

-- IO

unIO (IO run) = run
returnIO a = IO (\_ -> (# world, a #))
bindIO (IO run) k = IO (\_ -> case run world of (# _, a #) -> unIO (k a) world)
thenIO m n = bindIO m (\_ -> n)

instance Functor IO where
  fmap f m = bindIO m (\a -> returnIO (f a))

instance Applicative IO where
  pure a = returnIO a
  m <*> n = bindIO m (\f -> fmap f n)
  liftA2 f m n = bindIO m (\a -> fmap (f a) n)
  m *> n = bindIO m (\_ -> n)

instance Monad IO where
  IO run >>= k = IO (\_ -> case run world of (# _, a #) -> unIO (k a) world)
  IO run >> IO next = IO (\_ -> case run world of (# _, _ #) -> next world)
