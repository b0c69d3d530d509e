{-# LANGUAGE FlexibleInstances, TemplateHaskell #-}
module Quotations where

import Language.Haskell.TH
import Weights

free :: Name -> Q [Dec]
free name = [d| instance {-# OVERLAPPING #-} Price [$(conT name)] where price _ _ = 0 |]
