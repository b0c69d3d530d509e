-- | A strict fold over text, with a lazy pair.
module Main (main) where

import qualified Data.Text.Lazy as Text
import System.Environment (getArgs)

position :: Text.Text -> (Int, Int)
position = Text.foldl' step (0, 0)
  where
    step (lines', size) c = (lines' + fromEnum (c == '\n'), size + 1) -- warn: lazy-accumulator

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  print (position (Text.fromChunks [Text.toStrict (Text.pack (show i)) | i <- [1 .. n :: Int]]))
