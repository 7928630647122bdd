//! Propositional formulas, kept as gates in a SAT solver.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

pub use batsat::Lit;
use batsat::{BasicSolver, SolverInterface, lbool};
use rustc_hash::FxHashMap;

use super::fuel::{Exhausted, Fueled};

/// The solver asks whether to stop about once for each decision.
const SOLVER_STEPS: u32 = 200_000;

/// Variables and inputs of gates, together. The solver gets nowhere on more.
const LARGEST_CIRCUIT: usize = 1_500_000;

pub struct Circuit {
    solver: BasicSolver,
    truth: Lit,
    gates: FxHashMap<Vec<Lit>, Lit>,
    size: usize,
    cancelled: Arc<AtomicBool>,
}

impl Circuit {
    /// Once `cancelled` is set, the solver gives up.
    pub fn new(cancelled: Arc<AtomicBool>) -> Self {
        let mut solver = BasicSolver::default();
        let truth = Lit::new(solver.new_var_default(), true);
        solver.add_clause_reuse(&mut vec![truth]);
        Self { solver, truth, gates: FxHashMap::default(), size: 0, cancelled }
    }

    pub fn is_full(&self) -> bool {
        self.size > LARGEST_CIRCUIT
    }

    pub fn constant(&self, value: bool) -> Lit {
        if value { self.truth } else { !self.truth }
    }

    pub fn is(&self, lit: Lit, value: bool) -> bool {
        lit == self.constant(value)
    }

    /// The solver tries false first, which keeps models small.
    pub fn variable(&mut self) -> Lit {
        self.size += 1;
        Lit::new(self.solver.new_var(lbool::FALSE, true), true)
    }

    pub fn and(&mut self, parts: impl IntoIterator<Item = Lit>) -> Lit {
        let mut parts: Vec<_> = parts.into_iter().filter(|lit| *lit != self.truth).collect();
        parts.sort_unstable();
        parts.dedup();
        if parts.contains(&!self.truth) || parts.windows(2).any(|pair| pair[0] == !pair[1]) {
            return !self.truth;
        }
        if parts.len() <= 1 {
            return parts.pop().unwrap_or(self.truth);
        }
        if let Some(gate) = self.gates.get(&parts) {
            return *gate;
        }
        let gate = Lit::new(self.solver.new_var_default(), true);
        for part in &parts {
            self.solver.add_clause_reuse(&mut vec![!gate, *part]);
        }
        self.solver.add_clause_reuse(&mut parts.iter().map(|part| !*part).chain([gate]).collect());
        self.size += 1 + parts.len();
        self.gates.insert(parts, gate);
        gate
    }

    pub fn or(&mut self, parts: impl IntoIterator<Item = Lit>) -> Lit {
        !self.and(parts.into_iter().map(|part| !part))
    }

    pub fn at_least(&mut self, bound: usize, parts: impl IntoIterator<Item = Lit>) -> Lit {
        // `reached[k]` says that at least `k` of the parts so far hold.
        let mut reached: Vec<_> = (0..=bound).map(|count| self.constant(count == 0)).collect();
        for part in parts {
            for count in (1..=bound).rev() {
                let one_more = self.and([reached[count - 1], part]);
                reached[count] = self.or([reached[count], one_more]);
            }
        }
        reached[bound]
    }

    /// Each gate with the literals of which it is the conjunction, in no order.
    pub fn gates(&self) -> impl Iterator<Item = (Lit, &[Lit])> {
        self.gates.iter().map(|(parts, gate)| (*gate, &parts[..]))
    }

    pub fn require(&mut self, lit: Lit) {
        self.solver.add_clause_reuse(&mut vec![lit]);
    }

    /// Whether there is a model in which the literals hold. `holds` then reads it.
    pub fn solve(&mut self, assumed: &[Lit]) -> Fueled<bool> {
        let (steps, cancelled) = (Cell::new(0), self.cancelled.clone());
        let stops = move || steps.replace(steps.get() + 1) > SOLVER_STEPS || cancelled.load(Ordering::Relaxed);
        self.solver.cb_mut().set_stop(stops);
        match self.solver.solve_limited(assumed) {
            answer if answer == lbool::TRUE => Ok(true),
            answer if answer == lbool::FALSE => Ok(false),
            _ => Err(Exhausted),
        }
    }

    pub fn holds(&self, lit: Lit) -> bool {
        self.solver.value_lit(lit) == lbool::TRUE
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cancelled_solver_gives_no_answer() {
        let answer = |is_cancelled| {
            let mut circuit = Circuit::new(Arc::new(AtomicBool::new(is_cancelled)));
            let variables = [circuit.variable(), circuit.variable(), circuit.variable()];
            let two = circuit.at_least(2, variables);
            circuit.solve(&[two]).ok()
        };
        assert_eq!([answer(false), answer(true)], [Some(true), None]);
    }
}
