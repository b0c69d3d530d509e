module ContainerFolds where

import qualified Data.ByteString as Bytes
import Data.Foldable (foldl')
import qualified Data.Map as Map
import qualified Data.Sequence as Seq
import qualified Data.Set as Set

-- expect total: S S
total :: Int -> Map.Map k Int -> Int
total = Map.foldr (+)

-- expect final: L S
final :: Int -> Set.Set Int -> Int
final = Set.foldl (\_ a -> a)

-- expect lastOf: L S
lastOf :: Int -> Seq.Seq Int -> Int
lastOf = foldl' (\_ a -> a)

-- expect scaled: L S S
scaled :: Int -> Int -> Bytes.ByteString -> Int
scaled factor = Bytes.foldl' (\acc byte -> acc * factor + fromIntegral byte)
