//! Explanations of the counterexamples on the screen, worked out off the thread that draws.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use tokio::sync::mpsc::UnboundedSender;

use super::notice::Notice;
use crate::search::explain::{Explanation, Question, Story};
use crate::search::model::Counterexample;

pub struct Inquest {
    question: Question,
    pub explanation: Option<Explanation>,
    pub stories: Option<Vec<Story>>,
    has_asked_for_stories: bool,
}

impl Inquest {
    pub fn start(question: Question, notices: &UnboundedSender<Notice>) -> Self {
        let (asked, notices) = (question.clone(), notices.clone());
        tokio::task::spawn_blocking(move || {
            drop(notices.send(Notice::Explained(asked.example.clone(), Box::new(asked.explain()))))
        });
        Self { question, explanation: None, stories: None, has_asked_for_stories: false }
    }

    pub fn is_about(&self, example: &Arc<Counterexample>) -> bool {
        Arc::ptr_eq(&self.question.example, example)
    }

    /// They start from the explanation's focus, so they wait for it.
    pub fn ask_for_stories(&mut self, notices: &UnboundedSender<Notice>) {
        let Some(explanation) = self.explanation.as_ref().filter(|_| !self.has_asked_for_stories) else { return };
        let (asked, focus, notices) = (self.question.clone(), explanation.focus.clone(), notices.clone());
        tokio::task::spawn_blocking(move || {
            drop(notices.send(Notice::Told(asked.example.clone(), asked.stories(&focus))))
        });
        self.has_asked_for_stories = true;
    }
}

impl Drop for Inquest {
    fn drop(&mut self) {
        self.question.cancelled.store(true, Ordering::Relaxed);
    }
}
