//! The three rooms import only what they may, and no imports run in a circle between files.
//!
//! An import counts against the file that defines the name, whatever re-exports lie between.
//! Code that only tests compile is left out.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use petgraph::algo::tarjan_scc;
use petgraph::graph::DiGraph;
use syn::visit::{self, Visit};
use syn::{Attribute, Item, UseTree, Visibility};

/// Segments, as in `["crate", "meaning", "logic"]`.
type Path = Vec<String>;

/// The text of a file, by its path under `src`.
type Read<'a> = &'a dyn Fn(&str) -> Option<String>;

const CLOCK: &[&str] = &["std::time", "core::time", "std::thread"];
const SYSTEM: &[&str] = &[
    "std::env",
    "std::fs",
    "std::net",
    "std::os",
    "std::process",
    "atomic_write_file",
    "crossterm",
    "directories",
    "notify",
    "ratatui",
    "rustix",
    "tempfile",
    "tokio",
    "which",
];
/// Methods of a path that look at the disk.
const DISK_METHODS: &[&str] = &["canonicalize", "exists", "is_dir", "is_file", "metadata", "read_dir", "try_exists"];

struct Room {
    folder: &'static str,
    may_import: &'static [&'static str],
    may_not_use: &'static [&'static [&'static str]],
}

const ROOMS: [Room; 2] = [
    Room { folder: "meaning/", may_import: &["meaning/"], may_not_use: &[CLOCK, SYSTEM] },
    Room { folder: "search/", may_import: &["meaning/", "search/"], may_not_use: &[SYSTEM] },
];

#[derive(Default)]
struct Module {
    file: String,
    /// The names that `use` brings in, with their paths as written.
    bindings: BTreeMap<String, Path>,
    /// The paths that its own code names. A re-export alone is not among them.
    used: BTreeSet<Path>,
    re_exported: BTreeSet<Path>,
    globs: BTreeSet<Path>,
    methods: BTreeSet<String>,
}

impl Module {
    fn bind(&mut self, tree: &UseTree, prefix: &[String], is_re_export: bool) {
        let extended = |segment: &syn::Ident| -> Path {
            prefix
                .iter()
                .cloned()
                .chain((segment != "self" || prefix.is_empty()).then(|| segment.to_string()))
                .collect()
        };
        let (path, alias): (Path, _) = match tree {
            UseTree::Path(step) => return self.bind(&step.tree, &extended(&step.ident), is_re_export),
            UseTree::Group(group) => return group.items.iter().for_each(|tree| self.bind(tree, prefix, is_re_export)),
            UseTree::Name(leaf) => (extended(&leaf.ident), None),
            UseTree::Rename(leaf) => (extended(&leaf.ident), Some(leaf.rename.to_string())),
            UseTree::Glob(_) => {
                self.globs.insert(prefix.to_vec());
                self.used.insert(prefix.to_vec());
                return;
            }
        };
        self.bindings.insert(alias.unwrap_or_else(|| path[path.len() - 1].clone()), path.clone());
        if is_re_export { &mut self.re_exported } else { &mut self.used }.insert(path);
    }
}

impl Visit<'_> for Module {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.bind(&item.tree, &[], !matches!(item.vis, Visibility::Inherited));
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.used.insert(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        visit::visit_path(self, path);
    }

    /// The arguments of a macro are not parsed, so paths are picked from their text.
    fn visit_macro(&mut self, call: &syn::Macro) {
        let text = call.tokens.to_string().replace(" ::", "::").replace(":: ", "::");
        let words = text.split(|letter: char| !letter.is_alphanumeric() && !"_:".contains(letter));
        let paths = words.filter(|word| word.contains("::"));
        self.used.extend(paths.map(|path| path.split("::").map(str::to_owned).collect()));
        visit::visit_macro(self, call);
    }

    fn visit_expr_method_call(&mut self, call: &syn::ExprMethodCall) {
        self.methods.insert(call.method.to_string());
        visit::visit_expr_method_call(self, call);
    }

    /// `pub(super)` imports nothing.
    fn visit_visibility(&mut self, _: &Visibility) {}
}

fn is_for_tests(attributes: &[Attribute]) -> bool {
    let mut conditions = attributes.iter().filter(|attribute| attribute.path().is_ident("cfg"));
    conditions.any(|condition| condition.parse_args::<syn::Ident>().is_ok_and(|word| word == "test"))
}

