-- One function in each of the three notations.
module Notations where

import Control.Exception

-- classic first: <S,1*U><L,A>
-- modern first: <1L><A>
first :: a -> b -> a
first x _ = x

-- classic sometimes: <S,1*U><L,1*U>
-- modern sometimes: <1L><ML>
sometimes :: Bool -> Int -> Int
sometimes b x = if b then x else 0

-- classic forced: <S,1*H>
-- modern forced: <1A>
forced :: a -> ()
forced x = seq x ()

-- classic left: <S(SL),1*U(1*U,A)>
-- modern left: <1P(1L,A)>
left :: (a, b) -> a
left (a, _) = a

-- classic apply: <C(S),1*C1(U)><L,U>
-- modern apply: <1C(1,L)><L>
apply :: (a -> b) -> a -> b
apply g x = g x

-- modern twice: <SC(S,L)>
twice :: (Int -> Int) -> Int
twice g = g 1 + g 2

-- modern perhaps: <1L><MC(1,L)>
perhaps :: Bool -> (Int -> Int) -> Int
perhaps b g = if b then g 1 else 0

-- classic spin: <B,A>b
-- modern spin: <B>b
spin :: a -> b
spin x = spin x

-- signature overflow: <L,_>x
overflow :: a -> IO ()
overflow _ = throwIO Overflow
