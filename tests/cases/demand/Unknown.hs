{-# LANGUAGE RecordWildCards, TemplateHaskell, QuasiQuotes #-}

-- What whnf cannot see is lazy and used.
module Unknown where

import Control.Exception
import Not.Installed

-- expect called: L
called x = mystery x

-- It may be a newtype or a pattern synonym.
-- expect matched: L
matched (Wrapper _) = 1 :: Int

-- expect updated: L
updated record = record {field = ()}

-- It may be `(a * b) <?> c`.
-- expect chained: L L L
chained :: Int -> Int -> Int -> Int
chained a b c = a * b <?> c

-- `x` may be a field.
-- expect hidden: L L
hidden x Config {..} = x

-- expect spliced: L
spliced x = $(generate)

-- expect quoted: L
quoted x = [template|#{x}|]

-- expect unfinished: !A !A
unfinished x y = x `seq` (

-- A precise exception uses what it throws.
-- expect thrown: L
thrown :: String -> IO ()
thrown message = throwIO (ErrorCall message)
