//! `%prefix` and `%suffix` as pairs over whole words, and the form that they leave in a sign.

use idlp_fs::{Failure, Feature, Node, Unifier};
use idlp_source::spelling::{Class, Pair, Piece};

use super::statements::{Letter, Signs, Spelling};

impl Signs {
    /// Writes the form that a spelling rule makes into its mother's orthography, unless the rule
    /// has put something else there.
    pub(crate) fn spell(
        &self,
        unifier: &mut Unifier,
        sign: Node,
        form: &str,
    ) -> Result<(), Failure> {
        let written = unifier.attempt(|unifier| {
            let mut list = unifier.descend_path(sign, &self.orthography)?;
            for token in form.split(' ') {
                let (first, text) =
                    (unifier.descend(list, Feature::FIRST)?, unifier.signature.string(token));
                unifier.constrain(first, text)?;
                list = unifier.descend(list, Feature::REST)?;
            }
            Ok(())
        });
        written.or_else(|failure: Failure| if failure.is_limit() { Err(failure) } else { Ok(()) })
    }
}

impl Spelling {
    pub(super) fn over_words(&self) -> Vec<Pair> {
        let pair = |(from, to): &(Vec<Letter>, Vec<Letter>)| {
            let mut classes = Classes::default();
            let [from, to] = [from, to].map(|affix| {
                let mut side: Vec<_> = affix.iter().map(|letter| classes.piece(letter)).collect();
                side.insert(if self.is_prefix { side.len() } else { 0 }, Piece::Run);
                side
            });
            Pair { from, to, classes: classes.0.into_iter().map(|(_, class)| class).collect() }
        };
        self.pairs.iter().map(pair).collect()
    }
}

/// Those of one pair. A letter set has a name, and a wild card none.
#[derive(Default)]
struct Classes(Vec<(Option<char>, Class)>);

impl Classes {
    fn piece(&mut self, letter: &Letter) -> Piece {
        let (name, letters) = match letter {
            Letter::Literal(literal) => return Piece::Letter(*literal),
            Letter::Set(name, letters) => (Some(*name), letters),
            Letter::Wild(letters) => (None, letters),
        };
        let known = self.0.iter().position(|(other, _)| name.is_some() && *other == name);
        Piece::Class(known.unwrap_or_else(|| {
            self.0.push((name, Class { letters: letters.clone(), is_negated: false }));
            self.0.len() - 1
        }))
    }
}
