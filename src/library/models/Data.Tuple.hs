module Data.Tuple where

fst (a, _) = a
snd (_, b) = b
swap (a, b) = (b, a)
curry f a b = f (a, b)
uncurry f pair = f (fst pair) (snd pair)
