//! ACE's configuration file: entries of the form `key := words.`

use std::path::{Path, PathBuf};

use idlp_source::text::is_blank;
use idlp_source::{Parsed, Span, fail};

use super::files::FileOpener;
use super::scanner::Scanner;

/// Keys are in lower case; words are as written, less their quotes. Of two entries with one
/// key, the later holds.
#[derive(Clone, Debug, Default)]
pub struct Config {
    pub(super) entries: Vec<Entry>,
    /// Each block of types or instances, and the folder of its file.
    pub(super) blocks: Vec<(Span, PathBuf)>,
}

#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub key: String,
    pub words: Vec<String>,
    pub word_spans: Vec<Span>,
    /// From the key to the dot.
    pub span: Span,
}

impl Config {
    pub fn get(&self, key: &str) -> Option<&[String]> {
        self.entry(key).map(|entry| &*entry.words)
    }

    /// The place of the whole entry.
    pub fn span(&self, key: &str) -> Option<Span> {
        self.entry(key).map(|entry| entry.span)
    }

    /// The words of an entry, each with its place.
    pub fn words(&self, key: &str) -> impl Iterator<Item = (&str, Span)> + use<'_> {
        self.entry(key).into_iter().flat_map(|entry| {
            entry.words.iter().map(String::as_str).zip(entry.word_spans.iter().copied())
        })
    }

    /// The first word of an entry.
    pub fn word(&self, key: &str) -> Option<(&str, Span)> {
        self.words(key).next()
    }

    /// Whether a switch is on, if it is set.
    pub fn is_on(&self, key: &str) -> Option<bool> {
        let value = self.get(key)?.join(" ").to_lowercase();
        Some(["yes", "true", "t", "on", "enabled"].contains(&&*value))
    }

    /// The words of an entry, with blanks between them.
    pub fn text_or(&self, key: &str, default: &str) -> String {
        self.get(key).map_or_else(|| default.to_owned(), |words| words.join(" "))
    }

    fn entry(&self, key: &str) -> Option<&Entry> {
        self.entries.iter().rfind(|entry| entry.key == key)
    }

    /// The configuration is the first of the sources.
    pub(super) fn read(opener: &mut FileOpener) -> Parsed<Self> {
        let (mut config, folder) = (Self::default(), opener.folder);
        let text = opener.reading.sources.file_text(0).to_owned();
        config.statements(opener, &mut Scanner::new(0, &text), folder)?;
        match config.blocks.first() {
            Some(&(span, _)) if config.entries.is_empty() => {
                is_tdl(Span { end: span.start + ":begin".len() as u32, ..span })
            }
            _ => Ok(config),
        }
    }

    fn statements(
        &mut self,
        opener: &mut FileOpener,
        scanner: &mut Scanner,
        folder: &Path,
    ) -> Parsed<()> {
        // A `:config` block changes nothing here, but must be closed.
        let mut open = Vec::new();
        scanner.skip()?;
        while scanner.byte().is_some() {
            let start = scanner.at;
            if !scanner.sees(":") {
                self.entries.push(entry(scanner)?);
                scanner.skip()?;
                continue;
            }
            match scanner.keyword(&[":begin", ":end", ":include"])? {
                ":include" => {
                    let (name, span) = scanner.file_name()?;
                    let file = opener.enter_included(folder, &name, span)?;
                    let included = &mut Scanner::new(file.index, &file.text);
                    self.statements(opener, included, &file.folder)?;
                    opener.leave();
                    scanner.expect(".", "`.`")?;
                }
                ":end" if open.pop().is_none() => {
                    let span = scanner.since(start);
                    return fail(span, "this `:end` has no `:begin` in its file", "");
                }
                ":end" => {
                    scanner.keyword(&[":config"])?;
                    scanner.expect(".", "`.`")?;
                }
                _ if scanner.keyword(&[":config", ":type", ":instance"])? == ":config" => {
                    open.push(scanner.since(start));
                    scanner.expect(".", "`.`")?;
                }
                _ => {
                    scanner.pass_block()?;
                    self.blocks.push((scanner.since(start), folder.to_owned()));
                }
            }
            scanner.skip()?;
        }
        match open.pop() {
            Some(span) => fail(span, "this block is never closed", "end it with `:end :config.`"),
            None => Ok(()),
        }
    }
}

/// The names in a path, which has blanks or dots between them.
pub(crate) fn feature_names(path: &str) -> impl Iterator<Item = String> {
    let names = path.split(|c| c == '.' || is_blank(c)).filter(|name| !name.is_empty());
    names.map(str::to_uppercase)
}

pub(super) const WHICH_FILE: &str = "a TDL grammar is read from its `ace/config.tdl`";

fn is_tdl<T>(span: Span) -> Parsed<T> {
    fail(span, "this is TDL, not a configuration", WHICH_FILE)
}

fn entry(scanner: &mut Scanner) -> Parsed<Entry> {
    let start = scanner.at;
    if scanner.sees("%") {
        return is_tdl(scanner.ahead(1));
    }
    let (key, key_span) = scanner.name("a key such as `grammar-top`")?;
    if { *scanner }.expect(":+", "").is_ok() {
        return is_tdl(key_span);
    }
    scanner.expect(":=", "`:=`")?;
    let (mut words, mut word_spans) = (Vec::new(), Vec::new());
    loop {
        scanner.skip()?;
        let (at, rest) = (scanner.at, scanner.rest());
        let word = &rest[..rest.find(|c| is_blank(c) || c == ';').unwrap_or(rest.len())];
        if scanner.sees("\"") {
            words.push(scanner.string()?.into_owned());
        } else if word == "." {
            scanner.at += 1;
            let span = scanner.since(start);
            return Ok(Entry { key: key.to_lowercase(), words, word_spans, span });
        } else if word.is_empty() || word.contains(":=") {
            return fail(key_span, format!("the entry `{key}` does not end with `.`"), "");
        } else if word == "&" {
            return is_tdl(key_span);
        } else {
            // File names hold dots too: only one at the end of a word ends the entry.
            let word = word.strip_suffix('.').unwrap_or(word);
            scanner.at += word.len();
            words.push(word.to_owned());
        }
        word_spans.push(scanner.since(at));
    }
}
