module Data.Functor where

f <$> m = fmap f m
m <&> f = fmap f m
m $> a = a <$ m
void m = () <$ m
