{-# LANGUAGE FlexibleInstances, TemplateHaskell #-}
-- | The instance that a splice declares may be quoted in another module.
module SplicedElsewhere where

import Quotations
import Weights

data Sample = Sample

free ''Sample

-- expect samples: !S
samples :: Int -> Int
samples n = price [Sample] n

-- expect throughContext: !S
throughContext :: Int -> Int
throughContext n = priceList [Sample] n

-- expect otherClass: S
otherClass :: [Int] -> Bool
otherClass ns = ns == [1]
