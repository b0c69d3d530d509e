module Control.Applicative where

import GHC.Base ((<|>))

optional m = fmap Just m <|> pure Nothing
