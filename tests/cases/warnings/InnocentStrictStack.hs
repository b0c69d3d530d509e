-- | A structure that keeps its old self grows whether it is evaluated or not.
module InnocentStrictStack (pushAll, stackAll) where

data Stack = Push !Int !Stack | Empty

pushAll :: Stack -> [Int] -> Maybe Stack
pushAll stack [] = Just stack
pushAll stack (x : xs) = pushAll (Push x stack) xs

data Pile = Pile {below :: Pile, height :: Int} | Floor {height :: Int}

stackAll :: Pile -> [Int] -> Pile
stackAll pile [] = pile
stackAll pile (x : xs) = stackAll (Pile pile (height pile + x)) xs
