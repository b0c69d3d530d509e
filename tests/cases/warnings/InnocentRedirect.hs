-- | A clause that hands over to another one is taken once, and is no loop.
module InnocentRedirect (render) where

data Inline = Plain String | Code String | Quoted String

render :: Int -> Inline -> (Int, String)
render depth (Plain text) = (depth, text)
render depth (Code text) = render (depth + 1) (Plain text)
render depth (Quoted text) = render (depth * 2) (Code text)
