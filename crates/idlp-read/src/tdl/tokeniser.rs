//! Running a REPP: rewrite the sentence, then split it.

use std::fmt;

use regex_lite::Regex;

use crate::limits;
use crate::text::{is_blank, nfc};

/// Without a REPP, it splits at white space.
#[derive(Clone, Debug, Default)]
pub struct Tokeniser {
    /// The first is the top module.
    pub(super) groups: Vec<Group>,
    pub(super) separator: Option<Regex>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Group {
    pub steps: Vec<Step>,
    /// It is run until it changes nothing; a module is run once.
    pub is_iterated: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Step {
    Rewrite(Regex, Vec<Piece>),
    Call(usize),
}

#[derive(Clone, Debug)]
pub(super) enum Piece {
    Letter(char),
    Capture(usize),
}

/// The rewrite rules did not come to rest within the limits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Runaway;

impl fmt::Display for Runaway {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (passes, growth) = (limits::REWRITE_PASSES, limits::REWRITE_GROWTH);
        write!(f, "the tokeniser's rules met the limit of {passes} passes or {growth}-fold growth")
    }
}

impl std::error::Error for Runaway {}

impl Tokeniser {
    /// The tokens, in normal form C. Where [`Self::try_tokenise`] fails, the sentence is split
    /// without being rewritten.
    pub fn tokenise(&self, sentence: &str) -> Vec<String> {
        self.try_tokenise(sentence).unwrap_or_else(|Runaway| self.split(&nfc(sentence)))
    }

    /// The tokens, in normal form C.
    pub fn try_tokenise(&self, sentence: &str) -> Result<Vec<String>, Runaway> {
        let mut text = nfc(sentence).into_owned();
        if !self.groups.is_empty() {
            let (longest, mut passes) =
                (text.len().max(256) * limits::REWRITE_GROWTH, limits::REWRITE_PASSES);
            self.run(0, &mut text, longest, &mut passes)?;
        }
        Ok(self.split(&text))
    }

    fn split(&self, text: &str) -> Vec<String> {
        let token = |piece: &str| (!piece.is_empty()).then(|| nfc(piece).into_owned());
        match &self.separator {
            Some(separator) => separator.split(text).filter_map(token).collect(),
            None => text.split(is_blank).filter_map(token).collect(),
        }
    }

    /// Each call takes a pass, which bounds the recursion too.
    fn run(
        &self,
        group: usize,
        text: &mut String,
        longest: usize,
        passes: &mut usize,
    ) -> Result<(), Runaway> {
        let Group { steps, is_iterated } = &self.groups[group];
        loop {
            *passes = passes.checked_sub(1).ok_or(Runaway)?;
            let before = is_iterated.then(|| text.clone());
            for step in steps {
                match step {
                    Step::Rewrite(pattern, pieces) => rewrite(pattern, pieces, text, longest)?,
                    Step::Call(group) => self.run(*group, text, longest, passes)?,
                }
            }
            if before.is_none_or(|before| before == *text) {
                return Ok(());
            }
        }
    }
}

#[inline(never)]
fn rewrite(
    pattern: &Regex,
    pieces: &[Piece],
    text: &mut String,
    longest: usize,
) -> Result<(), Runaway> {
    let (mut result, mut done) = (String::new(), 0);
    for captures in pattern.captures_iter(text) {
        let whole = captures.get(0).map_or(done..done, |whole| whole.range());
        result.push_str(&text[done..whole.start]);
        done = whole.end;
        for piece in pieces {
            match *piece {
                Piece::Letter(c) => result.push(c),
                Piece::Capture(n) => result.push_str(captures.get(n).map_or("", |m| m.as_str())),
            }
            if result.len() > longest {
                return Err(Runaway);
            }
        }
    }
    text.replace_range(..done, &result);
    Ok(())
}
