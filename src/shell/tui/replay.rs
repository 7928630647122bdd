//! Saving a counterexample for clingo.

use std::path::Path;

use itertools::Itertools;

use super::session::Session;
use crate::meaning::claim::Kind;
use crate::meaning::syntax::printable;
use crate::shell::config::Directories;
use crate::shell::project::text;

fn quoted(path: &Path) -> String {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    shlex::try_quote(&path.to_string_lossy()).unwrap_or_default().into_owned()
}

/// Writes the selected step's counterexample, or else the claim's, and returns what to tell the user.
/// The file goes to the data directory, where it cannot be taken for a part of the project.
pub fn save(session: &Session, directories: &Directories) -> Result<Vec<String>, String> {
    let none = "there is no counterexample to save";
    let (results, project) = session.current().zip(session.snapshot.project.as_ref()).ok_or(none)?;
    let (example, claim) = (session.example().ok_or(none)?, &results.plan.claim);
    let constants = example.placeholders.iter().map(|(name, value)| format!("#const {name} = {value}. [override]"));
    let facts = if claim.kind == Kind::StrongEquivalence {
        example.rules.clone()
    } else {
        example.input.iter().map(|atom| format!("{atom}.")).collect()
    };
    let facts = constants.chain(facts).join("\n");
    let folder = directories.data.join("counterexamples");
    let path = folder.join(format!(
        "{}-{}.lp",
        session.name.trim_start_matches('.'),
        &blake3::hash(facts.as_bytes()).to_hex()[..6]
    ));
    let commands = project
        .entry_files
        .iter()
        .map(|files| format!("clingo 0 {} {}", files.iter().map(|file| quoted(file)).join(" "), quoted(&path)))
        .collect_vec();
    let remarks =
        example.rows(claim).into_iter().map(|(label, text)| format!("{label}: {text}")).chain(commands.clone());
    let contents = remarks.map(|line| format!("% {}\n", printable(&line))).collect::<String>() + &facts + "\n";
    let write = |path: &Path, contents: &str| {
        std::fs::create_dir_all(&folder)
            .and_then(|()| text::write(path, contents.as_bytes(), || Ok(())))
            .map_err(|error| format!("{} was not written: {error}", path.display()))
    };
    write(&path, &contents)?;
    let mut lines = vec![format!("The input is saved as facts in\n{}\n\nReplay it with", path.display())];
    lines.extend(commands);
    if let Some(graph) = session.explanation().and_then(|explanation| explanation.graph.as_ref()) {
        let (source, image) = (path.with_extension("dot"), path.with_extension("svg"));
        write(&source, graph)?;
        lines.push(format!(
            "\nIt is a graph, which Graphviz draws with\ndot -Tsvg {} -o {}",
            quoted(&source),
            quoted(&image)
        ));
    }
    Ok(lines)
}
