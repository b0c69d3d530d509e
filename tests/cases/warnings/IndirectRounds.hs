-- A round can start in other ways than by a plain call in tail position.
module IndirectRounds (throughVariable, throughHelper, throughField, restOfList, beside) where

throughVariable :: Int -> [Int] -> Maybe Int
throughVariable total [] = Just total
throughVariable total (x : xs) =
  let next = throughVariable (total + x) xs -- warn: lazy-accumulator
   in if x > 9 then next else if x < 0 then Nothing else next

-- This calls itself, so it is not unfolded.
unlessAbove :: Int -> Int -> Maybe Int -> Maybe Int
unlessAbove limit x next
  | limit < 0 = unlessAbove (negate limit) x next
  | x > limit = Nothing
  | otherwise = next

throughHelper :: Int -> [Int] -> Maybe Int
throughHelper total [] = Just total
throughHelper total (x : xs) = unlessAbove 9 x (throughHelper (total + x) xs) -- warn: lazy-accumulator

ordered :: Int -> a -> a -> (a, a)
ordered n one other
  | n < 0 = ordered (negate n) other one
  | otherwise = (one, other)

throughField :: Int -> [Int] -> Maybe Int
throughField total [] = Just total
throughField total (x : xs) = case ordered x (throughField (total + x) xs) Nothing of -- warn: lazy-accumulator
  (first, _) -> first

restOfList :: Int -> [Int] -> [Maybe Int]
restOfList total [] = [Just total]
restOfList total (x : xs) = Nothing : restOfList (total + x) xs -- warn: lazy-accumulator

-- One path passes on only what it was given, and the other adds a thunk.
beside :: Int -> [Maybe Int] -> Maybe Int
beside total [] = Just total
beside total (Nothing : xs) = beside total xs
beside total (Just x : xs) = beside (total + x) xs -- warn: lazy-accumulator
