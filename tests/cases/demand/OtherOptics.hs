{-# LANGUAGE TemplateHaskell #-}
-- | Other libraries have a `makeLenses` too, whose optics are no functions.
module OtherOptics where

import Data.Functor.Identity
import Lens.Family.TH

data Counter = Counter {_count :: !Int, _note :: Int}
makeLenses ''Counter

-- expect setStrict: L L
setStrict :: Int -> Counter -> Counter
setStrict n counter = runIdentity (count (\_ -> Identity n) counter)
