module GHC.Magic where

-- `lazy` has no model, since its whole purpose is to hide strictness.
inline a = a
noinline a = a
oneShot f = f
