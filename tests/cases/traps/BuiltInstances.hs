{-# LANGUAGE FlexibleInstances, TemplateHaskell #-}
-- | An overlapping instance may be built by hand, of a class that no quotation names.
module BuiltInstances where

import Language.Haskell.TH
import Weights

pure
  [ InstanceD (Just Overlapping) [] (ConT (mkName "Price") `AppT` (ListT `AppT` TupleT 0))
      [FunD (mkName "price") [Clause [WildP, WildP] (NormalB (LitE (IntegerL 0))) []]]
  ]

-- expect units: !S
units :: Int -> Int
units n = price [()] n