/// Where a path leads.
enum Origin {
    Module(Path),
    /// Something that this module defines.
    Item(Path),
    /// A path into another crate, or a name that is local.
    Outside(Path),
}

#[derive(Default)]
struct Crate {
    modules: BTreeMap<Path, Module>,
}

impl Crate {
    fn read(read: Read<'_>) -> Self {
        let mut tree = Self::default();
        tree.add_file(Path::new(), read);
        tree
    }

    fn add_file(&mut self, name: Path, read: Read<'_>) {
        let stem = if name.is_empty() { "lib".to_owned() } else { name.join("/") };
        let mut candidates = [format!("{stem}.rs"), format!("{stem}/mod.rs")].into_iter();
        let (text, file) = candidates.find_map(|file| Some((read(&file)?, file))).expect("a module has a file");
        self.add_module(name, &file, &syn::parse_file(&text).unwrap().items, read);
    }

    fn add_module(&mut self, name: Path, file: &str, items: &[Item], read: Read<'_>) {
        let mut module = Module { file: file.to_owned(), ..Module::default() };
        for item in items {
            match item {
                Item::Mod(child) if is_for_tests(&child.attrs) => {}
                Item::Mod(child) => {
                    let name = [name.clone(), vec![child.ident.to_string()]].concat();
                    match &child.content {
                        Some((_, items)) => self.add_module(name, file, items, read),
                        None => self.add_file(name, read),
                    }
                }
                _ => module.visit_item(item),
            }
        }
        self.modules.insert(name, module);
    }

    fn resolve(&self, from: &[String], path: &[String]) -> Origin {
        let mut here = from.to_vec();
        for (place, segment) in path.iter().enumerate() {
            let (rest, child) = (&path[place + 1..], [here.clone(), vec![segment.clone()]].concat());
            let binding = self.modules[&here].bindings.get(segment);
            // A function may be named like a module, as in `pub use split::split`. Only the module can be entered.
            let enters_child = self.modules.contains_key(&child) && (!rest.is_empty() || binding.is_none());
            match (segment.as_str(), binding) {
                ("crate", _) => here.clear(),
                ("super", _) => here.truncate(here.len() - 1),
                ("self", _) => {}
                _ if enters_child => here = child,
                (_, Some(target)) if target[0] == *segment && !self.modules.contains_key(&child) => {
                    return Origin::Outside(if rest.is_empty() { target.clone() } else { path[place..].to_vec() });
                }
                (_, Some(target)) => return self.resolve(&here, &[target, rest].concat()),
                _ if place == 0 => return Origin::Outside(path.to_vec()),
                _ => return Origin::Item(here),
            }
        }
        Origin::Module(here)
    }

    /// The other files that these paths of a module lead to.
    fn files<'a>(&self, name: &Path, paths: impl IntoIterator<Item = &'a Path>) -> BTreeSet<&str> {
        let files = paths.into_iter().filter_map(|path| match self.resolve(name, path) {
            // A lone word that names a child module is a variable.
            Origin::Module(_) if path.len() == 1 => None,
            Origin::Module(owner) | Origin::Item(owner) => Some(self.modules[&owner].file.as_str()),
            Origin::Outside(_) => None,
        });
        files.filter(|file| *file != self.modules[name].file).collect()
    }

    /// Each is a list of the imports among files that all reach each other.
    fn circles(&self) -> Vec<String> {
        let mut graph = DiGraph::<&str, ()>::new();
        let files = self.modules.values().map(|module| module.file.as_str()).unique();
        let nodes: BTreeMap<_, _> = files.map(|file| (file, graph.add_node(file))).collect();
        for (name, module) in &self.modules {
            for file in self.files(name, &module.used) {
                graph.update_edge(nodes[module.file.as_str()], nodes[file], ());
            }
        }

        let circles = tarjan_scc(&graph).into_iter().filter(|members| members.len() > 1).map(|members| {
            let imports = members.iter().cartesian_product(&members).filter(|(a, b)| graph.contains_edge(**a, **b));
            imports.map(|(a, b)| format!("{} -> {}", graph[*a], graph[*b])).sorted().join(", ")
        });
        circles.sorted().collect()
    }

    fn trespasses(&self) -> Vec<String> {
        let mut found = BTreeSet::new();
        for (name, module) in &self.modules {
            let mut report = |what: String| found.insert(format!("{} {what}", module.file));
            if module.globs.iter().any(|glob| matches!(self.resolve(name, glob), Origin::Module(_))) {
                report("hides its imports behind a `*`".to_owned());
            }

            let Some(room) = ROOMS.iter().find(|room| module.file.starts_with(room.folder)) else { continue };
            let paths = || module.used.iter().chain(&module.re_exported);
            for file in self.files(name, paths()) {
                if !room.may_import.iter().any(|folder| file.starts_with(folder)) {
                    report(format!("imports {file}"));
                }
            }
            for path in paths() {
                let Origin::Outside(path) = self.resolve(name, path) else { continue };
                let is_inside = |banned: &&&str| path.join("::").starts_with(&format!("{banned}::"));
                let is_itself = |banned: &&&str| path.len() > 1 && path.join("::") == **banned;
                for banned in room.may_not_use.iter().copied().flatten().filter(|own| is_inside(own) || is_itself(own))
                {
                    report(format!("uses {banned}"));
                }
            }
            for method in DISK_METHODS.iter().filter(|method| module.methods.contains(**method)) {
                report(format!("calls {method}"));
            }
        }
        found.into_iter().collect()
    }
}

