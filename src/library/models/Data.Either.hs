module Data.Either where

either left _ (Left a) = left a
either _ right (Right b) = right b

isLeft e = either (\_ -> True) (\_ -> False) e
isRight e = either (\_ -> False) (\_ -> True) e
fromLeft fallback e = either (\a -> a) (\_ -> fallback) e
fromRight fallback e = either (\_ -> fallback) (\b -> b) e

instance Semigroup (Either a b) where
  Left _ <> b = b
  a <> _ = a

instance Functor (Either e) where
  fmap _ (Left e) = Left e
  fmap f (Right a) = Right (f a)

instance Applicative (Either e) where
  pure a = Right a
  m <*> n = m >>= \f -> fmap f n

instance Monad (Either e) where
  Left e >>= _ = Left e
  Right a >>= k = k a
