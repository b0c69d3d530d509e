{-# LANGUAGE DeriveTraversable, PatternSynonyms, Strict, ViewPatterns #-}
-- | Declarations whose strictness comes from their own module, not from the one that uses them.
module StrictFixtures where

import Fixtures (Wrap (..))

data Tight a = Tight {tight :: a, slack :: ~a}
  deriving (Eq, Ord, Show, Functor, Foldable, Traversable)

pattern Wrapped :: a -> Wrap a
pattern Wrapped x = Wrap x

pattern Ignored :: a
pattern Ignored <- (const () -> ())
