//! Running a REPP: rewrite the sentence, then split it.

use std::fmt;
use std::ops::Range;

use fancy_regex::Regex;
use idlp_source::limits;
use idlp_source::text::{is_blank, nfc};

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
    Rewrite(Regex, Vec<ReplacementPart>),
    Call(usize),
}

#[derive(Clone, Debug)]
pub(super) enum ReplacementPart {
    Letter(char),
    Capture(usize),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tokenised {
    /// In normal form C.
    pub tokens: Vec<String>,
    /// The characters of the sentence at which each starts and ends.
    pub offsets: Vec<[usize; 2]>,
}

/// The limit that the rules met.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Runaway {
    Passes,
    Growth,
    Backtracking,
}

impl fmt::Display for Runaway {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the tokeniser's rules met the limit of ")?;
        match self {
            Self::Passes => write!(f, "{} passes", limits::REWRITE_PASSES),
            Self::Growth => write!(f, "{}-fold growth", limits::REWRITE_GROWTH),
            Self::Backtracking => write!(f, "{} steps of backtracking", limits::BACKTRACKING),
        }
    }
}

impl std::error::Error for Runaway {}

impl From<fancy_regex::Error> for Runaway {
    fn from(_: fancy_regex::Error) -> Self {
        Self::Backtracking
    }
}

impl Tokeniser {
    /// The rules see the sentence as it was typed, as in ACE.
    pub fn try_tokenise(&self, sentence: &str) -> Result<Tokenised, Runaway> {
        let mut text = Text::default();
        for (at, letter) in sentence.chars().enumerate() {
            text.push(letter, Origin { offsets: [at, at + 1], is_typed: true });
        }
        if !self.groups.is_empty() {
            let (longest, mut passes) =
                (sentence.len().max(256) * limits::REWRITE_GROWTH, limits::REWRITE_PASSES);
            self.run(0, &mut text, longest, &mut passes)?;
        }
        let (letters, mut gaps) = (text.letters.as_str(), Vec::new());
        match &self.separator {
            Some(separator) => {
                for gap in separator.find_iter(letters) {
                    gaps.push(gap?.range());
                }
            }
            None => gaps.extend(letters.match_indices(is_blank).map(|(at, c)| at..at + c.len())),
        }
        gaps.push(letters.len()..letters.len());
        let (mut result, mut start) = (Tokenised::default(), 0);
        for gap in gaps {
            if start < gap.start {
                result.tokens.push(nfc(&letters[start..gap.start]).into());
                result.offsets.push(text.offsets(start..gap.start));
            }
            start = gap.end;
        }
        Ok(result)
    }

    /// Each call takes a pass, which bounds the recursion too.
    fn run(
        &self,
        group: usize,
        text: &mut Text,
        longest: usize,
        passes: &mut usize,
    ) -> Result<(), Runaway> {
        let Group { steps, is_iterated } = &self.groups[group];
        loop {
            *passes = passes.checked_sub(1).ok_or(Runaway::Passes)?;
            let before = is_iterated.then(|| text.letters.clone());
            for step in steps {
                match step {
                    Step::Rewrite(pattern, parts) => rewrite(pattern, parts, text, longest)?,
                    Step::Call(group) => self.run(*group, text, longest, passes)?,
                }
            }
            if before.is_none_or(|before| before == text.letters) {
                return Ok(());
            }
        }
    }
}

#[inline(never)]
fn rewrite(
    pattern: &Regex,
    parts: &[ReplacementPart],
    text: &mut Text,
    longest: usize,
) -> Result<(), Runaway> {
    let (mut result, mut done) = (Text::default(), 0);
    for captures in pattern.captures_iter(text.letters.as_str()) {
        let captures = captures?;
        // With `\K` in a lookbehind, a match may start inside the one before it.
        let whole = captures.get(0).map_or(done..done, |m| m.start().max(done)..m.end().max(done));
        result.copy(text, done..whole.start);
        done = whole.end;
        let origin = Origin { offsets: text.offsets(text.trimmed(whole.clone())), is_typed: false };
        // A rule often spells out again what it has matched, as in `(a)b` to `\1 b`.
        let mut unread = whole;
        for part in parts {
            match *part {
                ReplacementPart::Letter(c) => {
                    let rest = text.letters[unread.clone()].trim_start_matches(is_blank);
                    let at = unread.end - rest.len();
                    if rest.starts_with(c) {
                        unread.start = at + c.len_utf8();
                        result.push(c, text.origins[at]);
                    } else {
                        result.push(c, origin);
                    }
                }
                ReplacementPart::Capture(n) => {
                    let group = captures.get(n).map_or(0..0, |group| group.range());
                    unread.start = group.end.clamp(unread.start, unread.end);
                    result.copy(text, group)
                }
            }
            if result.letters.len() > longest {
                return Err(Runaway::Growth);
            }
        }
    }
    text.letters.replace_range(..done, &result.letters);
    text.origins.splice(..done, result.origins);
    Ok(())
}

/// Where a character comes from. One that a rule wrote has the offsets of the rule's match.
#[derive(Clone, Copy)]
struct Origin {
    offsets: [usize; 2],
    is_typed: bool,
}

/// The sentence as rewritten so far.
#[derive(Default)]
struct Text {
    letters: String,
    /// By byte.
    origins: Vec<Origin>,
}

impl Text {
    fn push(&mut self, letter: char, origin: Origin) {
        self.letters.push(letter);
        self.origins.resize(self.letters.len(), origin);
    }

    fn copy(&mut self, other: &Self, bytes: Range<usize>) {
        self.letters += &other.letters[bytes.clone()];
        self.origins.extend_from_slice(&other.origins[bytes]);
    }

    /// Without the blanks at its ends, unless it has nothing else.
    fn trimmed(&self, bytes: Range<usize>) -> Range<usize> {
        let rest = self.letters[bytes.clone()].trim_start_matches(is_blank);
        let start = bytes.end - rest.len();
        if rest.is_empty() { bytes } else { start..start + rest.trim_end_matches(is_blank).len() }
    }

    /// From the least to the greatest offset that survives here, or else of what was replaced.
    fn offsets(&self, bytes: Range<usize>) -> [usize; 2] {
        let before = self.origins[..bytes.start].last().map_or(0, |origin| origin.offsets[1]);
        let origins = &self.origins[bytes];
        let has_typed = origins.iter().any(|origin| origin.is_typed);
        let offsets = origins.iter().filter(|each| each.is_typed == has_typed).map(|o| o.offsets);
        offsets.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or([before; 2])
    }
}
