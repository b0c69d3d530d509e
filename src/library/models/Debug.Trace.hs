module Debug.Trace where

import Whnf.Primitives

-- The message is printed before the value is evaluated.
trace message a = unknown message a
