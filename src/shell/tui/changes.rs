//! The lines on which two versions of a program differ, going by whole statements.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::meaning::syntax::scan::{self, Class, Language};
use crate::meaning::syntax::{Source, Span};
use crate::shell::project::Project;

/// Lines that stay in sight on each side of a change.
const CONTEXT: usize = 2;

#[derive(Default)]
pub struct Changes {
    /// By the name of the file.
    files: FxHashMap<String, ChangedFile>,
}

struct ChangedFile {
    mark: char,
    lines: BTreeSet<usize>,
}

/// A statement's words, which neither comments nor spaces change.
type Spelling<'a> = Vec<&'a str>;

fn statements(source: &Arc<Source>) -> Vec<(Spelling<'_>, Span)> {
    let tokens: Vec<_> =
        scan::tokens(&source.text, Language::Program).filter(|token| token.class != Class::Comment).collect();
    let word = |token: &scan::Token| &source.text[token.range.clone()];
    // The weight of a weak constraint follows its full stop.
    let all = tokens.chunk_by(|last, next| word(last) != "]" && (word(last) != "." || word(next) == "["));
    all.map(|own| (own.iter().map(word).collect(), source.span(own[0].range.start..own[own.len() - 1].range.end)))
        .collect()
}

impl Changes {
    /// None are marked where the programs have no statement in common, as they are then no versions of each other.
    pub fn of(project: &Project) -> Self {
        let [old, new] = &project.programs[..] else { return Self::default() };
        let [old, new] = [old, new].map(|files| files.iter().flat_map(statements).collect::<Vec<_>>());
        let mut changes = Self::default();
        for (own, other, mark) in [(&old, &new, '-'), (&new, &old, '+')] {
            let known: FxHashSet<_> = other.iter().map(|(spelling, _)| spelling).collect();
            if !project.target.is_diff() && !own.iter().any(|(spelling, _)| known.contains(spelling)) {
                return Self::default();
            }
            for (spelling, span) in own {
                let blank = || ChangedFile { mark, lines: BTreeSet::new() };
                let file = changes.files.entry(span.source.name.clone()).or_insert_with(blank);
                file.lines.extend(span.lines().filter(|_| !known.contains(spelling)));
            }
        }
        changes
    }

    pub fn mark(&self, source: &Source, line: usize) -> Option<char> {
        self.files.get(&source.name).filter(|file| file.lines.contains(&line)).map(|file| file.mark)
    }

    /// Whether it is a line of a program, with no change around it.
    pub fn is_far(&self, source: &Source, line: usize) -> bool {
        let around = line.saturating_sub(CONTEXT)..=line + CONTEXT;
        self.files.get(&source.name).is_some_and(|file| file.lines.range(around).next().is_none())
    }
}
