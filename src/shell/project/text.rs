//! Text files in the encodings in which people save them.

use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::Arc;

use atomic_write_file::AtomicWriteFile;
use serde::de::DeserializeOwned;

use crate::meaning::limits;
use crate::meaning::syntax::{Diagnostic, Saved, Source};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8 { mark: bool },
    Utf16 { mark: bool, big_endian: bool },
    Windows1252,
}

const MARK: char = '\u{feff}';

/// Encoding the text again gives back the same bytes.
pub fn decode(bytes: &[u8]) -> Result<(String, Encoding), &'static str> {
    let zeros_at = |parity: usize| bytes.iter().skip(parity).step_by(2).filter(|byte| **byte == 0).count() * 4;
    let (text, encoding) = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => return Err("it is saved as UTF-32"),
        [0xff, 0xfe, rest @ ..] => utf16(rest, true, false)?,
        [0xfe, 0xff, rest @ ..] => utf16(rest, true, true)?,
        [0xef, 0xbb, 0xbf, rest @ ..] => {
            let text = str::from_utf8(rest).map_err(|_| "it is marked as UTF-8 but holds other bytes")?;
            (text.to_owned(), Encoding::Utf8 { mark: true })
        }
        _ if zeros_at(0) > bytes.len() => utf16(bytes, false, true)?,
        _ if zeros_at(1) > bytes.len() => utf16(bytes, false, false)?,
        _ => match str::from_utf8(bytes) {
            Ok(text) => (text.to_owned(), Encoding::Utf8 { mark: false }),
            // A logical symbol in UTF-8 would turn into three other letters.
            Err(_) if bytes.utf8_chunks().any(|chunk| chunk.valid().chars().any(|letter| letter.len_utf8() > 2)) => {
                return Err("it mixes UTF-8 with another encoding");
            }
            Err(_) => (encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0.into(), Encoding::Windows1252),
        },
    };
    if text.contains('\0') { Err("it holds NUL bytes, so it is not text") } else { Ok((text, encoding)) }
}

fn utf16(bytes: &[u8], mark: bool, big_endian: bool) -> Result<(String, Encoding), &'static str> {
    let codec = if big_endian { encoding_rs::UTF_16BE } else { encoding_rs::UTF_16LE };
    let text = codec.decode_without_bom_handling_and_without_replacement(bytes);
    Ok((text.ok_or("it looks like UTF-16, but is damaged or cut short")?.into(), Encoding::Utf16 { mark, big_endian }))
}

impl Encoding {
    /// None if the text has a character that the encoding lacks.
    pub fn encode(self, text: &str) -> Option<Vec<u8>> {
        let marked = |mark: bool| mark.then_some(MARK).into_iter().chain(text.chars()).collect::<String>();
        match self {
            Self::Utf8 { mark } => Some(marked(mark).into_bytes()),
            Self::Utf16 { mark, big_endian } => {
                let bytes = if big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
                Some(marked(mark).encode_utf16().flat_map(bytes).collect())
            }
            Self::Windows1252 => {
                let (bytes, _, lossy) = encoding_rs::WINDOWS_1252.encode(text);
                (!lossy).then(|| bytes.into())
            }
        }
    }
}

pub fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    read_up_to(path, limits::FILE_BYTES)
}

pub fn read_up_to(path: &Path, limit: u64) -> io::Result<Vec<u8>> {
    // Opening a pipe would wait for a writer.
    if !std::fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    let mut bytes = Vec::new();
    std::fs::File::open(path)?.take(limit + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limit {
        return Err(io::Error::other(format!("it is too large: the limit is {} MiB", limit >> 20)));
    }
    Ok(bytes)
}

pub fn read_if_there(path: &Path) -> io::Result<Option<Vec<u8>>> {
    match read_bytes(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        other => other.map(Some),
    }
}

pub fn source_of(path: &Path, name: &str, bytes: io::Result<Vec<u8>>) -> Result<Arc<Source>, Diagnostic> {
    let source = |text: String, saved| Source::decoded(path.to_owned(), name.to_owned(), text, saved);
    let refuse = |cause: &str| {
        Diagnostic::error(&source(String::new(), Saved::Utf8).span(0..0), format!("cannot read {name}: {cause}"))
    };
    let bytes = bytes.map_err(|error| refuse(&error.to_string()))?;
    let (text, encoding) = decode(&bytes).map_err(|cause| refuse(cause).help("save it as UTF-8"))?;
    let saved = match encoding {
        Encoding::Utf8 { mark: false } => Saved::Utf8,
        Encoding::Utf8 { mark: true } => Saved::Utf8WithMark,
        Encoding::Utf16 { .. } => Saved::Utf16,
        Encoding::Windows1252 => Saved::Windows1252,
    };
    Ok(source(text, saved))
}

pub fn read(path: &Path) -> Result<Arc<Source>, Diagnostic> {
    source_of(path, &path.display().to_string(), read_bytes(path))
}

pub fn parse_toml<T: DeserializeOwned>(source: &Arc<Source>) -> Result<T, Diagnostic> {
    toml::from_str(&source.text).map_err(|error| {
        let inside = |range: &std::ops::Range<usize>| source.text.get(range.clone()).is_some();
        let span = source.span(error.span().filter(inside).unwrap_or(0..0));
        let line = &source.text[source.line(span.line())];
        let diagnostic = Diagnostic::error(&span, error.message().replace("expected f64", "expected a number"));
        match line.chars().find(|letter| matches!(letter, '“' | '”' | '‘' | '’' | '\u{a0}' | '\u{feff}')) {
            Some('\u{a0}' | '\u{feff}') => {
                diagnostic.help("this line has a no-break space: type a plain space in its place")
            }
            Some(_) => diagnostic.help("this line has typographic quotes: type plain `\"` in their place"),
            None => diagnostic,
        }
    })
}

/// Replaces a file in one step. A symbolic link stays, and its target changes.
/// `allowed` is asked when all that remains is to rename.
pub fn write(path: &Path, bytes: &[u8], allowed: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
    let path = std::fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    if std::fs::metadata(&path).is_ok_and(|data| data.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    let mut file = AtomicWriteFile::open(&path)?;
    file.write_all(bytes)?;
    file.sync_all()?;
    allowed()?;
    file.commit()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn what_decodes_encodes_to_the_same_bytes(bytes in prop::collection::vec(prop_oneof![any::<u8>(), Just(0), Just(0xff), Just(0xfe), Just(b'a')], 0..12)) {
            if let Ok((text, encoding)) = decode(&bytes) {
                prop_assert_eq!(encoding.encode(&text), Some(bytes));
            }
        }
    }

    #[test]
    fn a_file_in_two_encodings_is_refused() {
        assert_eq!(decode(&["∀ ".as_bytes(), b"caf\xe9"].concat()), Err("it mixes UTF-8 with another encoding"));
    }
}
