//! The name that was probably meant.

use std::borrow::Cow;

use crate::Diagnostic;

/// Longer names get no suggestion.
const LONGEST: usize = 128;
/// No more edit distances are computed than this.
const COMPARISONS: usize = 20_000;

/// The candidate nearest to `name`, if one is near enough to be a slip; the first of equals.
/// Letter case counts for less than any other difference.
pub fn suggest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let length = name.chars().take(LONGEST + 1).count();
    if length > LONGEST {
        return None;
    }
    let slip = if length < 2 { 0 } else { (length / 3).clamp(1, 3) };
    let folded = name.to_lowercase();
    let (own, mut comparisons) = (Letters::of(&folded), 0);
    let mut best: Option<((usize, usize), &str)> = None;
    for other in candidates {
        if other == name || other.chars().take(2 * LONGEST).count().abs_diff(length) > slip {
            continue;
        }
        let allowed = best.map_or(slip, |((distance, _), _)| distance);
        let lower =
            if other.is_ascii() { Cow::from(other) } else { Cow::from(other.to_lowercase()) };
        if own.least_edits_to(&lower) > allowed {
            continue;
        }
        let distance = strsim::osa_distance(&folded, &lower.to_ascii_lowercase());
        if distance <= allowed {
            let rank = (distance, strsim::osa_distance(name, other));
            if best.is_none_or(|(known, _)| rank < known) {
                best = Some((rank, other));
            }
        }
        comparisons += 1;
        if comparisons == COMPARISONS {
            break;
        }
    }
    best.map(|(_, other)| other)
}

/// How often each letter stands in a text. Letters that share a place pass for each other.
struct Letters {
    counts: [u16; 128],
    total: usize,
}

impl Letters {
    fn place(letter: char) -> usize {
        letter.to_ascii_lowercase() as usize % 128
    }

    fn of(text: &str) -> Self {
        let mut counts = [0; 128];
        for letter in text.chars() {
            counts[Self::place(letter)] += 1;
        }
        Self { counts, total: text.chars().count() }
    }

    /// A quick lower bound: each letter without a partner in the other text takes an edit.
    fn least_edits_to(&self, text: &str) -> usize {
        let (mut left, mut length, mut shared) = (self.counts, 0, 0);
        for letter in text.chars() {
            let count = &mut left[Self::place(letter)];
            shared += usize::from(*count > 0);
            *count = count.saturating_sub(1);
            length += 1;
        }
        self.total.max(length) - shared
    }
}

/// Adds the suggestion as help, or else `advice`.
pub fn with_suggestion(error: Diagnostic, meant: Option<&str>, advice: &str) -> Diagnostic {
    match meant {
        Some(name) => error.help(format!("did you mean `{name}`?")),
        None => error.help(advice),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use strsim::osa_distance;

    use super::suggest;

    const WORD: &str = "[abcAáÁΣσ]{2,7}";

    proptest! {
        #![proptest_config(crate::seeded!(256))]

        #[test]
        fn the_filter_loses_no_candidate(name in WORD, all in prop::collection::vec(WORD, 0..60)) {
            let slip = (name.chars().count() / 3).max(1);
            let rank = |other: &&str| {
                (osa_distance(&name.to_lowercase(), &other.to_lowercase()), osa_distance(&name, other))
            };
            let all = all.iter().map(String::as_str);
            let near = all.clone().filter(|other| *other != name && rank(other).0 <= slip);
            prop_assert_eq!(suggest(&name, all), near.min_by_key(rank));
        }
    }

    #[test]
    fn the_end_of_a_large_lexicon_is_reached() {
        let words: Vec<_> = (0..30_000).map(|number| format!("w{number:05}")).collect();
        let words = words.iter().map(String::as_str).chain(["walrus"]);
        assert_eq!(suggest("walurs", words), Some("walrus"));
    }
}
