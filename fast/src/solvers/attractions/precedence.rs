//! Which stops must come before which, kept closed so that a cycle shows at the rule that makes it.

use crate::solvers::SolveError;

/// The rules so far. Stop 0 is site 2.
pub struct Precedence {
    earlier_stops: Vec<u32>,
}

impl Precedence {
    pub fn new(stops: usize) -> Self {
        Self {
            earlier_stops: vec![0; stops],
        }
    }

    /// For each stop, a bit for each stop that must come before it.
    pub fn earlier_stops(&self) -> &[u32] {
        &self.earlier_stops
    }

    /// Adds that site `earlier` comes before site `later`, or fails at `line` if it cannot.
    pub fn add(
        &mut self,
        earlier: u64,
        later: u64,
        line: impl FnOnce() -> u64,
    ) -> Result<(), SolveError> {
        let (first, second) = (earlier as usize - 2, later as usize - 2);
        let up_to_first = self.earlier_stops[first] | 1 << first;
        if up_to_first & 1 << second != 0 {
            let cause = format!("the rule that {earlier} comes before {later} closes a cycle");
            let remedy = "remove a rule of the cycle: no order of the stops obeys them all";
            return Err(SolveError::input(line(), cause, remedy));
        }
        for (stop, before) in self.earlier_stops.iter_mut().enumerate() {
            if stop == second || *before & 1 << second != 0 {
                *before |= up_to_first;
            }
        }
        Ok(())
    }
}
