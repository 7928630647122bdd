//! The slide for talks: a title, the rule, the formula, the proof as it runs, and the counterexample.

use itertools::Itertools;
use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Margin, Rect};
use ratatui::text::Line;
use ratatui::widgets::{Borders, Padding, Paragraph};

use super::evidence;
use super::ink::{Ink, spread, wrap};
use super::page::{Writer, cut};
use crate::meaning::plan::{Kind, Premise, Step};
use crate::meaning::syntax::Span;
use crate::meaning::syntax::scan::{self, Class, Language};
use crate::search::explain::Cause;
use crate::shell::engine::{Progress, Results};
use crate::shell::tui::session::Session;
use crate::shell::tui::theme::Scope;
use crate::shell::wording::{self, shortened};

const WIDEST: u16 = 140;
const WIDEST_COLUMN: u16 = 96;
/// From this width on, the counterexample stands beside the rest.
const TWO_COLUMNS: u16 = 74;
/// From this height on, the title has blank lines around it.
const AIRY: u16 = 26;
const TALLEST: u16 = 38;

struct Section {
    title: &'static str,
    detail: String,
    lines: Vec<Line<'static>>,
}

/// The comment right above a statement, on one line.
fn comment_above(span: &Span, language: Language) -> Option<String> {
    let comment = |line: usize| {
        let text = &span.source.text[span.source.line(line)];
        let first = scan::tokens(text, language).next().filter(|token| token.class == Class::Comment)?;
        Some(text[first.range].trim_matches(['%', '#', '*', ' ', '\t']))
    };
    let lines = (1..span.line()).rev().map_while(comment).collect_vec();
    Some(lines.into_iter().rev().join(" ").trim().to_owned()).filter(|text| !text.is_empty())
}

fn title(step: &Step, ink: Ink<'_>) -> String {
    let language = if step.sentence.is_some() { Language::Spec(ink.dialect) } else { Language::Program };
    let comment = step.spans.first().and_then(|span| comment_above(span, language));
    wording::gist(step).or(comment).unwrap_or_else(|| step.title())
}

fn rules(results: &Results, step: &Step, causes: &[Cause], ink: Ink<'_>, width: usize) -> Section {
    let mut spans = causes.iter().flat_map(Cause::rules).collect_vec();
    if spans.is_empty() && matches!(step.kind, Kind::Spec | Kind::Lemma | Kind::Property) {
        let (mentioned, sides) = (step.shown.predicates(), &results.plan.claim.sides);
        let derivations = sides.iter().flat_map(|side| &side.translation.derivations);
        spans.extend(derivations.filter(|rule| mentioned.contains(&rule.predicate)).map(|rule| &rule.span));
        let constraints = sides.iter().flat_map(|side| &side.translation.constraints);
        let about = constraints.filter(|own| !own.formula.predicates().is_disjoint(&mentioned));
        spans.extend(about.map(|constraint| &constraint.span));
    } else if spans.is_empty() {
        spans.extend(&step.spans);
    }
    let spans = spans.into_iter().unique_by(|span| (&span.source.path, span.start)).collect_vec();
    let texts = spans.iter().flat_map(|span| span.text().lines().enumerate());
    let lines = texts.flat_map(|(place, line)| {
        let indent = if place == 0 { "  " } else { "    " };
        wrap(ink.code(&format!("{indent}{}", line.trim_start()), Language::Program), width, 4)
    });
    Section {
        title: "Rule",
        detail: spans.first().map(ToString::to_string).unwrap_or_default(),
        lines: lines.collect(),
    }
}

fn formula(step: &Step, ink: Ink<'_>, width: usize) -> Section {
    let detail = step.spans.first().filter(|_| step.sentence.is_some()).map(ToString::to_string).unwrap_or_default();
    Section { title: "Formula", detail, lines: ink.formula(&step.shown, width, 2) }
}

fn proof((results, step, progress): (&Results, &Step, &Progress), ink: Ink<'_>, width: usize) -> Section {
    let mut page = Writer::new(ink, width);
    page.status(results, step, progress);
    let is_used = |premise: &&Premise| progress.proofs().any(|own| own.used.contains(&premise.key()));
    let labels = results.plan.premises(step).iter().filter(is_used).map(|premise| &premise.label).unique().join(", ");
    if progress.is_proved() && !labels.is_empty() {
        page.text(&format!("from {labels}"), Scope::Dim);
    }
    for induction in progress.proofs().filter_map(|own| own.induction()).take(1) {
        page.lines.extend(wrap(ink.code(&format!("  {}", induction.text), Language::Spec(ink.dialect)), width, 4));
    }
    Section { title: "Proof", detail: String::new(), lines: page.lines }
}

fn counterexample(session: &Session, results: &Results, ink: Ink<'_>, width: usize) -> Option<Section> {
    let (example, mut page) = (session.example()?, Writer::new(ink, width));
    let explanation = session.explanation();
    explanation.iter().for_each(|explanation| evidence::shapes(&mut page, results, example, explanation));
    page.lines.extend((!page.lines.is_empty()).then(Line::default));
    page.counterexample(results, example);
    explanation.iter().for_each(|explanation| evidence::causes(&mut page, explanation));
    Some(Section { title: "Counterexample", detail: String::new(), lines: page.lines })
}

