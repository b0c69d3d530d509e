module Control.Lens.Lens where

lens get put f whole = fmap (put whole) (f (get whole))
