//! The actions that change files.

use std::sync::Arc;

use crossterm::event::KeyEvent;
use itertools::Itertools;

use super::app::App;
use super::editor::{Editor, Intent};
use super::keys::Action;
use super::notice::Notice;
use super::trouble;
use crate::meaning::claim::{Direction, Kind};
use crate::meaning::logic::print::Printer;
use crate::meaning::logic::{Dialect, Formula, Predicate};
use crate::meaning::plan::{Plan, Purpose, Step, Verdict, stands_by_cores};
use crate::meaning::syntax::Diagnostic;
use crate::meaning::translate::Definition;
use crate::shell::engine::{Command, Results};
use crate::shell::project::{Change, Edit, LemmaRef, Project, specs_as_properties};
use crate::shell::wording;

/// The lemma or axiom that a step comes from.
fn lemma_of(results: &Results, step: &Step) -> Option<LemmaRef> {
    let is_users = matches!(step.purpose, Purpose::Lemma | Purpose::Off | Purpose::Axiom);
    is_users.then(|| LemmaRef::of(&results.plan.claim, &step.spans[0]))
}

/// A proposed lemma is known to help in one direction only.
fn statement(results: &Results, direction: Direction, formula: &Formula, inductive: bool) -> String {
    let dialect = results.plan.claim.dialect;
    let way = if direction == Direction::forward(dialect) { "forward" } else { "backward" };
    format!("{}lemma({way}): {}.", if inductive { "inductive-" } else { "" }, Printer::ascii(dialect).line(formula))
}

/// The guessed witnesses of a step's route, as statements. One may rest on another, so they are kept together.
fn witnesses(results: &Results, step: &Step) -> String {
    let (plan, printer) = (&results.plan, Printer::ascii(results.plan.claim.dialect));
    let guessed =
        plan.steps.iter().filter(|other| other.route == step.route).filter_map(|other| plan.guessed_witness(other));
    let statement = |witness: &Definition| format!("witness: {}.", printer.line(&witness.raw_formula()));
    guessed.map(statement).join("\n")
}

/// The comment that a new spec starts with.
fn primer(dialect: Dialect) -> String {
    let variables = match dialect {
        Dialect::Paper => {
            "the first letter of a variable gives its sort:\nI to N for an integer, U to Z for any value."
        }
        Dialect::Anthem2 => "a variable with `$`, as in N$, is an integer;\nany other stands for any value.",
    };
    let text = format!(
        "A property holds in every answer set. Write it as a constraint:\n  property: :- q(X), not p(X).\n\
         The specs together describe the outputs exactly:\n  spec: forall X (q(X) <-> p(X) and X > 0).\n\
         In a formula, {variables}"
    );
    format!("\n{}\n", text.lines().map(|line| format!("{} {line}", dialect.comment())).join("\n"))
}

impl App {
    pub fn project(&self) -> Result<Arc<Project>, String> {
        self.session.snapshot.project.clone().ok_or_else(|| "the project has not been read yet".to_owned())
    }

    fn selected(&self) -> Result<(&Results, &Step), String> {
        self.session
            .step()
            .map(|(results, step, _)| (results, step))
            .ok_or_else(|| "there is no step to work on".to_owned())
    }

    fn selected_lemma(&self) -> Result<LemmaRef, String> {
        let (results, step) = self.selected()?;
        lemma_of(results, step).ok_or_else(|| match step.purpose {
            Purpose::Found(_) => format!("this lemma is in no file yet; {} keeps it", self.keymap.key(Action::Keep)),
            _ => format!("this {} is not a lemma; {} opens its file", step.word(), self.keymap.key(Action::Open)),
        })
    }

    pub fn change_files(&mut self, action: Action) -> Result<(), String> {
        match action {
            Action::Add => self.start_editor(String::new(), Intent::Add(None)),
            Action::AddFromGoal => {
                let (results, step) = self.selected()?;
                if let Some(start) = step.blocked.as_ref().and_then(|obstacle| obstacle.start.clone()) {
                    return self.start_editor(start, Intent::Add(None));
                }
                self.start_editor(
                    Printer::ascii(results.plan.claim.dialect).lines(&step.shown, 72).join("\n"),
                    Intent::Add(lemma_of(results, step)),
                )
            }
            Action::Edit => {
                self.selected_lemma().and_then(|lemma| self.start_editor(lemma.text.clone(), Intent::Replace(lemma)))
            }
            Action::Delete => {
                self.apply(&Edit::Delete(vec![self.selected_lemma()?]))?;
                self.inform(format!("deleted; {} brings it back", self.keymap.key(Action::Undo)));
                Ok(())
            }
            Action::Toggle if self.selected()?.1.purpose == Purpose::Axiom => {
                Err("only a lemma can be switched off".to_owned())
            }
            Action::Toggle => self.apply(&Edit::Toggle(self.selected_lemma()?)),
            Action::Turn => self.apply(&Edit::Turn(self.selected_lemma()?)),
            Action::MoveUp => self.apply(&Edit::MoveUp(self.selected_lemma()?)),
            Action::MoveDown => self.apply(&Edit::MoveDown(self.selected_lemma()?)),
            Action::Undo | Action::Redo => {
                if action == Action::Undo { self.history.undo() } else { self.history.redo() }?;
                self.session.expect_change(Command::Reload, None);
                Ok(())
            }
            Action::Keep => self.keep_found(),
            Action::Prune => self.prune(),
            Action::Weaken => self.weaken(),
            Action::NewSpec => self.start_spec(),
            _ => Ok(()),
        }
    }

