{-# LANGUAGE BangPatterns, ConstraintKinds, ImplicitParams, ImpredicativeTypes, RankNTypes #-}
{-# LANGUAGE ScopedTypeVariables #-}
-- | More places where a value is a function of its dictionaries.
module ConstrainedValues where

import GHC.Stack

type Numeric a = (Num a, Ord a)
type AnyNumber = forall a. Numeric a => a

newtype Number = Number AnyNumber
newtype Traced = Traced (HasCallStack => Int)
newtype Scaled = Scaled ((?scale :: Int) => Int)
data Holder = Holder {held :: !AnyNumber, label :: Int} | Other {held :: !AnyNumber}

-- expect throughSynonyms: !S
throughSynonyms :: Int -> Number
throughSynonyms n = Number (fromIntegral n + if n > 0 then 1 else 0)

-- expect callStack: !S
callStack :: Int -> Traced
callStack n = Traced n

-- expect implicit: !S
implicit :: Int -> Scaled
implicit n = Scaled $ n * ?scale

-- expect strictField: !S
strictField :: Bool -> Holder
strictField c = Holder {held = if c then 1 else 2, label = 0}

-- expect updated: S !S
updated :: Holder -> Bool -> Holder
updated holder c = holder {held = if c then 1 else 2}

forcing :: AnyNumber -> Int -> Int
forcing !_ n = n

-- expect parameter: !S
parameter :: Bool -> Int
parameter c = forcing (if c then 1 else 2) 0

-- expect bangedLocal: !S
bangedLocal :: Int -> Int
bangedLocal n = 0
  where
    traced :: HasCallStack => Int
    !traced = n

-- expect insideMaybe: !S
insideMaybe :: Bool -> Int
insideMaybe c = case Just (if c then 1 else 2) :: Maybe AnyNumber of
  Just !_ -> 0
  Nothing -> 1

-- A local is used with its dictionary, and so forces what it needs.
-- expect usedLocal: S
-- modern usedLocal: <SC(S,L)>
usedLocal :: (Int -> Int) -> Int
usedLocal f = traced + traced
  where
    traced :: HasCallStack => Int
    traced = f 1

applied :: (forall a. Show a => a -> Int) -> Int
applied f = f ()

-- A call of a constrained function forces what the function does.
-- expect handedOn: S
handedOn :: (forall a. Show a => a -> Int) -> Int
handedOn f = applied f

annotated (!_ :: AnyNumber) = 0 :: Int

-- expect withoutSignature: !S
withoutSignature :: Bool -> Int
withoutSignature c = annotated (if c then 1 else 2)
