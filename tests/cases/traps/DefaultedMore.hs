{-# LANGUAGE FlexibleInstances, GADTs #-}
module DefaultedMore where

import Defaulted (Blank)

instance a ~ Blank => Show (a -> Bool) where
  show _ = "test"

-- expect fixedByOrphan: !S
fixedByOrphan :: Integer -> String
fixedByOrphan n = let v = fromInteger n + 1 in v `seq` show [\w -> null [v, w]]

-- expect insideList: S
insideList :: Integer -> String
insideList n = let v = fromInteger n + 1 in v `seq` show [v]
