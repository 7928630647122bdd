//! A goal for a tactic to look at, with no process and no clock.

use std::sync::Arc;

use super::attempt::Attempt;
use super::goal::{Goal, Situation, Wishes};
use super::strategy::ProverKind;
use super::tactic::{Ideas, Tactic};
use crate::meaning::answer::Outcome;
use crate::meaning::claim::{Claim, FileKind, Files, Kind};
use crate::meaning::encode::{Encoding, Posing, Theory};
use crate::meaning::logic::Dialect;
use crate::meaning::plan::{Credit, Options, Plan, Proof, Purpose};
use crate::meaning::syntax::{Source, parse_program, parse_spec};

pub struct Bench {
    pub plan: Plan,
    pub theories: Vec<Theory>,
    /// The place of the step to look at: at first, the first goal.
    pub step: usize,
    pub provers: Vec<ProverKind>,
    pub proofs: Vec<Arc<Proof>>,
    pub has_model: bool,
}

impl Bench {
    pub fn of_spec(program: &str, spec: &str) -> Self {
        Self::new(Kind::Specification, &[program], (FileKind::Spec, spec), Dialect::Paper)
    }

    pub fn of_programs(first: &str, second: &str, guide: &str) -> Self {
        Self::new(Kind::ExternalEquivalence, &[first, second], (FileKind::UserGuide, guide), Dialect::Anthem2)
    }

    fn new(kind: Kind, programs: &[&str], (text_kind, text): (FileKind, &str), dialect: Dialect) -> Self {
        let source = |text: &str| Source::new("test".into(), "test".into(), text.into());
        let programs = programs.iter().map(|text| (source(text), parse_program(&source(text)).unwrap())).collect();
        let texts = vec![(text_kind, source(text), parse_spec(&source(text), dialect).unwrap())];
        let claim = Arc::new(Claim::new(&Files { kind, dialect, programs, texts }).unwrap());
        let plan = super::tactics::plan(&claim, Options::default()).unwrap();
        Self {
            theories: plan.chains.iter().map(Theory::new).collect(),
            step: plan.steps.iter().position(|step| step.purpose == Purpose::Goal).unwrap(),
            plan,
            provers: ProverKind::ALL.into(),
            proofs: Vec::new(),
            has_model: false,
        }
    }

    pub fn goal(&self) -> Goal<'_> {
        let (step, wishes) = (&self.plan.steps[self.step], Wishes { hints: true, strategy: None, suggestions: false });
        Goal { plan: &self.plan, step, theory: &self.theories[step.chain], wishes }
    }

    pub fn ideas(&self, tactic: &dyn Tactic) -> Ideas {
        tactic.study(&self.goal(), &Arc::default())
    }

    pub fn attempts(&self, tactic: &dyn Tactic) -> Vec<Attempt> {
        let Self { provers, proofs, has_model, .. } = self;
        let situation =
            Situation { goal: self.goal(), provers, proofs, favourite: None, has_model: *has_model, lemmas: &[] };
        tactic.attempts(&situation, &self.ideas(tactic))
    }

    /// What comes of a prover that is offered all the premises, and says that it used those in these places.
    pub fn proof_using(&self, places: Vec<usize>) -> Arc<Proof> {
        let goal = self.goal();
        let posing = Posing { theory: goal.theory, encoding: Encoding::Plain };
        let offers: Vec<_> = goal.premises().iter().filter_map(|premise| posing.offer(premise, None)).collect();
        let credit = Credit { prover: "z3".into(), version: "5".into(), strategy: "z3-plain".into(), seconds: 0.0 };
        let outcome = Outcome::Proved { used: Some(places), used_goal: true };
        posing.pose(&offers, &[], &goal.step.parts[0]).proof(&outcome, credit, Dialect::Paper).unwrap().into()
    }
}
