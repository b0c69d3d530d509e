{-# LANGUAGE FlexibleInstances, FunctionalDependencies, TemplateHaskell #-}
-- | The optics that splices declare are derived, so that what goes through them is seen.
module Lenses where

import Control.Lens.TH
import Data.Functor.Const
import Data.Functor.Identity

get :: ((a -> Const a a) -> s -> Const a s) -> s -> a
get l = getConst . l Const

put :: ((a -> Identity b) -> s -> Identity t) -> b -> s -> t
put l new = runIdentity . l (\_ -> Identity new)

data Counter a = Counter {_count :: !Int, _note :: a}
makeLenses ''Counter

-- expect setStrict: S S
setStrict :: Int -> Counter a -> Counter a
setStrict n counter = put count n counter

-- expect changeType: L S
changeType :: Int -> Counter Bool -> Counter Int
changeType n counter = put note n counter

-- expect readOther: A S
readOther :: Int -> Counter Int -> Int
readOther n counter = get count (put note n counter)

-- An isomorphism does not look at the value that it replaces.
data Single = Single {_only :: Int}
data Partial = Some {_size :: !Int} | None
concat <$> mapM makeLenses [''Single, ''Partial]

-- expect replaceOnly: L !S
replaceOnly :: Int -> Single -> Single
replaceOnly n single = put only n single

-- expect setPartial: L S
setPartial :: Int -> Partial -> Partial
setPartial n partial = put size n partial

data Named = Named {width :: !Int, height :: Int}
$(makeLensesFor [("width", "widthL")] ''Named)

-- expect setNamed: S S
setNamed :: Int -> Named -> Named
setNamed n named = put widthL n named

data Config = Config {_depth :: !Int, _verbose :: Bool}
makeClassy ''Config

-- expect setClassy: S S
setClassy :: Int -> Config -> Config
setClassy n c = put depth n c

-- expect setAnyInstance: L L
setAnyInstance :: HasConfig c => Int -> c -> c
setAnyInstance n c = put depth n c

data Job = Job {_jobLimit :: !Int, _jobName :: String}
makeFields ''Job

-- expect setField: S S
setField :: Int -> Job -> Job
setField n job = put limit n job

data Shape = Circle !Int | Box Int Int
makePrisms ''Shape

-- expect setPrism: L S
setPrism :: Int -> Shape -> Shape
setPrism n shape = put _Circle n shape

-- expect ofCircle: S
ofCircle :: Int -> Shape
ofCircle n = put _Circle n (Circle 0)
