{-# LANGUAGE NPlusKPatterns, RecordWildCards #-}
-- | A pattern whose variables whnf cannot see may still bind one that is used.
module UnseenVariables where

import Elsewhere

-- expect lazily: !A
lazily :: Int -> Int
lazily ~(n + 1) = n

-- expect inLet: !A
inLet :: Config -> Int
inLet config = let Config {..} = config in width

-- expect inWhere: !A
inWhere :: Config -> Int
inWhere config = width where Config {..} = config
