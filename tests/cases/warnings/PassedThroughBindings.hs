-- | The line number goes through two bindings, and then only round the loop.
module Main (main) where

listing :: Int -> [String] -> IO ()
listing _ [] = pure ()
listing number (entry : rest) = do -- warn: absent-argument
  let afterEntry = number + length (lines entry)
      next = afterEntry + 1
  putStrLn entry
  listing next rest

main :: IO ()
main = listing 1 ["one", "two"]