    fn apply(&mut self, edit: &Edit) -> Result<(), String> {
        let (change, lemma) = edit.prepare(&*self.project()?).map_err(|error| error.summary())?;
        self.commit(vec![change], lemma)
    }

    pub fn commit(&mut self, changes: Vec<Change>, select: Option<LemmaRef>) -> Result<(), String> {
        for change in changes.into_iter().filter(|change| change.before != change.after) {
            let path = change.path.clone();
            self.history.commit(change)?;
            self.session.expect_change(Command::Adopt(path), select.clone());
        }
        Ok(())
    }

    fn start_editor(&mut self, text: String, intent: Intent) -> Result<(), String> {
        let project = self.project()?;
        if self.settings.options.no_lemmas {
            return Err("lemmas are left out by --no-lemmas".to_owned());
        }
        if self.session.snapshot.results.is_none() {
            return Err("lemmas need a claim that can be read".to_owned());
        }
        let file = match &intent {
            Intent::Add(None) | Intent::Property => project.lemma_file(),
            Intent::Add(Some(lemma)) | Intent::Replace(lemma) => lemma.path.clone(),
        };
        self.editor =
            Some(Editor::new(&text, intent, project.target.name_of(&file), self.session.vocabulary(), &self.typed));
        Ok(())
    }

    pub fn on_editor_key(&mut self, key: KeyEvent) {
        let Some(editor) = &mut self.editor else { return };
        let outcome = editor.on_key(key);
        if outcome.is_some() {
            self.typed = editor.history();
        }
        match outcome {
            Some(true) => self.save_editor(),
            Some(false) => {
                if self.editor.take().is_some_and(|editor| !editor.text().trim().is_empty()) {
                    self.inform(format!("not saved; {} and then ↑ brings it back", self.keymap.key(Action::Add)));
                }
            }
            None => self.check_editor(),
        }
    }

    pub fn on_paste(&mut self, text: &str) {
        self.editor.iter_mut().for_each(|editor| editor.paste(text));
        self.check_editor();
    }

    /// One check runs at a time, off the thread that draws.
    fn check_editor(&mut self) {
        let (Ok(project), Some(editor)) = (self.project(), self.editor.as_mut()) else { return };
        if let Some((text, edit)) = editor.take_check() {
            let notices = self.notices.clone();
            tokio::task::spawn_blocking(move || {
                drop(notices.send(Notice::Checked(text, edit.prepare(&project).err())))
            });
        }
    }

    pub fn on_checked(&mut self, text: &str, error: Option<Diagnostic>) {
        self.editor.iter_mut().for_each(|editor| editor.on_checked(text, error.clone()));
        self.check_editor();
    }

    /// Whatever goes wrong, the editor stays open with the text in it.
    fn save_editor(&mut self) {
        let (Ok(project), Some(mut editor)) = (self.project(), self.editor.take()) else { return };
        if editor.text().trim().is_empty() {
            return;
        }
        let mut outcome = editor
            .edit()
            .prepare(&project)
            .and_then(|(change, lemma)| self.commit(vec![change], lemma).map_err(Diagnostic::unplaced));
        if let (Err(_), Intent::Replace(lemma) | Intent::Add(Some(lemma))) = (&outcome, &editor.intent)
            && lemma.is_gone(project.dialect)
        {
            editor.intent = Intent::Add(None);
            outcome = Err(Diagnostic::unplaced("the lemma was changed outside the workbench")
                .help("Enter adds your text as a new lemma"));
        }
        if let Err(error) = outcome {
            editor.refuse(error);
            self.editor = Some(editor);
        }
    }

    /// A lemma for a lemma must stand before it.
    fn add_for(results: &Results, step: &Step, lemmas: &[(&Formula, bool)]) -> (String, Option<LemmaRef>) {
        (
            lemmas
                .iter()
                .map(|(formula, inductive)| statement(results, step.direction, formula, *inductive))
                .join("\n"),
            lemma_of(results, step),
        )
    }

    pub fn accept_suggestion(&mut self, position: usize, edit_first: bool) -> Result<(), String> {
        let (results, step) = self.selected()?;
        let all = self.session.suggestions(step.id).into_iter().flatten();
        let chosen = all.take(position + 1).last().ok_or("there is no suggestion to accept")?;
        let (text, before) = Self::add_for(results, step, &[(&chosen.candidate.formula, chosen.candidate.inductive)]);
        if edit_first { self.start_editor(text, Intent::Add(before)) } else { self.apply(&Edit::Add(text, before)) }
    }

