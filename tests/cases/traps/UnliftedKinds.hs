{-# LANGUAGE DataKinds, KindSignatures, RankNTypes, ScopedTypeVariables #-}
-- | A kind alone makes a type variable unlifted.
module UnliftedKinds where

import GHC.Exts

-- expect variable: !A !A
variable :: forall (a :: UnliftedType). (Int -> a) -> Int -> Int
variable make n = let _made = make n in 0