/// Takes lines from the longest section until all fit.
fn fit(sections: &mut [Section], height: usize, trim: usize, ink: Ink<'_>) {
    let mut heights = sections.iter().map(|section| section.lines.len()).collect_vec();
    while heights.iter().map(|own| own + trim).sum::<usize>() > height {
        let Some(longest) = heights.iter_mut().filter(|own| **own > 1).max() else { break };
        *longest -= 1;
    }
    for (section, most) in sections.iter_mut().zip(heights) {
        let lines = std::mem::take(&mut section.lines);
        section.lines = if most == 1 {
            lines.into_iter().take(1).collect()
        } else {
            cut(lines, most, ink.line("  …", Scope::Dim))
        };
    }
}

/// The sections share the area by their lengths. They have frames if there is room, and else a line above.
fn column(frame: &mut Frame<'_>, area: Rect, ink: Ink<'_>, mut sections: Vec<Section>) {
    sections.retain(|section| !section.lines.is_empty());
    let height = usize::from(area.height);
    let is_framed =
        sections.len() == 1 || sections.iter().map(|section| section.lines.len() + 2).sum::<usize>() <= height;
    let trim = 1 + usize::from(is_framed);
    fit(&mut sections, height, trim, ink);

    let used: usize = sections.iter().map(|section| section.lines.len() + trim).sum();
    let (spare, count) = (height.saturating_sub(used), sections.len());
    let extra = |place: usize| spare / count + usize::from(place < spare % count);
    let heights = sections.iter().enumerate().map(|(place, own)| (own.lines.len() + trim + extra(place)) as u16);
    let areas = Layout::vertical(heights.map(Constraint::Length)).split(area);
    for (place, Section { title, detail, lines }) in sections.into_iter().enumerate() {
        let detail = shortened(&detail, usize::from(area.width).saturating_sub(title.len() + 6));
        let block = ink.frame(title, &detail, false).borders(if is_framed { Borders::ALL } else { Borders::TOP });
        let padding = Padding::top(extra(place) as u16 / 2);
        frame.render_widget(Paragraph::new(lines).block(block.padding(padding)), areas[place]);
    }
}

/// One sign for each step near the selected one, which is in brackets.
fn trail(session: &Session, results: &Results, ink: Ink<'_>, width: usize) -> Line<'static> {
    let most = width / 3;
    let first = session.cursor.saturating_sub(most / 2).min(session.rows.len().saturating_sub(most));
    let sign = |(row, place): (usize, &usize)| {
        let (open, close) = if row == session.cursor { ("[", "]") } else { (" ", " ") };
        let glyph = ink.sign(results, &results.plan.steps[*place], &results.progress[*place]);
        [ink.span(open, Scope::Focus), glyph, ink.span(close, Scope::Focus)]
    };
    session.rows.iter().enumerate().skip(first).take(most).flat_map(sign).collect::<Line<'_>>().centered()
}

pub fn draw(frame: &mut Frame<'_>, area: Rect, ink: Ink<'_>, session: &Session) {
    let Some(selected @ (results, step, progress)) = session.step().filter(|_| session.snapshot.error.is_none()) else {
        return;
    };
    let is_elsewhere = results.listed().any(|(.., other)| other.counterexample.is_some());
    let is_false = progress.counterexample.is_some() || (results.counterexample.is_some() && !is_elsewhere);
    let widest = if is_false { WIDEST } else { WIDEST_COLUMN };
    let area = area
        .inner(Margin::new((area.width.saturating_sub(widest) / 2).max(1), area.height.saturating_sub(TALLEST) / 2));
    let (width, gap) = (usize::from(area.width), usize::from(area.height >= AIRY));

    let place = ink.line(format!("step {} of {}", session.cursor + 1, session.rows.len()), Scope::Dim);
    let kind = ink.line(format!("{} · {}", step.direction.arrow(), wording::step_name(step)), Scope::Dim);
    let title = wrap(ink.line(shortened(&title(step, ink), 2 * width - 16), Scope::Title), width, 0);
    let blank = vec![Line::default(); gap];
    let title = [blank.clone(), title.into_iter().map(Line::centered).collect(), blank].concat();
    let heights = [1, title.len(), gap].map(|height| Constraint::Length(height as u16));
    let [top, band, _, body, bottom] =
        Layout::vertical(heights.into_iter().chain([Constraint::Fill(1), Constraint::Length(1)])).areas(area);
    frame.render_widget(spread(kind, place, width), top);
    frame.render_widget(Paragraph::new(title), band);
    frame.buffer_mut().set_style(band, ink.style(Scope::Selected));
    frame.render_widget(trail(session, results, ink, width), bottom);

    let is_split = is_false && area.width >= TWO_COLUMNS;
    let halves = Layout::horizontal([Constraint::Fill(1); 2]).spacing(1).areas(body);
    let [left, right] = if is_split { halves } else { [body; 2] };
    let room = |area: Rect| usize::from(area.width) - 3;
    let causes = session.explanation().filter(|_| is_false).map_or(&[][..], |explanation| &explanation.causes);
    let mut sections = vec![
        rules(results, step, causes, ink, room(left)),
        formula(step, ink, room(left)),
        proof(selected, ink, room(left)),
    ];
    let example = counterexample(session, results, ink, room(right)).filter(|_| is_false);
    match example {
        Some(example) if is_split => column(frame, right, ink, vec![example]),
        // The counterexample says all that the proof would.
        Some(example) => sections[2] = example,
        None => {}
    }
    column(frame, left, ink, sections);
}
