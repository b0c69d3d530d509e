{-# LANGUAGE AllowAmbiguousTypes, ExplicitNamespaces, RequiredTypeArguments, TypeAbstractions #-}
-- | A required type argument takes a position, with or without `type`. Needs GHC 9.10.
module RequiredTypes where

import Modes

first :: forall a -> Int -> Int -> Int
first (type a) x _ = x

-- expect withoutKeyword: !A !S
withoutKeyword :: Int -> Int -> Int
withoutKeyword x y = first Int x y

second :: forall a -> Int -> Int -> Int
second a _ y = y

-- expect withKeyword: !S !A
withKeyword :: Int -> Int -> Int
withKeyword x y = second (type Int) x y

swapped :: forall a b. (Mode a, Mode b) => Int -> Int
swapped @b @a n = step @a n

-- expect ofSwapped: !S
ofSwapped :: Int -> Int
ofSwapped n = swapped @Eager @Idle n
