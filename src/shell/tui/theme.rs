//! Themes: TOML files that give each scope a style.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use include_dir::{Dir, include_dir};
use itertools::Itertools;
use ratatui::style::{Color, Modifier, Style};
use serde::Deserialize;
use toml::Spanned;

use crate::meaning::syntax::{Diagnostic, Source};
use crate::shell::config::Directories;
use crate::shell::project::text;

static BUILT_IN: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/themes");
const ORDER: [&str; 4] = ["dark", "light", "high-contrast", "colourless"];
const MOST_ANCESTORS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Scope {
    Text,
    Dim,
    Border,
    Focus,
    Title,
    Key,
    Selected,
    Lit,
    Fault,
    Keyword,
    Name,
    Variable,
    Number,
    String,
    Operator,
    Comment,
    Good,
    Pending,
    Bad,
    Running,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    inherits: Option<Spanned<String>>,
    #[serde(default)]
    palette: BTreeMap<String, String>,
    #[serde(default)]
    styles: BTreeMap<Scope, Spanned<Entry>>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "a style is a colour, or a table with fg, bg, bold, italic, underline or reverse")]
enum Entry {
    Colour(String),
    Table(Table),
}

#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Table {
    fg: Option<String>,
    bg: Option<String>,
    bold: bool,
    italic: bool,
    underline: bool,
    reverse: bool,
}

pub struct Theme {
    pub name: String,
    styles: BTreeMap<Scope, Style>,
}

fn own_files(directories: &Directories) -> BTreeMap<String, PathBuf> {
    let paths =
        std::fs::read_dir(directories.config.join("themes")).into_iter().flatten().flatten().map(|entry| entry.path());
    let named = paths.filter(|path| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml")));
    named
        .filter_map(|path| Some((path.file_stem()?.to_str()?.to_owned(), path)))
        .filter(|(name, _)| !name.starts_with('.'))
        .collect()
}

pub fn names(directories: &Directories) -> Vec<String> {
    ORDER.map(str::to_owned).into_iter().chain(own_files(directories).into_keys()).unique().collect()
}

/// The user's theme of a name goes before the built-in one, which it may inherit from.
fn source(name: &str, built_in_only: bool, directories: &Directories) -> Result<Arc<Source>, Diagnostic> {
    if let Some(path) = own_files(directories).get(name).filter(|_| !built_in_only) {
        return text::read(path);
    }
    let file = BUILT_IN.get_file(format!("{}.toml", name.replace("colorless", "colourless")));
    let unknown = || {
        Diagnostic::unplaced(format!("there is no theme `{name}`"))
            .help(format!("choose from {}", names(directories).join(", ")))
    };
    Ok(Source::named(name, file.and_then(|file| file.contents_utf8()).ok_or_else(unknown)?))
}

fn style(entry: &Entry, palette: &BTreeMap<String, String>) -> Result<Style, String> {
    let table = match entry {
        Entry::Colour(colour) => Table { fg: Some(colour.clone()), ..Table::default() },
        Entry::Table(table) => table.clone(),
    };
    let colour = |name: Option<String>| {
        name.map(|name| palette.get(&name).unwrap_or(&name).parse::<Color>().map_err(|_| name)).transpose()
    };
    let flags = [
        (table.bold, Modifier::BOLD),
        (table.italic, Modifier::ITALIC),
        (table.underline, Modifier::UNDERLINED),
        (table.reverse, Modifier::REVERSED),
    ];
    let add_modifier = flags.into_iter().filter(|(set, _)| *set).map(|(_, modifier)| modifier).collect();
    Ok(Style { fg: colour(table.fg)?, bg: colour(table.bg)?, add_modifier, ..Style::new() })
}

impl Theme {
    pub fn load(name: &str, directories: &Directories) -> Result<Self, Diagnostic> {
        let (mut lineage, mut wanted) = (Vec::new(), name.to_owned());
        let mut current = source(name, false, directories)?;
        loop {
            let file: File = text::parse_toml(&current)?;
            let parent = file.inherits.clone();
            lineage.push((current.clone(), file));
            let Some(parent) = parent else { break };
            let span = current.span(parent.span());
            if lineage.len() > MOST_ANCESTORS {
                return Err(Diagnostic::error(&span, "these themes inherit from each other"));
            }
            current = source(parent.get_ref(), *parent.get_ref() == wanted, directories)
                .map_err(|error| Diagnostic { span: error.span.clone().or(Some(span)), ..error })?;
            wanted = parent.into_inner();
        }
        let palette = lineage.iter().rev().flat_map(|(_, file)| file.palette.clone()).collect();
        let mut styles = BTreeMap::new();
        for (source, file) in lineage.iter().rev() {
            for (scope, entry) in &file.styles {
                let help = "use a name from the palette, a name such as `red`, a number up to 255, or `#rrggbb`";
                let unknown = |colour| {
                    Diagnostic::error(&source.span(entry.span()), format!("`{colour}` is no colour")).help(help)
                };
                styles.insert(*scope, style(entry.get_ref(), &palette).map_err(unknown)?);
            }
        }
        Ok(Self { name: name.to_owned(), styles })
    }

    pub fn get(&self, scope: Scope) -> Style {
        self.styles.get(&scope).copied().unwrap_or_default()
    }
}
