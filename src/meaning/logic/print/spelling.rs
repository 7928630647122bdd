//! How each notation spells connectives, names and literals.

use crate::meaning::logic::{Dialect, Operator, Predicate, Relation, Term, World};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Notation {
    /// The specification's own syntax.
    Ascii,
    /// Logical symbols.
    Unicode,
    /// For LaTeX's math mode.
    Latex,
}

pub struct Spelling {
    /// False, then true.
    pub truth: [&'static str; 2],
    pub not: &'static str,
    pub and: &'static str,
    pub or: &'static str,
    pub implies: &'static str,
    pub iff: &'static str,
    pub forall: &'static str,
    pub exists: &'static str,
    pub count: &'static str,
    pub braces: [&'static str; 2],
    pub between_variables: &'static str,
    pub after_variables: &'static str,
    /// `≠`, `≤`, `≥`.
    relations: [&'static str; 3],
    times: &'static str,
    remainder: &'static str,
}

const ASCII: Spelling = Spelling {
    truth: ["#false", "#true"],
    not: "not ",
    and: "and",
    or: "or",
    implies: "->",
    iff: "<->",
    forall: "forall ",
    exists: "exists ",
    count: "count",
    braces: ["{", "}"],
    between_variables: " ",
    after_variables: " ",
    relations: ["!=", "<=", ">="],
    times: "*",
    remainder: "\\",
};

const UNICODE: Spelling = Spelling {
    truth: ["⊥", "⊤"],
    not: "¬",
    and: "∧",
    or: "∨",
    implies: "→",
    iff: "↔",
    forall: "∀",
    exists: "∃",
    relations: ["≠", "≤", "≥"],
    times: "×",
    ..ASCII
};

const LATEX: Spelling = Spelling {
    truth: ["\\bot", "\\top"],
    not: "\\neg ",
    and: "\\land",
    or: "\\lor",
    implies: "\\rightarrow",
    iff: "\\leftrightarrow",
    forall: "\\forall ",
    exists: "\\exists ",
    count: "\\#",
    braces: ["\\{", "\\}"],
    between_variables: "\\,",
    after_variables: "\\, ",
    relations: ["\\neq", "\\leq", "\\geq"],
    times: "\\times",
    remainder: "\\backslash",
};

impl Spelling {
    pub fn relation(&self, relation: Relation) -> &'static str {
        match relation {
            Relation::Equal => "=",
            Relation::Less => "<",
            Relation::Greater => ">",
            Relation::NotEqual => self.relations[0],
            Relation::LessEqual => self.relations[1],
            Relation::GreaterEqual => self.relations[2],
        }
    }

    pub fn operator(&self, operator: Operator) -> &'static str {
        match operator {
            Operator::Add => "+",
            Operator::Subtract => "-",
            Operator::Multiply => self.times,
            Operator::Divide => "/",
            Operator::Remainder => self.remainder,
            Operator::Power => "**",
            Operator::And if self.and == "\\land" => "\\&",
            Operator::And => "&",
            Operator::Or => "?",
            Operator::Xor => "^",
        }
    }
}

impl Notation {
    pub(super) fn spelling(self, dialect: Dialect) -> Spelling {
        match (self, dialect) {
            (Self::Ascii, Dialect::Paper) => Spelling { truth: ["false", "true"], between_variables: ", ", ..ASCII },
            (Self::Ascii, Dialect::Anthem2) => ASCII,
            (Self::Unicode, _) => UNICODE,
            (Self::Latex, _) => LATEX,
        }
    }

    pub(super) fn name(self, name: &str) -> String {
        match self {
            Self::Latex if name.len() > 1 => format!("\\mathit{{{}}}", name.replace('_', "\\_")),
            _ => name.to_owned(),
        }
    }

    pub(super) fn predicate(self, predicate: &Predicate) -> String {
        let mark = match predicate.world {
            World::Only => "",
            World::Here => "^h",
            World::There => "^t",
            World::Subset => "^s",
        };
        self.name(&predicate.name) + mark
    }

    /// LaTeX shows a sort as a superscript.
    pub(super) fn variable(self, name: &str) -> String {
        match name.split_once('$') {
            // An aggregate that stands in a variable's place is spelled already.
            _ if name.contains('{') => name.to_owned(),
            Some((stem, sort)) if self == Self::Latex => {
                format!("{{{}}}^{{{}}}", self.name(stem), if sort.is_empty() { "i" } else { sort })
            }
            _ => self.name(name),
        }
    }

    /// `#inf`, `#sup` or a string.
    pub(super) fn literal(self, term: &Term) -> String {
        let text = term.value().map(|value| value.to_string()).unwrap_or_default();
        if self != Self::Latex {
            return text;
        }
        let escape = |letter: char| match letter {
            '\\' | '{' | '}' | '$' | '&' | '#' | '^' | '_' | '%' | '~' | '"' => {
                format!("\\symbol{{{}}}", u32::from(letter))
            }
            _ if letter.is_control() => " ".to_owned(),
            _ => letter.to_string(),
        };
        format!("\\texttt{{{}}}", text.chars().map(escape).collect::<String>())
    }
}
