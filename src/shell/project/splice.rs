//! Changes to the text of one lemma that leave every other byte as it is.

use std::ops::Range;

use crate::meaning::logic::Dialect;
use crate::meaning::syntax::scan::{self, Class, Language};
use crate::meaning::syntax::spec::{Role, Sentence, Statement, Way};
use crate::meaning::syntax::{OFF_MARK, Source};

/// A file's statements, for finding what belongs to each.
pub struct Page<'a> {
    pub source: &'a Source,
    pub statements: &'a [Statement],
    pub dialect: Dialect,
}

const MARK_LENGTH: usize = 1 + OFF_MARK.len();

/// The text of a statement that is switched off, without the marks on its later lines.
pub fn unmarked(text: &str) -> String {
    let strip =
        |line| str::strip_prefix(line, ['%', '#']).and_then(|rest: &str| rest.strip_prefix(OFF_MARK)).unwrap_or(line);
    text.split_inclusive(['\n', '\r']).map(strip).collect()
}

impl Page<'_> {
    fn text(&self) -> &str {
        &self.source.text
    }

    pub fn line_end(&self) -> &'static str {
        match self.text().find(['\n', '\r']).map(|at| &self.text()[at..]) {
            Some(rest) if rest.starts_with("\r\n") => "\r\n",
            Some(rest) if rest.starts_with('\r') => "\r",
            _ => "\n",
        }
    }

    fn range(&self, index: usize) -> Range<usize> {
        self.statements[index].span.start..self.statements[index].span.end
    }

    fn is_off(&self, index: usize) -> bool {
        self.statements[index].sentence().is_some_and(|sentence| sentence.off)
    }

    fn replaced(&self, range: Range<usize>, new: &str) -> String {
        [&self.text()[..range.start], new, &self.text()[range.end..]].concat()
    }

    /// The statement's lines, without the last line end, if no other statement shares them.
    fn own_lines(&self, index: usize) -> Option<Range<usize>> {
        let lines = self.statements[index].span.lines();
        let range = self.source.line(*lines.start()).start..self.source.line(*lines.end()).end;
        let before = index.checked_sub(1).is_some_and(|other| self.range(other).end > range.start);
        let after = self.statements.get(index + 1).is_some_and(|other| other.span.start < range.end);
        (!before && !after).then_some(range)
    }

    /// The statement with the comments right above and beside it. A comment that opens the file
    /// and is followed by a blank line belongs to no statement.
    fn block(&self, index: usize) -> Range<usize> {
        let Some(mut block) = self.own_lines(index) else { return self.range(index) };
        let floor = index.checked_sub(1).map_or(0, |other| self.source.line_of(self.range(other).end - 1));
        for line in (floor + 1..self.statements[index].span.line()).rev().map(|line| self.source.line(line)) {
            let mut tokens = scan::tokens(&self.text()[line.clone()], Language::Spec(self.dialect));
            if tokens.next().is_none_or(|token| token.class != Class::Comment) {
                break;
            }
            block.start = line.start;
        }
        block
    }

    fn with_line_ends(&self, text: &str) -> String {
        text.replace("\r\n", "\n").replace('\r', "\n").replace('\n', self.line_end())
    }

    fn marked(&self, text: &str) -> String {
        let end = self.line_end();
        self.with_line_ends(text).replace(end, &format!("{end}{}{OFF_MARK}", self.dialect.comment()))
    }

    pub fn append(&self, statement: &str) -> String {
        let open_line = !self.text().is_empty() && !self.text().ends_with(['\n', '\r']);
        [self.text(), if open_line { self.line_end() } else { "" }, &self.with_line_ends(statement), self.line_end()]
            .concat()
    }

    pub fn insert_before(&self, index: usize, statement: &str) -> String {
        let start = self.block(index).start;
        self.replaced(start..start, &(self.with_line_ends(statement) + self.line_end()))
    }

    /// A comment at the end of the new text must not swallow a statement that follows on its line.
    pub fn replace(&self, index: usize, statement: &str) -> String {
        let mut new = if self.is_off(index) { self.marked(statement) } else { self.with_line_ends(statement) };
        let ends_in_comment = scan::tokens(statement, Language::Spec(self.dialect))
            .last()
            .is_some_and(|token| token.class == Class::Comment);
        if ends_in_comment && self.own_lines(index).is_none() {
            new.push_str(self.line_end());
        }
        self.replaced(self.range(index), &new)
    }

    /// Comments above it stay: they may be about more than this lemma.
    pub fn delete(&self, index: usize) -> String {
        let whole =
            |lines: Range<usize>| lines.start..self.source.whole_line(*self.statements[index].span.lines().end()).end;
        self.replaced(self.own_lines(index).map_or_else(|| self.range(index), whole), "")
    }

    /// Takes the comments right above it too, unless they also head a statement on the next line.
    pub fn prune(&self, index: usize) -> String {
        let last = *self.statements[index].span.lines().end();
        let heads_more = self.statements.get(index + 1).is_some_and(|next| next.span.line() == last + 1);
        if heads_more || self.own_lines(index).is_none() {
            return self.delete(index);
        }
        self.replaced(self.block(index).start..self.source.whole_line(last).end, "")
    }

    /// Gives the sentences, which are in their order, another role and no direction.
    pub fn with_role(&self, sentences: &[&Sentence], role: Role) -> String {
        let mut text = self.text().to_owned();
        for sentence in sentences.iter().rev() {
            sentence.way.iter().for_each(|(_, way)| text.replace_range(way.start..way.end, ""));
            text.replace_range(sentence.role_span.start..sentence.role_span.end, role.word());
        }
        text
    }

    pub fn swap(&self, first: usize, second: usize) -> Result<String, &'static str> {
        let alone = self.own_lines(first).is_some() && self.own_lines(second).is_some();
        if !alone && (self.is_off(first) || self.is_off(second)) {
            return Err("put each of the two lemmas on a line of its own first");
        }
        let [a, b] = [first, second].map(|index| if alone { self.block(index) } else { self.range(index) });
        let text = self.text();
        Ok([&text[..a.start], &text[b.clone()], &text[a.end..b.start], &text[a], &text[b.end..]].concat())
    }

    pub fn toggle(&self, index: usize) -> String {
        let mark = format!("{}{OFF_MARK}", self.dialect.comment());
        let range = self.range(index);
        match self.own_lines(index) {
            _ if self.is_off(index) => {
                let start = self.source.line(self.statements[index].span.line()).start;
                self.replaced(start..range.end, &unmarked(&self.text()[start + MARK_LENGTH..range.end]))
            }
            Some(lines) => self.replaced(lines.clone(), &(mark + &self.marked(&self.text()[lines]))),
            None => self.replaced(
                range.clone(),
                &[self.line_end(), &mark, &self.marked(&self.text()[range]), self.line_end()].concat(),
            ),
        }
    }

    /// Both directions, then forward, then backward.
    pub fn turn(&self, sentence: &Sentence) -> String {
        let after_role = sentence.role_span.end;
        match &sentence.way {
            None => self.replaced(after_role..after_role, "(forward)"),
            Some((Way::Both, span)) => self.replaced(span.start..span.end, "(forward)"),
            Some((Way::Forward, span)) => self.replaced(span.start..span.end, "(backward)"),
            Some((Way::Backward, span)) => self.replaced(span.start..span.end, ""),
        }
    }
}
