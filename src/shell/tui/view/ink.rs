//! Styled text: syntax colours, glyphs, wrapping and cutting.

use std::collections::BTreeSet;
use std::ops::Range;
use std::time::{SystemTime, UNIX_EPOCH};

use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType};
use unicode_width::UnicodeWidthChar;

use crate::meaning::logic::print::{Notation, Printer};
use crate::meaning::logic::{Dialect, Formula};
use crate::meaning::plan::Step;
use crate::meaning::syntax::printable;
use crate::meaning::syntax::scan::{self, Class, Language, Token};
use crate::shell::engine::{Progress, Results, Status};
use crate::shell::tui::theme::{Scope, Theme};
use crate::shell::wording;

const SPINNER: [&str; 10] = ["⠋", "⠙", "⠹", "⠸", "⠼", "⠴", "⠦", "⠧", "⠇", "⠏"];

#[derive(Clone, Copy)]
pub struct Ink<'a> {
    pub theme: &'a Theme,
    pub notation: Notation,
    pub dialect: Dialect,
}

pub fn scope_of(status: &Status) -> Scope {
    match status {
        Status::Proved => Scope::Good,
        Status::Running => Scope::Running,
        Status::Queued | Status::Off => Scope::Dim,
        Status::ProvedIf(_) | Status::Open(_) | Status::Blocked(_) | Status::Trusted => Scope::Pending,
        Status::False | Status::Error(_) => Scope::Bad,
    }
}

impl Ink<'_> {
    pub fn style(self, scope: Scope) -> Style {
        self.theme.get(scope)
    }

    pub fn span(self, text: impl AsRef<str>, scope: Scope) -> Span<'static> {
        // The text's style lies under the whole screen, and must not cover a highlight.
        Span::styled(printable(text.as_ref()), if scope == Scope::Text { Style::new() } else { self.style(scope) })
    }

    pub fn line(self, text: impl AsRef<str>, scope: Scope) -> Line<'static> {
        self.span(text, scope).into()
    }

    pub fn frame(self, title: &str, detail: &str, focused: bool) -> Block<'static> {
        let detail = if detail.is_empty() { " ".to_owned() } else { format!("  {detail} ") };
        let name = self.span(format!(" {title}"), Scope::Title).patch_style(self.style(if focused {
            Scope::Focus
        } else {
            Scope::Text
        }));
        self.border(focused).title(vec![name, self.span(detail, Scope::Dim)])
    }

    pub fn border(self, focused: bool) -> Block<'static> {
        let (scope, kind) =
            if focused { (Scope::Focus, BorderType::Thick) } else { (Scope::Border, BorderType::Plain) };
        Block::bordered().border_style(self.style(scope)).border_type(kind)
    }

    /// Says in a frame's corner that there is more to scroll to.
    pub fn more(self, top: usize, height: usize, length: usize) -> Line<'static> {
        let arrows = [(top > 0, "↑"), (top + height < length, "↓")]
            .into_iter()
            .filter(|(more, _)| *more)
            .map(|(_, arrow)| arrow)
            .collect::<String>();
        self.line(if arrows.is_empty() { arrows } else { format!(" {arrows} ") }, Scope::Dim).right_aligned()
    }

    pub fn glyph(self, status: &Status) -> Span<'static> {
        let tenths = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_millis() / 100;
        self.span(
            if *status == Status::Running { SPINNER[(tenths % 10) as usize] } else { wording::status(status).0 },
            scope_of(status),
        )
    }

    pub fn unimplied(self) -> Span<'static> {
        self.span(wording::UNIMPLIED.0, Scope::Pending)
    }

    /// The glyph of a step.
    pub fn sign(self, results: &Results, step: &Step, progress: &Progress) -> Span<'static> {
        if wording::is_unimplied(results, step, progress) { self.unimplied() } else { self.glyph(&progress.status) }
    }

    /// A part of a text whose tokens are known.
    pub fn coloured(self, text: &str, tokens: &[Token], range: Range<usize>) -> Line<'static> {
        let (mut spans, mut at) = (Vec::new(), range.start);
        let first = tokens.partition_point(|token| token.range.end <= range.start);
        for token in tokens[first..].iter().take_while(|token| token.range.start < range.end) {
            let scope = match token.class {
                Class::Comment | Class::UnclosedComment => Scope::Comment,
                Class::Keyword => Scope::Keyword,
                Class::Name => Scope::Name,
                Class::Variable => Scope::Variable,
                Class::Number => Scope::Number,
                Class::Text => Scope::String,
                Class::Operator => Scope::Operator,
                Class::Open | Class::Close | Class::Punctuation => continue,
            };
            let (start, end) = (token.range.start.max(at), token.range.end.min(range.end));
            spans.extend([
                self.span(text[at..start].replace('\t', "  "), Scope::Text),
                self.span(&text[start..end], scope),
            ]);
            at = end;
        }
        spans.push(self.span(&text[at..range.end], Scope::Text));
        spans.into()
    }

    pub fn code(self, text: &str, language: Language) -> Line<'static> {
        self.coloured(text, &scan::tokens(text, language).collect::<Vec<_>>(), 0..text.len())
    }

    /// A rule's variables keep their names. Where those break the paper's rule of letters, `$` marks the integers.
    fn printer(self, formula: &Formula) -> Printer {
        let mut named = BTreeSet::new();
        formula.walk_terms(&mut |term| {
            named.extend(term.as_variable().filter(|own| !own.name.is_empty()).map(|own| (&own.name, own.sort)));
        });
        // One fitting use is enough: a spec's own definition names its arguments after its integer variables.
        let fits = |name: &str| {
            self.dialect
                .sort_of(name)
                .is_some_and(|sort| named.iter().any(|(own, its)| ***own == *name && *its == sort))
        };
        let all_fit = named.iter().all(|(name, _)| fits(name));
        Printer { dialect: if all_fit { self.dialect } else { Dialect::Anthem2 }, notation: self.notation }
    }

    pub fn formula_line(self, formula: &Formula, width: usize) -> Line<'static> {
        self.code(&wording::shortened(&self.printer(formula).line(formula), width), Language::Spec(self.dialect))
    }

    /// Broken by its structure, and indented.
    pub fn formula(self, formula: &Formula, width: usize, indent: usize) -> Vec<Line<'static>> {
        let lines = self.printer(formula).lines(formula, width.saturating_sub(indent));
        lines
            .iter()
            .flat_map(|line| {
                wrap(self.code(&format!("{:indent$}{line}", ""), Language::Spec(self.dialect)), width, indent + 4)
            })
            .collect()
    }
}

