-- | Each of these has the parameters that some other code asks for.
module Main (main) where

type Handler = String -> (String -> IO ()) -> IO ()

greeter :: String -> Handler
greeter name request respond = respond ("hello, " ++ name)

byLength :: Int -> String -> Int
byLength index word = length word

checks :: [Int -> String -> Bool]
checks = [isBlank]
  where
    isBlank column text = null text

main :: IO ()
main = do
  greeter "Ann" "GET" putStrLn
  print (zipWith byLength [0 ..] ["a", "bc"], [check 0 "" | check <- checks])