fn ours() -> Crate {
    let sources = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    Crate::read(&|file| std::fs::read_to_string(sources.join(file)).ok())
}

fn made_of(files: &[(&str, &str)]) -> Crate {
    Crate::read(&|wanted| files.iter().find(|(file, _)| *file == wanted).map(|(_, text)| (*text).to_owned()))
}

#[test]
fn each_room_keeps_to_its_imports() {
    let trespasses = ours().trespasses();
    assert!(trespasses.is_empty(), "{}", trespasses.join("\n"));
}

#[test]
fn no_imports_run_in_a_circle() {
    let circles = ours().circles();
    assert!(circles.is_empty(), "{}", circles.join("\n\n"));
}

#[test]
fn the_checker_follows_a_circle_through_re_exports() {
    let circles = |b: &str| {
        let files = [
            ("lib.rs", "mod room;"),
            ("room/mod.rs", "mod a; mod b; pub use self::a::a; pub use b::B as Bee;"),
            ("room/a.rs", "use super::Bee; pub fn a(_: Bee) {}"),
            ("room/b.rs", b),
        ];
        made_of(&files).circles()
    };
    for closing in [
        "use super::a;",
        "use crate::room::{self as up}; fn f() { up::a(B) }",
        "fn f() { use super::a::a; }",
        "fn f() { dbg!(crate::room::a(B)); }",
        "mod inner { fn f() { super::super::a(B) } }",
    ] {
        assert_eq!(circles(closing), ["room/a.rs -> room/b.rs, room/b.rs -> room/a.rs"], "{closing}");
    }
    assert!(circles("pub(super) struct B; #[cfg(test)] mod tests { use crate::room::a; }").is_empty());
}

#[test]
fn the_checker_sees_a_parent_that_uses_its_child_and_defines_what_the_child_imports() {
    let files = [("lib.rs", "mod a; pub use a::f; struct Shared; fn g() { f() }"), ("a.rs", "use super::Shared;")];
    assert_eq!(made_of(&files).circles(), ["a.rs -> lib.rs, lib.rs -> a.rs"]);
}

#[test]
fn the_checker_sees_what_a_room_may_not_use() {
    let trespasses = |meaning: &str| {
        let files = [
            ("lib.rs", "mod meaning; mod search;"),
            ("meaning/mod.rs", meaning),
            ("search/mod.rs", "use std::time::Instant; use crate::meaning::Fact; pub struct Guess;"),
        ];
        made_of(&files).trespasses()
    };
    assert!(trespasses("use std::fmt; pub struct Fact; fn f(which: u8) -> u8 { which }").is_empty());
    for (code, fault) in [
        ("pub use super::search::Guess;", "imports search/mod.rs"),
        ("use std::{fmt, time::Instant};", "uses std::time"),
        ("fn f() { std::process::exit(0) }", "uses std::process"),
        ("fn f(path: &Path) -> bool { path.is_file() }", "calls is_file"),
        ("mod inner {} use self::inner::*;", "hides its imports behind a `*`"),
    ] {
        assert_eq!(trespasses(code), [format!("meaning/mod.rs {fault}")]);
    }
}
