//! clingo on small inputs, to weed out false guesses about one program before a prover sees them.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use itertools::Itertools;

use super::questions::Effort;
use super::referee::Referee;
use super::runner::Silence;
use crate::meaning::claim::Direction;
use crate::meaning::logic::Predicate;
use crate::meaning::model::Listing;
use crate::meaning::syntax::Source;
use crate::search::model::{Family, Pool, pools};
use crate::search::patterns::Facts;

const FAMILIES: [Family; 4] = [Family::Empty, Family::Tuples(1), Family::Seeds(1), Family::Tuples(2)];
/// Choices of the placeholders in each family.
const SETTINGS: usize = 2;
const LARGEST_INSTANCE: usize = 500;
const EFFORT: Effort =
    Effort { conflicts: 1_500, solving: Duration::from_millis(120), limit: Duration::from_millis(1500) };
const QUICK: Effort = Effort { limit: Duration::from_millis(200), ..EFFORT };
const SAMPLES: usize = 16;
/// An input on which clingo has been too slow this often is not tried again.
const MOST_STALLS: usize = 2;

struct Mesh {
    pool: Pool,
    text: String,
    stalls: AtomicUsize,
}

pub struct Sieve {
    referee: Referee,
    program: Listing,
    meshes: OnceLock<Vec<Mesh>>,
}

impl Sieve {
    /// None if clingo cannot be given the program.
    pub fn new(referee: Referee, sources: &[Arc<Source>]) -> Option<Self> {
        Some(Self { program: Listing::new(&referee.claim, sources)?, referee, meshes: OnceLock::new() })
    }

    pub fn dismiss(&self) {
        self.referee.dismiss();
    }

    fn meshes(&self) -> impl Iterator<Item = &Mesh> {
        let Referee { claim, cancelled, .. } = &self.referee;
        let build = || {
            let small = self.referee.instances().into_iter().filter(|own| own.facts.len() <= LARGEST_INSTANCE);
            let of_family = |family| {
                let all = pools(claim, Direction::ProgramToSpec, family, cancelled.clone()).unwrap_or_default();
                let step = all.len().div_ceil(SETTINGS).max(1);
                all.into_iter().rev().step_by(step)
            };
            let all = small.take(2).map(Pool::of).chain(FAMILIES.into_iter().flat_map(of_family));
            let meshes = all.map(|pool| Mesh { text: pool.text(claim), pool, stalls: AtomicUsize::new(0) });
            meshes.unique_by(|mesh| mesh.text.clone()).collect()
        };
        self.meshes.get_or_init(build).iter().filter(|mesh| mesh.stalls.load(Ordering::Relaxed) < MOST_STALLS)
    }

    /// Answer sets with their inputs, as far as these predicates go. Blocks.
    pub fn samples(&self, predicates: &[Predicate], deadline: Instant) -> Vec<Facts> {
        let (program, mut samples) = (self.program.also_showing(predicates), Vec::new());
        for mesh in self.meshes().take_while(|_| Instant::now() < deadline) {
            let outputs = self.referee.runner.sample(&program, &mesh.text, SAMPLES, EFFORT);
            mesh.stalls
                .fetch_add(usize::from(matches!(outputs, Err(Silence::Stopped))) * MOST_STALLS, Ordering::Relaxed);
            for output in outputs.unwrap_or_default() {
                let mut facts = Facts::default();
                output.0.into_iter().for_each(|atom| facts.add(atom));
                samples.push(facts);
            }
        }
        samples
    }

    /// Whether the program in these files has other outputs, or cannot be run where the original can. Blocks.
    pub fn tells_apart(&self, sources: &[Arc<Source>]) -> bool {
        let Some(other) = Listing::new(&self.referee.claim, sources) else { return false };
        self.meshes().any(|mesh| {
            let marker = (!mesh.pool.facts.is_empty()).then(Pool::marker);
            let programs = [&self.program, &other].map(|program| program.also_showing(&marker));
            match self.referee.runner.compare(
                &programs,
                &mesh.text,
                &[1, 0],
                self.referee.claim.costs.is_some(),
                EFFORT,
            ) {
                Ok(comparison) => comparison.difference.is_some(),
                Err(Silence::Declined(_)) => self.referee.runner.sample(&self.program, &mesh.text, 0, EFFORT).is_ok(),
                // Without a bound that a literal gave, the grounding may never end.
                Err(Silence::Stopped) => {
                    let is_own_fault = self.referee.runner.sample(&self.program, &mesh.text, 0, QUICK).is_ok();
                    mesh.stalls.fetch_add(usize::from(!is_own_fault), Ordering::Relaxed);
                    is_own_fault
                }
                Err(Silence::Unusable(_)) => false,
            }
        })
    }
}
