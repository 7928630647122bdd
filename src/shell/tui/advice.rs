//! What to do next, with its key.

use super::keys::{Action, Keymap};
use super::session::Session;
use super::trouble::{self, Trouble};
use crate::meaning::claim::Kind;
use crate::meaning::logic::induction::Induction;
use crate::meaning::plan::{Purpose, Step, Verdict};
use crate::search::explain::Explanation;
use crate::shell::engine::Results;
use crate::shell::wording;

/// A key, and the rest of a sentence that starts with it.
pub struct Move {
    pub key: String,
    pub effect: String,
}

type Moves = Vec<(Action, String)>;

fn moves<const N: usize>(all: [(Action, &str); N]) -> Moves {
    all.map(|(action, effect)| (action, effect.to_owned())).into()
}

fn when_verified(results: &Results) -> Moves {
    let has_found = results.listed().any(|(_, step, _)| matches!(step.purpose, Purpose::Found(_)));
    let can_prune = !results.unneeded().is_empty() && trouble::remembered_induction(results).is_none();
    let extras = [
        (!results.plan.trusted.is_empty(), Action::Summary, "shows all that is trusted"),
        (can_prune, Action::Prune, "deletes the unneeded lemmas"),
        (has_found, Action::Keep, "on a found lemma keeps it"),
        (true, Action::Details, "shows how a step was proved"),
        (true, Action::Open, "edits; a save is checked again"),
    ];
    extras.into_iter().filter(|(applies, ..)| *applies).map(|(_, action, effect)| (action, effect.into())).collect()
}

fn when_refuted(session: &Session, results: &Results) -> Moves {
    let cause = session.explanation().and_then(Explanation::place);
    let mend =
        cause.map_or((Action::Open, "opens the file".to_owned()), |rule| (Action::OpenCause, format!("opens {rule}")));
    if wording::is_partial(results) {
        return moves([(Action::Weaken, "makes them properties"), (Action::Counterexample, "shows what they allow")]);
    }
    [
        moves([(Action::Counterexample, "shows why")]),
        vec![mend],
        moves([(Action::SaveCounterexample, "saves the input")]),
    ]
    .concat()
}

fn for_step(step: &Step, trouble: Trouble) -> Moves {
    let (suggest, retry) = ((Action::Suggest, "suggests lemmas"), (Action::Retry, "doubles the time"));
    let could_be_inductive = step.detail.is_none() && Induction::of_claim(&step.shown).is_some();
    match trouble {
        Trouble::Refuting | Trouble::False if step.sentence.is_some() && step.purpose != Purpose::Goal => moves([
            (Action::Counterexample, "shows why it is false"),
            (Action::Edit, "edits it"),
            (Action::Delete, "deletes it"),
        ]),
        Trouble::Refuting | Trouble::False => {
            moves([(Action::Counterexample, "shows why it is false"), (Action::Add, "adds a witness or a lemma")])
        }
        Trouble::Blocked if step.blocked.as_ref().is_some_and(|obstacle| obstacle.start.is_some()) => {
            moves([(Action::AddFromGoal, "starts the witness that it needs")])
        }
        Trouble::Blocked => moves([(Action::Open, "opens the file, to reword the rule")]),
        Trouble::Error => {
            moves([(Action::Technical, "shows what the prover said"), (Action::RetryWith, "tries another")])
        }
        Trouble::AwaitedLemma | Trouble::OpenLemma if could_be_inductive && step.purpose == Purpose::Lemma => {
            moves([(Action::Edit, "and a leading `inductive-` try induction"), suggest, retry])
        }
        _ => moves([suggest, (Action::Add, "adds your own"), retry]),
    }
}

fn when_open(session: &Session, results: &Results) -> Moves {
    let selected = session.rows.get(session.cursor).copied();
    let own = selected.and_then(|place| Some(for_step(&results.plan.steps[place], trouble::trouble(results, place)?)));
    let pressing = trouble::ranked(results, &session.rows)
        .first()
        .map(|row| vec![(Action::NextTrouble, format!("goes to {}", results.plan.steps[session.rows[*row]].title()))]);
    let waiting = || match session.snapshot.settled {
        true => moves([(Action::RetryAll, "tries again"), (Action::Summary, "shows what is known")]),
        false => moves([(Action::Suggest, "suggests lemmas while the provers work"), (Action::Add, "adds your own")]),
    };
    let settle = (session.snapshot.settled && wording::holds_one_way(results))
        .then(|| (Action::Weaken, "drops the converse".to_owned()));
    own.or(pressing).unwrap_or_else(waiting).into_iter().chain(settle).collect()
}

/// The most useful first.
pub fn next_moves(session: &Session, keymap: &Keymap) -> Vec<Move> {
    let claim = session.snapshot.project.as_ref().and_then(|project| project.claim.as_ref().ok());
    let all = match session.current() {
        _ if claim.is_some_and(|claim| claim.kind == Kind::Nothing) => moves([(Action::NewSpec, "starts a spec")]),
        None if session.verdict() == Verdict::Error => {
            moves([(Action::Open, "opens the file; a save is checked again")])
        }
        None => Vec::new(),
        Some(results) => match results.verdict {
            Verdict::Verified => when_verified(results),
            Verdict::Refuted => when_refuted(session, results),
            Verdict::Vacuous => moves([(Action::OpenCause, "opens the first of them; weaken or remove one")]),
            _ if session.snapshot.lacks_provers() => moves([(Action::Install, "installs the provers")]),
            _ => when_open(session, results),
        },
    };
    session
        .with_offers(all)
        .into_iter()
        .map(|(action, effect)| Move { key: keymap.key(action).to_owned(), effect })
        .collect()
}
