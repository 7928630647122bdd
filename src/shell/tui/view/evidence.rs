//! A counterexample as pictures, as two outputs side by side, and as trees of reasons.

use itertools::{EitherOrBoth, Itertools};
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::ink::wrap;
use super::page::Writer;
use crate::meaning::syntax::scan::Language;
use crate::search::explain::{Cell, Explanation, Fact, Ground, Picture, Reason, Rival};
use crate::search::model::Counterexample;
use crate::shell::engine::Results;
use crate::shell::tui::theme::Scope;
use crate::shell::wording::cause::{self, Branch};
use crate::shell::wording::shortened;

/// Beyond this many, the atoms that both outputs have are only counted.
const MOST_SHARED: usize = 8;

fn padding(text: &str, width: usize) -> String {
    " ".repeat(width.saturating_sub(text.width()))
}

/// Brackets mark a cell, so that no colour is needed to see it.
pub fn picture(page: &mut Writer<'_>, picture: &Picture) {
    let (ink, columns) = (page.ink, picture.rows[0].len());
    let natural = |column: usize| picture.rows.iter().map(|row| row[column].text.width()).max().unwrap_or(0);
    let total = |most: usize| (0..columns).map(|column| natural(column).min(most) + 2).sum::<usize>();
    let widest = (2..page.width).rfind(|most| total(*most) < page.width).unwrap_or(2);

    page.heading(&picture.title);
    for (row, cells) in picture.rows.iter().enumerate() {
        let cell = |(column, Cell { text, is_marked }): (usize, &Cell)| {
            let (width, is_label) = (natural(column).min(widest), row == 0 || column == 0);
            let text = shortened(text, width);
            let (open, close, scope) = match (is_marked, is_label || text == "·") {
                (true, _) => ('[', ']', Scope::Bad),
                (_, true) => (' ', ' ', Scope::Dim),
                _ => (' ', ' ', Scope::Text),
            };
            [ink.span(format!("{open}{text}{close}"), scope), padding(&text, width).into()]
        };
        page.lines.push([Span::raw(" ")].into_iter().chain(cells.iter().enumerate().flat_map(cell)).collect());
    }
}

fn side_by_side(page: &mut Writer<'_>, name: &str, output: &[Fact], rival: &Rival) {
    let ink = page.ink;
    let pairs = output.iter().merge_join_by(&rival.output, Ord::cmp).collect_vec();
    let shared = pairs.iter().filter(|pair| pair.is_both()).count();
    let longest = output.iter().map(|fact| fact.to_string().width()).chain([name.width()]).max().unwrap_or(0);
    let width = (longest + 4).min(page.width / 2);
    let row = |[left, right]: [String; 2], sign: &str, scope: Scope| {
        let cell = |text: String| {
            if text.is_empty() { text } else { shortened(&format!("{sign} {text}"), page.width / 2 - 1) }
        };
        let left = cell(left);
        let gap = padding(&left, width).into();
        Line::from(vec![ink.span(left, scope), gap, ink.span("│ ", Scope::Border), ink.span(cell(right), scope)])
    };

    let mut lines = vec![row([name.to_owned(), rival.program.clone()], " ", Scope::Title)];
    lines.extend(pairs.iter().filter_map(|pair| match pair {
        EitherOrBoth::Both(..) if shared > MOST_SHARED => None,
        EitherOrBoth::Both(fact, _) => Some(row([fact.to_string(), fact.to_string()], " ", Scope::Dim)),
        EitherOrBoth::Left(fact) => Some(row([fact.to_string(), String::new()], "+", Scope::Bad)),
        EitherOrBoth::Right(fact) => Some(row([String::new(), fact.to_string()], "+", Scope::Bad)),
    }));
    page.heading("Outputs for the same input and choices");
    page.lines.extend(lines);
    if shared > MOST_SHARED {
        page.text(&format!("and {shared} atoms in both"), Scope::Dim);
    }
    if let Some(constraint) = &rival.rejected_by {
        page.text(&format!("{constraint} rejects the right one"), Scope::Dim);
    }
}

pub fn branch(page: &mut Writer<'_>, Branch { stem, reason }: &Branch<'_>) {
    let ink = page.ink;
    let mut line = Line::from(vec!["  ".into(), ink.span(stem, Scope::Border)]);
    match reason.ground {
        Ground::Constraint(_) => {}
        _ if reason.holds => line.push_span(ink.span("✓ ", Scope::Good)),
        _ => line.push_span(ink.span("✗ ", Scope::Bad)),
    }
    line.extend(ink.code(&reason.text, Language::Program).spans);
    line.extend(
        Some(cause::ground(reason))
            .filter(|text| !text.is_empty())
            .map(|text| ink.span(format!("  {text}"), Scope::Dim)),
    );
    page.lines.extend(wrap(line, page.width, stem.width() + 4));
}

pub fn tree(page: &mut Writer<'_>, root: &Reason) {
    cause::branches(root).iter().for_each(|own| branch(page, own));
}

/// The pictures, and the two outputs.
pub fn shapes(page: &mut Writer<'_>, results: &Results, example: &Counterexample, explanation: &Explanation) {
    explanation.pictures.iter().for_each(|own| picture(page, own));
    if let Some((rival, side)) = explanation.rival.as_ref().zip(results.plan.claim.premise_side(example.has_output)) {
        side_by_side(page, &side.source.name, &explanation.output, rival);
    }
}

pub fn causes(page: &mut Writer<'_>, explanation: &Explanation) {
    for own in &explanation.causes {
        page.heading(&cause::heading(own));
        tree(page, &own.reason);
    }
}

pub fn write(page: &mut Writer<'_>, results: &Results, example: &Counterexample, explanation: Option<&Explanation>) {
    page.counterexample(results, example);
    let Some(explanation) = explanation else { return page.text("Looking for the cause…", Scope::Dim) };
    shapes(page, results, example, explanation);
    causes(page, explanation);
}
