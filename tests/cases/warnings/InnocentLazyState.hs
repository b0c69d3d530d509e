-- | The lazy state monad passes on a selector of the last result, which the garbage collector resolves.
module InnocentLazyState (announce) where

import Control.Monad
import Control.Monad.State.Lazy

announce :: [Int] -> StateT Int IO ()
announce = mapM_ $ \x -> if x > 0 then liftIO (print x) else unless (x == 0) (liftIO (putStrLn "negative"))
