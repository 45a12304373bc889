//! Sentences as people type them.

use crate::text::{is_invisible, is_word, nfc, split_blanks, straight};

/// No more punctuation marks than this are split off one end of a token.
const MARKS: usize = 12;

/// How well a grammar knows a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Knowledge {
    None,
    /// A pattern for unknown words matches it. That counts only if it cannot be mended.
    Guessed,
    /// A pattern matches it. No letter case is mended towards such a token.
    Matched,
    Spelt,
}

/// Splits a sentence at white space into tokens in normal form C.
///
/// Unless `exact` is set, a token that the grammar does not know is mended by dropping
/// invisible characters, changing its quotes or its letter case, or splitting punctuation off its
/// ends, and unknown final punctuation is dropped. `other_case` gives a known token whose lower
/// case, or else one of whose [`loose_forms`], is the lower case of its argument.
pub fn tokenise(
    sentence: &str,
    exact: bool,
    knowledge: &dyn Fn(&str) -> Knowledge,
    other_case: &dyn Fn(&str) -> Option<String>,
) -> Vec<String> {
    let knows = &|token: &str| knowledge(token) >= Knowledge::Matched;
    let (lexicon, sentence) = (Lexicon { knows, knowledge, other_case }, nfc(sentence));
    let (mut tokens, mut typed) = (Vec::new(), split_blanks(&sentence).peekable());
    while let Some(token) = typed.next() {
        if exact || knows(token) {
            tokens.push(token.to_owned());
        } else if !token.chars().all(is_invisible) {
            tokens.extend(lexicon.mend_or_guess(token, typed.peek().is_none()));
        }
    }
    let droppable = |token: &String| token.chars().all(ends_sentence) && !knows(token);
    // Punctuation alone ends no sentence, and must not pass for the empty one.
    if !exact && let Some(last) = tokens.iter().rposition(|token| !droppable(token)) {
        tokens.truncate(last + 1);
    }
    tokens
}

/// What is left of a token when letter case, the shape of apostrophes and invisible characters do
/// not count. The second form is by the Turkish pairs, `I` with `ı` and `İ` with `i`.
pub fn loose_forms(token: &str) -> [String; 2] {
    let plain = visible(token).replace(['‘', '’', 'ʼ'], "'");
    [plain.to_lowercase(), plain.replace('I', "ı").replace('İ', "i").to_lowercase()]
}

/// The text in normal form C, without invisible characters.
pub fn visible(text: &str) -> String {
    nfc(&text.replace(is_invisible, "")).into_owned()
}

fn ends_sentence(c: char) -> bool {
    ".!?…‼⁇⁈⁉‽。．｡！？؟۔।॥։።፧။".contains(c)
}

/// A way to look up a token, which gives the grammar's spelling of it.
type Find<L> = fn(&L, &str) -> Option<String>;

struct Lexicon<'a> {
    knows: &'a dyn Fn(&str) -> bool,
    knowledge: &'a dyn Fn(&str) -> Knowledge,
    other_case: &'a dyn Fn(&str) -> Option<String>,
}

