module Control.Arrow where

import Control.Category (Category, (>>>))
import qualified Control.Category as Category

class Category a => Arrow a where
  first f = f *** Category.id
  second g = Category.id *** g
  f &&& g = arr (\a -> (a, a)) >>> (f *** g)

instance Arrow (->) where
  arr f = f
  f *** g = \ ~(a, b) -> (f a, g b)
  first f = \ ~(a, b) -> (f a, b)
  second g = \ ~(a, b) -> (a, g b)
  f &&& g = \a -> (f a, g a)

instance ArrowChoice (->) where
  f ||| g = either f g
  f +++ g = either (\a -> Left (f a)) (\b -> Right (g b))
  left f = either (\a -> Left (f a)) Right
  right g = either Left (\b -> Right (g b))

f ^>> a = arr f >>> a
a >>^ f = a >>> arr f
a <<^ f = arr f >>> a
f ^<< a = a >>> arr f
