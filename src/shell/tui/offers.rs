//! The keys that act on findings, on proposed assumptions and on inferred declarations.

use itertools::Itertools;

use super::app::{App, Page};
use super::editor::{Editor, Intent};
use super::keys::Action;
use super::session::Session;
use crate::meaning::claim::Kind;
use crate::meaning::plan::Verdict;
use crate::shell::engine::FindingKind;
use crate::shell::project::{Edit, Project, declarations};

impl Session {
    fn project(&self) -> Option<&Project> {
        self.snapshot.project.as_deref()
    }

    /// The steps in sight are those of an older claim, if there are any.
    pub fn claims_nothing(&self) -> bool {
        self.project().is_some_and(|project| project.claim.as_ref().is_ok_and(|claim| claim.kind == Kind::Nothing))
    }

    /// Where a property is open, what is added is a lemma for it.
    pub fn wants_properties(&self) -> bool {
        let needs_lemma =
            self.verdict() == Verdict::Open && self.snapshot.settled && self.proposals.selected().is_none();
        self.project().is_some_and(Project::is_for_inspection) && !needs_lemma
    }

    /// The usual next moves, with these before or after them. Each has the rest of a sentence that starts with its key.
    pub fn with_offers(&self, usual: Vec<(Action, String)>) -> Vec<(Action, String)> {
        let is_property = self.proposals.selected().is_some_and(|finding| finding.kind == FindingKind::Property);
        let is_inferred = self.claims_nothing()
            || self.project().is_some_and(|project| !declarations::statements(&project.inferred).is_empty());
        let all = [
            (!self.proposals.assumptions().is_empty(), Action::Assume, "accepts the assumptions"),
            (is_property, Action::Keep, "keeps the property"),
            (self.wants_properties(), Action::Add, "adds a property"),
            (is_inferred, Action::SaveGuide, "saves what was inferred"),
        ];
        let offers =
            all.into_iter().filter(|(applies, ..)| *applies).map(|(_, action, effect)| (action, effect.to_owned()));
        let is_urgent = |(action, _): &(Action, String)| match action {
            Action::Add => self.claims_nothing() || self.verdict() == Verdict::Verified,
            Action::SaveGuide => self.verdict() == Verdict::Verified,
            _ => true,
        };
        let (first, last): (Vec<_>, Vec<_>) = offers.partition(is_urgent);
        [first, usual, last].concat()
    }

    /// The findings follow the steps in one list.
    pub fn move_by(&mut self, by: isize) {
        let steps = if self.claims_nothing() { 0 } else { self.rows.len() };
        let place = self.proposals.cursor.map_or(self.cursor, |finding| steps + finding).saturating_add_signed(by);
        let last_finding = self.proposals.findings().len().checked_sub(1);
        self.select(place);
        self.proposals.cursor = place.checked_sub(steps).zip(last_finding).map(|(wanted, last)| wanted.min(last));
    }
}

impl App {
    /// None if the action is not about any of these.
    pub fn take_offer(&mut self, action: Action) -> Option<Result<(), String>> {
        let finding = self.session.proposals.selected().cloned();
        Some(match (action, finding) {
            (Action::Assume, _) => self.assume(),
            (Action::SaveGuide, _) => self.save_inferred(),
            (Action::Add, _) if self.session.wants_properties() => self.start_property(),
            (Action::Keep, Some(finding)) if finding.kind == FindingKind::Property => {
                self.state("the property", &[format!("property: {}.", finding.text)])
            }
            (Action::Details, Some(finding)) => {
                self.show(Page::Note("Finding", vec![finding.span.to_string(), finding.text, finding.words]));
                Ok(())
            }
            (Action::Keep | Action::Edit | Action::Delete, Some(_)) => {
                Err(format!("a finding changes no program; {} opens its rule", self.keymap.key(Action::Open)))
            }
            _ => return None,
        })
    }

    fn assume(&mut self) -> Result<(), String> {
        let assumptions = self.session.current().map_or(&[][..], |_| self.session.proposals.assumptions());
        if assumptions.is_empty() {
            return Err("no assumptions are on offer".to_owned());
        }
        self.state(
            "the assumptions",
            &assumptions.iter().map(|own| format!("assumption: {}.", own.formula())).collect_vec(),
        )
    }

    fn save_inferred(&mut self) -> Result<(), String> {
        let project = self.project()?;
        let bare = self.session.claims_nothing().then(|| project.bare().ok()).flatten();
        match &declarations::statements(&bare.as_ref().unwrap_or(&project).inferred)[..] {
            [] => Err("no declaration was inferred".to_owned()),
            statements => self.state("the declarations", statements),
        }
    }

    fn start_property(&mut self) -> Result<(), String> {
        let project = self.project()?;
        let file = project.target.name_of(&project.guide_file().map_err(|error| error.summary())?);
        self.editor = Some(Editor::new("", Intent::Property, file, self.session.vocabulary(), &self.typed));
        self.editor.iter_mut().for_each(|editor| {
            editor.area.set_placeholder_text("what never happens, as a constraint: :- p(X), not q(X).");
        });
        Ok(())
    }

    fn state(&mut self, what: &str, statements: &[String]) -> Result<(), String> {
        let project = self.project()?;
        let (change, _) = Edit::State(statements.join("\n")).prepare(&project).map_err(|error| error.summary())?;
        let name = project.target.name_of(&change.path);
        self.commit(vec![change], None)?;
        let later = if project.target.files.is_empty() { "" } else { ", for --guide" };
        self.inform(format!("wrote {what} to {name}{later}; {} takes that back", self.keymap.key(Action::Undo)));
        Ok(())
    }
}
