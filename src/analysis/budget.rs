//! A limit on the work of an analysis. It counts steps and not time, so results are repeatable.

#[derive(Debug)]
pub struct Budget {
    /// `None` once more was asked for than was left.
    steps_left: Option<usize>,
}

impl Budget {
    pub fn new(steps: usize) -> Budget {
        Budget { steps_left: Some(steps) }
    }

    /// Takes `steps` from the budget. Gives `None` if there are too few, and on every later call,
    /// so that an analysis can give up with `?`.
    pub fn spend(&mut self, steps: usize) -> Option<()> {
        self.steps_left = self.steps_left?.checked_sub(steps);
        self.steps_left.map(|_| ())
    }

    /// Gives up for a reason other than the number of steps.
    pub fn exhaust(&mut self) {
        self.steps_left = None;
    }

    /// Whether some work was refused, so that what the analysis found is incomplete.
    pub fn is_exhausted(&self) -> bool {
        self.steps_left.is_none()
    }
}

#[cfg(test)]
mod tests {
    use super::Budget;

    #[test]
    fn a_budget_can_be_spent_in_full_and_stays_exhausted_after_a_refusal() {
        let mut budget = Budget::new(3);
        assert_eq!(budget.spend(3), Some(()));
        assert!(!budget.is_exhausted());
        assert_eq!(budget.spend(1), None);
        assert_eq!(budget.spend(0), None);
        assert!(budget.is_exhausted());
    }
}
