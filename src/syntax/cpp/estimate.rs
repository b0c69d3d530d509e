//! The arithmetic of `#if`, on numbers that are only partly known.

/// A number between two bounds, which are both possible.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Estimate {
    least: i64,
    most: i64,
    /// The value to go by where one has to be picked.
    likeliest: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Operator {
    Or, And, BitOr, BitXor, BitAnd, Equal, NotEqual, ShiftLeft, ShiftRight,
    AtMost, AtLeast, Less, Greater, Add, Subtract, Multiply, Divide, Remainder,
}

impl Estimate {
    pub fn exactly(value: i64) -> Self {
        Self { least: value, most: value, likeliest: value }
    }

    /// The largest value is taken for the likeliest.
    pub fn between(least: i64, most: i64) -> Self {
        Self { least, most, likeliest: most }
    }

    pub fn unknown(likeliest: i64) -> Self {
        Self { least: i64::MIN, most: i64::MAX, likeliest }
    }

    /// A truth value as 1 or 0. If `verdict` is `None`, it may be either.
    pub fn truth(verdict: Option<bool>, likeliest: bool) -> Self {
        match verdict {
            Some(holds) => Self::exactly(holds.into()),
            None => Self { least: 0, most: 1, likeliest: likeliest.into() },
        }
    }

    /// Whether the number counts as true. `None` if that is not known.
    pub fn verdict(self) -> Option<bool> {
        if self.least > 0 || self.most < 0 {
            Some(true)
        } else if self.is_exact() {
            Some(false)
        } else {
            None
        }
    }

    pub fn is_likely(self) -> bool {
        self.likeliest != 0
    }

    /// `self ? yes : no`
    pub fn select(self, yes: Self, no: Self) -> Self {
        let chosen = if self.is_likely() { yes } else { no };
        if self.verdict().is_some() { chosen } else { Self::unknown(chosen.likeliest) }
    }

    fn is_exact(self) -> bool {
        self.least == self.most
    }

    fn is_less_than(self, other: Self) -> Option<bool> {
        if self.most < other.least {
            Some(true)
        } else if self.least >= other.most {
            Some(false)
        } else {
            None
        }
    }
}

impl Operator {
    pub fn apply(self, left: Estimate, right: Estimate) -> Estimate {
        let likeliest = self.compute(left.likeliest, right.likeliest);
        if left.is_exact() && right.is_exact() {
            return Estimate::exactly(likeliest);
        }
        let verdict = match self {
            Self::Or => match (left.verdict(), right.verdict()) {
                (Some(true), _) | (_, Some(true)) => Some(true),
                (Some(false), Some(false)) => Some(false),
                _ => None,
            },
            Self::And => match (left.verdict(), right.verdict()) {
                (Some(false), _) | (_, Some(false)) => Some(false),
                (Some(true), Some(true)) => Some(true),
                _ => None,
            },
            Self::Less => left.is_less_than(right),
            Self::Greater => right.is_less_than(left),
            Self::AtLeast => left.is_less_than(right).map(|is_less| !is_less),
            Self::AtMost => right.is_less_than(left).map(|is_greater| !is_greater),
            Self::Equal | Self::NotEqual => {
                let are_apart = left.most < right.least || right.most < left.least;
                if are_apart { Some(self == Self::NotEqual) } else { None }
            }
            _ => return Estimate::unknown(likeliest),
        };
        Estimate::truth(verdict, likeliest != 0)
    }

    fn compute(self, a: i64, b: i64) -> i64 {
        match self {
            Self::Or => (a != 0 || b != 0).into(),
            Self::And => (a != 0 && b != 0).into(),
            Self::BitOr => a | b,
            Self::BitXor => a ^ b,
            Self::BitAnd => a & b,
            Self::Equal => (a == b).into(),
            Self::NotEqual => (a != b).into(),
            Self::ShiftLeft => a.wrapping_shl(b as u32),
            Self::ShiftRight => a.wrapping_shr(b as u32),
            Self::AtMost => (a <= b).into(),
            Self::AtLeast => (a >= b).into(),
            Self::Less => (a < b).into(),
            Self::Greater => (a > b).into(),
            Self::Add => a.wrapping_add(b),
            Self::Subtract => a.wrapping_sub(b),
            Self::Multiply => a.wrapping_mul(b),
            Self::Divide => a.checked_div(b).unwrap_or(0),
            Self::Remainder => a.checked_rem(b).unwrap_or(0),
        }
    }
}