impl Lexicon<'_> {
    /// A guess goes without the marks at its ends, if the grammar has a use for them.
    fn mend_or_guess(&self, token: &str, is_last: bool) -> Vec<String> {
        let is_usable =
            |token: &String| (self.knows)(token) || is_last && token.chars().all(ends_sentence);
        let mended = self.mend(token);
        if mended.len() > 1 && mended.iter().any(|token| (self.knows)(token))
            || mended.iter().all(is_usable)
        {
            return mended;
        }
        let plain: String = visible(token).chars().map(straight).collect();
        let inside = plain.trim_matches(|c| !is_word(c));
        let (before, after) = plain.split_once(inside).unwrap_or_default();
        let [before, after] = [before, after].map(|run| self.marks(run, Self::same_case));
        let is_guessed =
            |token: &str| !token.is_empty() && (self.knowledge)(token) == Knowledge::Guessed;
        if is_guessed(inside) && before.iter().chain(&after).all(is_usable) {
            [before, vec![inside.to_owned()], after].concat()
        } else if is_guessed(&plain) {
            vec![plain]
        } else {
            mended
        }
    }

    /// Tries the closest spellings first.
    fn mend(&self, token: &str) -> Vec<String> {
        let close =
            self.split(token, Self::same_case).or_else(|| self.split(token, Self::any_case));
        let is_usable = |token: &String| (self.knows)(token) || token.chars().all(ends_sentence);
        match close {
            Some(tokens) if tokens.iter().all(is_usable) => tokens,
            _ if token.contains(is_invisible) => self.mend(&visible(token)),
            _ => self.split(token, Self::loosely).or(close).unwrap_or_else(|| vec![token.into()]),
        }
    }

    fn same_case(&self, token: &str) -> Option<String> {
        spellings(token).find(|form| (self.knows)(form))
    }

    fn any_case(&self, token: &str) -> Option<String> {
        spellings(token).find_map(|form| {
            let lower = form.to_lowercase();
            let mut rest = lower.chars();
            let capitalised: String = rest.next()?.to_uppercase().chain(rest).collect();
            let is_spelt = |form: &&String| (self.knowledge)(form) == Knowledge::Spelt;
            let known = [&lower, &capitalised].into_iter().find(is_spelt).cloned();
            known.or_else(|| (self.other_case)(&form).filter(|other| other.to_lowercase() == lower))
        })
    }

    fn loosely(&self, token: &str) -> Option<String> {
        self.same_case(token)
            .or_else(|| self.any_case(token))
            .or_else(|| Some(token.replace('\'', "’")).filter(|curly| (self.knows)(curly)))
            .or_else(|| loose_forms(token).iter().find_map(|form| (self.other_case)(form)))
    }

    /// Splits off the least punctuation, perhaps none, that leaves a word which `find` knows.
    fn split(&self, token: &str, find: Find<Self>) -> Option<Vec<String>> {
        let is_mark = |&(_, c): &(usize, char)| !is_word(c);
        let leading = token.char_indices().take_while(is_mark).map(|(at, c)| at + c.len_utf8());
        let trailing = token.char_indices().rev().take_while(is_mark).map(|(at, _)| at);
        let mut cuts = Vec::new();
        for start in [0].into_iter().chain(leading.take(MARKS)) {
            let ends = [token.len()].into_iter().chain(trailing.clone().take(MARKS));
            cuts.extend(ends.filter(|&end| start < end).map(|end| start..end));
        }
        cuts.sort_by_key(|cut| std::cmp::Reverse(cut.len()));
        cuts.into_iter().find_map(|cut| {
            let word = find(self, &token[cut.clone()])?;
            let mut tokens = self.marks(&token[..cut.start], find);
            tokens.push(word);
            tokens.extend(self.marks(&token[cut.end..], find));
            Some(tokens)
        })
    }

    /// Splits a run of punctuation into the longest known tokens, or else single marks.
    fn marks(&self, mut run: &str, find: Find<Self>) -> Vec<String> {
        let mut tokens = Vec::new();
        while let Some(first) = run.chars().next() {
            let mut ends = run.char_indices().rev().map(|(at, c)| at + c.len_utf8());
            let known = ends.find_map(|end| Some((find(self, &run[..end])?, end)));
            let (token, end) = known.unwrap_or_else(|| (first.into(), first.len_utf8()));
            tokens.push(token);
            run = &run[end..];
        }
        tokens
    }
}

/// The token as typed, then with straight quotes if that differs.
fn spellings(token: &str) -> impl Iterator<Item = String> {
    let plain: String = token.chars().map(straight).collect();
    let mut forms = vec![token.to_owned(), plain];
    forms.dedup();
    forms.into_iter()
}
