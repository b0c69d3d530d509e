{-# LANGUAGE DeriveTraversable, StrictData #-}
-- | Declarations whose strictness comes from their own module, not from the one that uses them.
module StrictFixtures where

data Tight a = Tight {tight :: a, slack :: ~a}
  deriving (Eq, Ord, Show, Functor, Foldable, Traversable)
