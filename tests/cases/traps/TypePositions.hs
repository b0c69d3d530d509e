{-# LANGUAGE AllowAmbiguousTypes, DataKinds, GADTs, PatternSynonyms, PolyKinds, RankNTypes #-}
{-# LANGUAGE ScopedTypeVariables, TypeApplications #-}
-- | Type applications go by position, also where the position is not plain to see.
module TypePositions where

import Data.Proxy (Proxy (..))
import Modes

-- expect plain: S
plain :: Int -> Int
plain n = step @Eager n

inferred :: forall {x} m. (Mode x, Mode m) => Proxy x -> Int -> Int
inferred _ n = step @m n

-- expect skipsInferred: !A
skipsInferred :: Int -> Int
skipsInferred n = inferred @Eager (Proxy :: Proxy Idle) n

inList :: Proxy '[a] -> Mode m => Proxy m -> Int -> Int
inList _ (_ :: Proxy m) n = step @m n

-- expect behindPromotedList: !S
behindPromotedList :: Int -> Int
behindPromotedList n = inList @Eager @Idle Proxy Proxy n

data Pair a b where
  Pair :: forall b a. Pair a b

onFirst :: forall a b. Mode a => Pair a b -> Int -> Int
onFirst _ n = step @a n

-- expect ofGadt: !S
ofGadt :: Int -> Int
ofGadt n = onFirst (Pair @Eager @Idle) n

data Shadowed a = forall a. Mode a => Shadowed (Proxy a)

-- expect shadowedParameter: S !S
shadowedParameter :: Shadowed Eager -> Int -> Int
shadowedParameter (Shadowed (_ :: Proxy m)) n = step @m n

type Step = forall m. Mode m => Proxy m -> Int -> Int

-- The `m` of the synonym does not scope over `go`.
outer :: forall m. Mode m => Int -> Int
outer n = go (Proxy :: Proxy Eager) n
  where
    go :: Step
    go _ k = step @m k

-- expect throughSynonym: !S
throughSynonym :: Int -> Int
throughSynonym n = outer @Idle n

-- A `forall` in parentheses brings nothing into scope, so `go` has an `m` of its own.
unscoped :: (forall m. Mode m => Int -> Int)
unscoped n = go (Proxy :: Proxy Idle) n
  where
    go :: Mode m => Proxy m -> Int -> Int
    go (_ :: Proxy k) = step @k

-- expect inParentheses: !S
inParentheses :: Int -> Int
inParentheses n = unscoped @Eager n