    /// Keeps the selected found lemma, with the found lemmas that its proof rests on.
    fn keep_found(&mut self) -> Result<(), String> {
        let (results, selected) = self.selected()?;
        if results.plan.guessed_witness(selected).is_some() {
            return self.apply(&Edit::Add(witnesses(results, selected), None));
        }
        let Purpose::Found(parent) = selected.purpose else {
            return Err("select a lemma or a witness that the workbench found".to_owned());
        };
        let plan = &results.plan;
        let mut kept: Vec<_> = plan
            .steps
            .iter()
            .positions(|step| step.purpose == selected.purpose && step.origin == selected.origin)
            .collect();
        for place in (0..plan.steps.len()).rev() {
            if kept.contains(&place) {
                kept.extend(
                    results.progress[place]
                        .judgement
                        .rests_on
                        .iter()
                        .filter(|need| plan.steps[**need].origin.is_some()),
                );
            }
        }
        let origins = kept.into_iter().sorted().filter_map(|place| plan.steps[place].origin.as_ref()).dedup();
        let lemmas = origins.map(|found| (&found.formula, found.inductive)).collect_vec();
        let (text, before) =
            Self::add_for(results, plan.position(parent).map_or(selected, |place| &plan.steps[place]), &lemmas);
        self.apply(&Edit::Add(text, before))
    }

    /// Deletes the lemmas that no goal needs, having checked that the proofs stand without them.
    fn prune(&mut self) -> Result<(), String> {
        let project = self.project()?;
        let results = self
            .session
            .current()
            .filter(|results| results.verdict == Verdict::Verified)
            .ok_or("prune once every goal is proved")?;
        let (plan, claim) = (&results.plan, &results.plan.claim);
        // A lemma for both directions may be needed in the one that is not being proved.
        let unneeded = results
            .unneeded()
            .into_iter()
            .map(|place| &claim.sentences[place])
            .filter(|lemma| plan.options.only.is_none() || lemma.only.is_some());
        let lemmas = unneeded.map(|lemma| LemmaRef::of(claim, &lemma.span)).collect_vec();
        let count = Some(lemmas.len()).filter(|count| *count > 0).ok_or("there is no lemma to prune")?;
        if let Some(step) = trouble::remembered_induction(results) {
            let retry = self.keymap.key(Action::Retry);
            return Err(format!(
                "nothing was pruned: the {step} rests on a cached induction; {retry} on it proves it afresh"
            ));
        }
        let by_file = lemmas.into_iter().into_group_map_by(|lemma| lemma.path.clone()).into_values();
        let changes: Vec<_> = by_file
            .map(|lemmas| Edit::Prune(lemmas).prepare(&project).map(|(change, _)| change))
            .try_collect()
            .map_err(|error| error.summary())?;
        let found = plan.steps.iter().filter_map(|step| step.origin.as_deref().cloned()).dedup().collect_vec();
        let pruned = project
            .after(&changes)
            .claim
            .and_then(|claim| Plan::new(&claim, plan.options, plan.choices.clone()))
            .map_err(|error| error.summary())?
            .with_found(&found);
        if !stands_by_cores(&pruned, results.progress.iter().flat_map(|step| step.proofs()).map(|proof| &**proof)) {
            return Err("the proofs would not stand without those lemmas, so nothing was changed".to_owned());
        }
        self.commit(changes, None)?;
        self.inform(format!(
            "pruned {count} lemma{}; the proofs stand without them",
            if count == 1 { "" } else { "s" }
        ));
        Ok(())
    }

    fn weaken(&mut self) -> Result<(), String> {
        if !self.session.current().is_some_and(wording::holds_one_way) {
            return Err("specs become properties once they are proved and only the converse is not".to_owned());
        }
        let changes = specs_as_properties(&*self.project()?).map_err(|error| error.summary())?;
        self.commit(changes, None)?;
        self.inform(format!("each spec is now a property; {} takes that back", self.keymap.key(Action::Undo)));
        Ok(())
    }

    /// Guesses that what no rule derives is an input.
    fn start_spec(&mut self) -> Result<(), String> {
        let project = self.project()?;
        let claim = project
            .claim
            .as_ref()
            .ok()
            .filter(|claim| claim.kind == Kind::Nothing)
            .ok_or("a spec can be started for a program that has none")?;
        let side = &claim.sides[0];
        let is_derived =
            |predicate: &&Predicate| side.translation.derivations.iter().any(|rule| rule.predicate == **predicate);
        let (derived, inputs): (Vec<_>, Vec<_>) = side.completed.iter().partition(is_derived);
        let outputs = derived.into_iter().filter(|predicate| !side.private.contains(predicate)).collect_vec();
        let declared = [("input", inputs), ("output", outputs)]
            .into_iter()
            .filter(|(_, all)| !all.is_empty() && project.texts.is_empty());
        let mut text: String = declared.map(|(word, all)| format!("{word}: {}.\n", all.iter().join(", "))).collect();
        text += &primer(project.dialect);
        let path = project.sibling("spec");
        self.inform(format!("wrote {}; {} opens it", project.target.name_of(&path), self.keymap.key(Action::Open)));
        self.commit(vec![Change { path, before: None, after: Some(text.into_bytes()) }], None)
    }
}
