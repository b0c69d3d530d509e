{-# LANGUAGE DataKinds, OverloadedLabels, OverloadedLists, RebindableSyntax, RecursiveDo #-}
{-# LANGUAGE AllowAmbiguousTypes, ScopedTypeVariables, KindSignatures #-}
module ReboundMore where

import GHC.Exts (fromListN)
import GHC.TypeLits (Symbol)
import Prelude

-- expect label: !A
label :: Int -> Int
label n = #size
  where
    fromLabel :: forall (name :: Symbol). Int
    fromLabel = n

-- expect listPattern: !A
listPattern :: Int -> Bool
listPattern n = case () of
  [] -> True
  _ -> False
  where
    toList _ = replicate n ()
