{-# LANGUAGE AllowAmbiguousTypes, ConstraintKinds, FlexibleContexts, FlexibleInstances, GADTs #-}
{-# LANGUAGE ImplicitParams, MagicHash, MultiParamTypeClasses, PolyKinds, RankNTypes #-}
{-# LANGUAGE ScopedTypeVariables, StandaloneKindSignatures, TypeApplications, UnliftedNewtypes #-}
-- | Declarations whose meaning turns on dictionaries, type arguments, overlap or kinds.
module Evidence where

import Data.Kind (Constraint, Type)
import Data.Proxy (Proxy)
import GHC.Exts (Int (I#), Int#)
import GHC.Stack (HasCallStack)

-- Values that are functions of a dictionary.

type Numeric n = (Num n, Ord n)

newtype AnyNumber = AnyNumber (forall n. Numeric n => n)

newtype AnyAction a = AnyAction (forall m. Monad m => m a)

newtype Traced a = Traced (HasCallStack => a)

data Scaled a = Unscaled {scaled :: !((?scale :: Int) => a)} | Scaled {scaled :: !((?scale :: Int) => a)}

atScale :: Int -> ((?scale :: Int) => a) -> a
atScale n x = let ?scale = n in x

twiceOver :: (HasCallStack => a) -> (a, a)
twiceOver x = (x, x)

-- Two instances, of which only the first forces its argument.

data Eager = Eager

data Idle = Idle

class Mode m where
  step :: b -> a -> a

instance Mode Eager where
  step = seq

instance Mode Idle where
  step _ a = a

class Cost (m :: k) where
  cost :: b -> a -> a

instance Cost Type where
  cost = seq

instance Cost Idle where
  cost _ a = a

type Run :: forall k. k -> Type -> Constraint
class Run x m where
  run :: b -> a -> a

instance Run Type Eager where
  run = seq

instance Run Eager Idle where
  run _ a = a

newtype Token (x :: k) (m :: Type) = Token ()

spend :: forall x m a b. Mode m => Token x m -> b -> a -> a
spend _ = step @m

inferredStep :: forall {x} m a b. (Mode x, Mode m) => Proxy x -> b -> a -> a
inferredStep _ = step @m

-- General instances, which generated programs override.

class Weight w where
  weigh :: w -> b -> a -> a

instance {-# OVERLAPPABLE #-} Weight w where
  weigh _ = seq

weighAny :: Weight w => w -> b -> a -> a
weighAny w b a = weigh w b a

class Price p where
  price :: p -> b -> a -> a

instance Price [p] where
  price _ = seq

priceList :: Price [p] => [p] -> b -> a -> a
priceList ps b a = price ps b a

-- An instance that fixes a type which would otherwise be defaulted.

data Blank = Blank

instance Num Blank where
  _ + _ = Blank
  fromInteger _ = Blank

newtype Shown a = Shown a

instance a ~ Blank => Show (Shown a) where
  show _ = "blank"

-- An unlifted type whose users need no extension.

newtype Raw = Raw Int#

raw :: Int -> Raw
raw (I# n) = Raw n

skipRaw :: Raw -> a -> a
skipRaw _ a = a
