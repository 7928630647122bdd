//! What a lower-case name in a term stands for: a placeholder, a `#const` or a symbol.

use std::collections::BTreeMap;

use super::Translated;
use crate::meaning::limits;
use crate::meaning::logic::{Name, Sort};
use crate::meaning::syntax::Diagnostic;
use crate::meaning::syntax::program::Constant;
use crate::meaning::syntax::term::{Kind, Term};

#[derive(Clone, Debug, Default)]
pub struct Names {
    pub placeholders: BTreeMap<Name, Sort>,
    constants: BTreeMap<Name, Term>,
    /// The number of terms that each constant expands to.
    sizes: BTreeMap<Name, usize>,
}

impl Names {
    /// A placeholder takes precedence over a `#const` of its name.
    pub fn new(placeholders: BTreeMap<Name, Sort>, constants: &[Constant]) -> Translated<Self> {
        let mut chosen: BTreeMap<&Name, &Constant> = BTreeMap::new();
        for constant in constants.iter().filter(|constant| !placeholders.contains_key(&constant.name)) {
            match chosen.get(&constant.name) {
                Some(earlier) if earlier.overrides == constant.overrides => {
                    let message = format!("`{}` already has a value, from {}", constant.name, earlier.span);
                    return Err(Diagnostic::error(&constant.span, message).help("remove one of the two"));
                }
                Some(earlier) if earlier.overrides => {}
                _ => drop(chosen.insert(&constant.name, constant)),
            }
        }
        let constants = chosen.iter().map(|(name, constant)| ((*name).clone(), constant.value.clone())).collect();
        let mut names = Self { placeholders, constants, sizes: BTreeMap::new() };
        let mut measured = BTreeMap::new();
        for constant in chosen.values() {
            let (size, _) = names.measure(&constant.value, 0, &mut measured)?;
            names.sizes.insert(constant.name.clone(), size);
        }
        Ok(names)
    }

    /// The size and height of a constant's value with the constants in it expanded.
    fn measure(
        &self,
        term: &Term,
        depth: usize,
        known: &mut BTreeMap<Name, (usize, usize)>,
    ) -> Translated<(usize, usize)> {
        let too_deep = || {
            let help = format!("a chain of constants must end within {} levels", limits::NESTING);
            Diagnostic::error(&term.span, "this constant is defined by itself, or nested too deeply").help(help)
        };
        if depth > limits::NESTING {
            return Err(too_deep());
        }
        let (mut size, mut height) = (1, 0);
        if let (Kind::Name(name, _), Some(value)) = (&term.kind, self.constant(term)) {
            (size, height) = match known.get(name) {
                Some(measured) => *measured,
                None => self.measure(value, depth + 1, known)?,
            };
            known.insert(name.clone(), (size, height));
        }
        for child in term.children() {
            let (child_size, child_height) = self.measure(child, depth + 1, known)?;
            (size, height) = (size + child_size, height.max(child_height));
        }
        if size > limits::EXPANSION {
            return Err(Diagnostic::over_limit(
                &term.span,
                "this constant expands to too many terms",
                limits::EXPANSION,
            ));
        }
        if height >= limits::NESTING { Err(too_deep()) } else { Ok((size, height + 1)) }
    }

    /// The value of a term that is the name of a `#const`.
    pub fn constant(&self, term: &Term) -> Option<&Term> {
        match &term.kind {
            Kind::Name(name, _) => self.constants.get(name),
            _ => None,
        }
    }

    /// The names that are no symbols.
    pub fn taken(&self) -> impl Iterator<Item = Name> {
        self.placeholders.keys().chain(self.constants.keys()).cloned()
    }

    pub fn constants(&self) -> impl Iterator<Item = (&Name, &Term)> {
        self.constants.iter()
    }

    pub fn constant_named(&self, name: &str) -> Option<&Term> {
        self.constants.get(name)
    }

    /// The number of terms in this one once its constants are expanded.
    pub fn expanded_size(&self, term: &Term) -> usize {
        let mut size = 0;
        term.walk(&mut |term| {
            size += match &term.kind {
                Kind::Name(name, _) => self.sizes.get(name).copied().unwrap_or(1),
                Kind::Power(..) => limits::EXPONENT as usize,
                _ => 1,
            }
        });
        size
    }
}