/// Breaks at spaces where it can. Later lines are indented.
pub fn wrap(line: Line<'static>, width: usize, indent: usize) -> Vec<Line<'static>> {
    if line.width() <= width {
        return vec![line];
    }
    let letters: Vec<_> =
        line.spans.iter().flat_map(|span| span.content.chars().map(|letter| (letter, span.style))).collect();
    let (mut lines, mut rest) = (Vec::new(), &letters[..]);
    while !rest.is_empty() {
        let margin = if lines.is_empty() { 0 } else { indent.min(width / 2) };
        let mut used = margin;
        let fitting = rest.iter().take_while(|(letter, _)| {
            used += letter.width().unwrap_or(1);
            used <= width
        });
        let most = fitting.count().max(1);
        let at_space = (most / 3 + 1..=most).rfind(|place| rest.get(*place).is_none_or(|(letter, _)| *letter == ' '));
        let (taken, left) = rest.split_at(at_space.unwrap_or(most));
        let runs = taken
            .chunk_by(|a, b| a.1 == b.1)
            .map(|run| Span::styled(run.iter().map(|(letter, _)| letter).collect::<String>(), run[0].1));
        lines.push(std::iter::once(Span::raw(" ".repeat(margin))).chain(runs).collect());
        rest = &left[left.iter().take_while(|(letter, _)| *letter == ' ').count()..];
    }
    lines
}

/// The two parts at the two ends of a line.
pub fn spread(mut left: Line<'static>, right: Line<'static>, width: usize) -> Line<'static> {
    left.push_span(" ".repeat(width.saturating_sub(left.width() + right.width()).max(1)));
    left.extend(right.spans);
    left
}
