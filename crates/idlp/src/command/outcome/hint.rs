//! Why a word may be unknown.

use encoding_rs::{BIG5, EUC_JP, EUC_KR, GB18030, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251};
use idlp::{Grammar, printable};

use crate::command::report::Message;

/// The most characters in a token that is taken apart, and in one of its words.
const LONGEST_RUN: usize = 256;
const LONGEST_WORD: usize = 32;

/// A note about an unknown word, with whatever may explain it.
pub fn note(grammar: &Grammar, word: &str, mut text: String) -> Message {
    let near = grammar.near_spelling(word);
    if let Some(near) = near {
        text += &format!("; did you mean \"{}\"?", printable(near));
    }
    match hint(grammar, word, near.is_some()) {
        Some(hint) => Message::note(text).help(hint),
        None => Message::note(text),
    }
}

/// `has_near_spelling` keeps a slip from being spelt out letter by letter.
fn hint(grammar: &Grammar, word: &str, has_near_spelling: bool) -> Option<String> {
    if let Some(encoding) = misread_encoding(grammar, word) {
        return Some(format!(
            "the grammar has this word if it is read as {encoding}; save the grammar as UTF-8"
        ));
    }
    if let Some(c) = word.chars().find(|&c| idlp_source::text::is_padding(c)) {
        return Some(format!("the word holds the invisible character U+{:04X}", c as u32));
    }
    if word == "(" || word.starts_with('{') && word.contains('/') {
        return Some("brackets mark no options here; write each variant as a sentence".to_owned());
    }
    let bare = word.trim_end_matches(['.', ',', '!', '?', '。', '，', '！', '？']);
    let words = [word, bare, &bare.to_lowercase(), &bare.to_lowercase().replace('’', "'")]
        .into_iter()
        .find_map(|form| run_of_words(grammar, form))?;
    if has_near_spelling && words.iter().any(|word| word.len() == 1) {
        return None;
    }
    Some(format!("this is a run of known words; add spaces: \"{}\"", printable(&words.join(" "))))
}

/// Some text in these encodings is valid UTF-8 by chance, so loading cannot always warn of it.
fn misread_encoding(grammar: &Grammar, word: &str) -> Option<&'static str> {
    let encodings = [
        (GB18030, "GB18030"),
        (BIG5, "Big5"),
        (SHIFT_JIS, "Shift JIS"),
        (EUC_JP, "EUC-JP"),
        (EUC_KR, "EUC-KR"),
        (WINDOWS_1250, "Windows-1250"),
        (WINDOWS_1251, "Windows-1251"),
    ];
    encodings.into_iter().find_map(|(encoding, name)| {
        let (bytes, _, is_lossy) = encoding.encode(word);
        let misread = idlp_source::decode(&bytes).ok()?.text;
        (!is_lossy && grammar.knows(&misread)).then_some(name)
    })
}

/// The fewest known words, two or more, that spell the token. An affix may be known with a hyphen.
fn run_of_words(grammar: &Grammar, token: &str) -> Option<Vec<String>> {
    let cuts: Vec<_> = token.char_indices().map(|(at, _)| at).chain([token.len()]).collect();
    if cuts.len() > LONGEST_RUN {
        return None;
    }
    // For each cut, the best way to spell what comes before it.
    let mut best: Vec<Option<Vec<String>>> = vec![Some(Vec::new())];
    for end in 1..cuts.len() {
        let ways = (end.saturating_sub(LONGEST_WORD)..end).filter_map(|start| {
            let (before, word) = (best[start].as_ref()?, &token[cuts[start]..cuts[end]]);
            let forms = [word.to_owned(), format!("-{word}"), format!("{word}-")];
            let known = forms.into_iter().find(|form| grammar.knows(form))?;
            Some([&before[..], &[known]].concat())
        });
        best.push(ways.min_by_key(Vec::len));
    }
    best.pop()?.filter(|words| words.len() > 1)
}
