module Control.DeepSeq where

import GHC.Base (NonEmpty (..))

deepseq a b = rnf a `seq` b
force a = rnf a `seq` a
rwhnf !_ = ()
f $!! a = rnf a `seq` f a
f <$!!> m = m >>= \a -> return $!! f a

instance NFData a => NFData [a] where
  rnf list = go list
    where
      go [] = ()
      go (a : rest) = rnf a `seq` go rest

instance NFData a => NFData (NonEmpty a) where
  rnf (a :| rest) = rnf a `seq` rnf rest

instance NFData a => NFData (Maybe a) where
  rnf m = maybe () rnf m

instance (NFData a, NFData b) => NFData (Either a b) where
  rnf e = either rnf rnf e

instance (NFData a, NFData b) => NFData (a, b) where
  rnf (a, b) = rnf a `seq` rnf b

instance (NFData a, NFData b, NFData c) => NFData (a, b, c) where
  rnf (a, b, c) = rnf a `seq` rnf b `seq` rnf c

instance (NFData a, NFData b, NFData c, NFData d) => NFData (a, b, c, d) where
  rnf (a, b, c, d) = rnf a `seq` rnf b `seq` rnf c `seq` rnf d
