//! One guess about a program, from clingo's first look to the verdict on its claim.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::findings::{Finding, FindingKind};
use crate::meaning::syntax::program::{Head, Rule, Use};
use crate::meaning::syntax::spec::Role;
use crate::meaning::syntax::{Diagnostic, Span};
use crate::search::patterns::Pattern;
use crate::search::removal::{self, Removal, one_line};
use crate::shell::clingo::Sieve;
use crate::shell::engine::settings::Settings;
use crate::shell::engine::trial::Trial;
use crate::shell::project::Project;

/// Whether a rule that can go is dead is asked only once, so with more time.
const ONLY_TRY: Duration = Duration::from_secs(1);

#[derive(Clone)]
pub enum Guess {
    Removal(Box<Removal>),
    Property(Pattern, Span),
}

pub enum Ruling {
    Proved(Finding),
    Undecided,
    Dropped,
}

pub struct Judge {
    /// It claims nothing.
    pub project: Arc<Project>,
    pub rules: Vec<Rule>,
    pub settings: Settings,
    pub sieve: Option<Arc<Sieve>>,
    pub deadline: Instant,
}

impl Drop for Judge {
    fn drop(&mut self) {
        self.sieve.iter().for_each(|sieve| sieve.dismiss());
    }
}

impl Judge {
    /// A guess at a property has been checked against samples already.
    pub async fn is_weeded_out(&self, guess: &Guess) -> bool {
        let (Some(sieve), Guess::Removal(removal)) = (self.sieve.clone(), guess) else { return false };
        let sources = removal.apply(&self.project.programs[0]);
        tokio::task::spawn_blocking(move || sieve.tells_apart(&sources)).await.unwrap_or(false)
    }

    /// `limit` is for one step.
    pub async fn rule_on(&self, guess: &Guess, limit: Duration) -> Ruling {
        let (project, mut finding) = match guess {
            Guess::Property(pattern, span) => {
                let (kind, text, words) = (FindingKind::Property, pattern.formula(), pattern.words());
                let project = self.project.stating(Role::Property, std::slice::from_ref(&text));
                (project, Finding { kind, span: span.clone(), text, words, is_finite: false })
            }
            Guess::Removal(removal) => (self.project.against(removal.apply(&self.project.programs[0])), idle(removal)),
        };
        match self.try_claim(project, limit).await {
            Trial::Verified(results) => finding.is_finite = results.is_finite(),
            Trial::Open => return Ruling::Undecided,
            Trial::Refuted(_) | Trial::Void => return Ruling::Dropped,
        }
        if let (Guess::Removal(removal), FindingKind::RedundantRule) = (guess, finding.kind)
            && let Some(project) = self.never_firing(&removal.rule)
            && let Trial::Verified(results) = self.try_claim(project, limit.max(ONLY_TRY)).await
        {
            (finding.kind, finding.words) = (FindingKind::DeadRule, "can never fire".to_owned());
            finding.is_finite |= results.is_finite();
        }
        Ruling::Proved(finding)
    }

    /// Anything holds of such a program, so this is all that there is to say of it.
    pub async fn lack_of_answer_sets(&self, limit: Duration) -> Option<Finding> {
        let (span, text) = (self.rules.first()?.span.clone(), "#false".to_owned());
        let project = self.project.stating(Role::Property, std::slice::from_ref(&text));
        let Trial::Verified(results) = self.try_claim(project, limit).await else { return None };
        let words = "the program has no answer set, whatever the input".to_owned();
        Some(Finding { kind: FindingKind::Property, span, text, words, is_finite: results.is_finite() })
    }

    async fn try_claim(&self, project: Result<Project, Diagnostic>, limit: Duration) -> Trial {
        match project {
            Ok(project) => Trial::run(project, &self.settings, limit, self.deadline).await,
            Err(_) => Trial::Void,
        }
    }

    /// No constraint's body holds in an answer set, so a constraint is judged on the program without any.
    fn never_firing(&self, rule: &Rule) -> Option<Result<Project, Diagnostic>> {
        // A property knows nothing of steps, and reads the public version of a predicate that has two.
        let own = &self.project.claim.as_ref().ok()?.sides[0].completed;
        let has_two =
            |used: &Use<'_>| own.iter().any(|own| own.name.strip_suffix('\'') == Some(&used.atom.predicate.name));
        if rule.part.is_some() || rule.uses().iter().any(has_two) {
            return None;
        }
        let never = [removal::denial_of_body(rule)?];
        Some(if matches!(rule.head, Head::Constraint) {
            let sources = removal::with_idle_constraints(&self.project.programs[0], &self.rules);
            self.project.rewritten(sources).and_then(|project| project.stating(Role::Property, &never))
        } else {
            self.project.stating(Role::Property, &never)
        })
    }
}

fn idle(removal: &Removal) -> Finding {
    let (kind, words) = match removal.literal {
        Some(_) => (FindingKind::RedundantLiteral, format!("is not needed in {}", one_line(removal.rule.span.text()))),
        None => (FindingKind::RedundantRule, "changes no output".to_owned()),
    };
    Finding { kind, span: removal.span().clone(), text: one_line(removal.span().text()), words, is_finite: false }
}
