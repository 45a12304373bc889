//! From a token to its stems, with the spelling rules that lead back to the token.

use idlp_grammar::RuleId;
use idlp_source::spelling::{Pair, Piece};
use idlp_store::Exceeded;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::statements::{Signs, Status};

#[derive(Debug, Default)]
pub struct Morphology {
    /// By rule: its status, and its index among the instances.
    instances: Vec<(Status, usize)>,
    pub generics: Vec<RuleId>,
    /// The tokens of a stem are joined by spaces.
    stems: FxHashMap<String, Vec<RuleId>>,
    /// The tokens of the stems that have several.
    parts: FxHashSet<String>,
    longest_stem: usize,
    /// The lexical rules that leave the spelling as it is.
    pub unspelt: Vec<RuleId>,
    /// The pairs of the other lexical rules, by the last letter of what they spell, if it is fixed.
    spelt: FxHashMap<Option<char>, Vec<(RuleId, Pair)>>,
    /// By form.
    irregular: FxHashMap<String, Vec<(RuleId, String)>>,
    /// The stems to which a rule does not apply regularly.
    blocked: FxHashSet<(RuleId, String)>,
    max_rules: Option<usize>,
}

/// A stage in the spelling of a word.
#[derive(Clone, Debug, Default)]
pub struct Form {
    /// In lower case.
    pub text: String,
    /// The entries that have it for a stem.
    pub entries: Vec<RuleId>,
    /// Each rule that leads on towards the word, and the index of the form that it makes.
    pub next: Vec<(RuleId, usize)>,
}

/// A pair with wild cards on its left can stand for many forms; more than this are a limit.
const MAX_FORMS: usize = 100_000;
/// ACE's default for `ortho-max-rules`.
const USUAL_RULES: usize = 7;
const TOO_DEEP: Exceeded =
    Exceeded::Other(USUAL_RULES, "spelling rules in a word, which `ortho-max-rules` raises,");
const TOO_MANY: Exceeded = Exceeded::Other(MAX_FORMS, "analyses of a word's spelling");

impl Morphology {
    pub(super) fn new(signs: &Signs) -> Self {
        Self { max_rules: signs.max_spelling_rules, ..Self::default() }
    }

    /// Adds the next rule. Only an entry has a stem.
    pub(super) fn add(&mut self, signs: &Signs, index: usize, stem: String) {
        let (rule, instance) = (RuleId(self.instances.len() as u32), &signs.instances[index]);
        self.instances.push((instance.status, index));
        if instance.status == Status::GenericEntry {
            self.generics.push(rule);
        } else if instance.status == Status::Entry {
            let length = stem.split(' ').count();
            self.longest_stem = self.longest_stem.max(length);
            self.parts.extend(stem.split(' ').filter(|_| length > 1).map(str::to_owned));
            self.stems.entry(stem).or_default().push(rule);
        } else if instance.status == Status::LexicalRule {
            let irregulars = signs.irregulars.iter().filter(|irregular| irregular.rule == index);
            for irregular in irregulars.clone() {
                let step = (rule, irregular.stem.clone());
                self.irregular.entry(irregular.form.clone()).or_default().push(step.clone());
                self.blocked.insert(step);
            }
            match &instance.spelling {
                Some(spelling) => {
                    for pair in spelling.over_words() {
                        let last = match pair.to.last() {
                            Some(&Piece::Letter(letter)) => Some(letter),
                            _ => None,
                        };
                        self.spelt.entry(last).or_default().push((rule, pair));
                    }
                }
                None if irregulars.count() == 0 => self.unspelt.push(rule),
                None => {}
            }
        }
    }

    pub fn status(&self, rule: RuleId) -> Status {
        self.instances[rule.index()].0
    }

    /// The entries too.
    pub fn rules(&self) -> impl Iterator<Item = RuleId> {
        (0..self.instances.len() as u32).map(RuleId)
    }

    /// An index into the instances.
    pub fn instance(&self, rule: RuleId) -> usize {
        self.instances[rule.index()].1
    }

    /// In tokens.
    pub fn longest_stem(&self) -> usize {
        self.longest_stem
    }

    /// Whether some stem of several tokens has this one.
    pub fn is_part(&self, token: &str) -> bool {
        self.parts.contains(&token.to_lowercase())
    }

    pub fn stems(&self) -> impl Iterator<Item = &str> {
        self.stems.keys().map(String::as_str)
    }

    /// Whether the token can be spelt from some stem, or from a token of one.
    pub fn knows(&self, token: &str) -> bool {
        let forms = self.forms(token);
        forms.map_or(true, |forms| {
            forms.keys().any(|(text, _)| self.stems.contains_key(text) || self.parts.contains(text))
        })
    }

    /// All the ways to spell a word of one or more tokens. The word itself comes first.
    pub fn analyse(&self, word: &str) -> Result<Vec<Form>, Exceeded> {
        Ok(self.forms(word)?.into_iter().map(|((text, _), form)| Form { text, ..form }).collect())
    }

    /// By text, and by the number of rules from there to the word.
    fn forms(
        &self,
        word: &str,
    ) -> Result<IndexMap<(String, usize), Form, FxBuildHasher>, Exceeded> {
        let mut forms = IndexMap::<_, Form, _>::default();
        forms.insert((word.to_lowercase(), 0), Form::default());
        let (mut next, mut beyond) = (0, Vec::new());
        while let Some(((text, depth), form)) = forms.get_index_mut(next) {
            form.entries = self.stems.get(text).cloned().unwrap_or_default();
            let (inner, depth) = (self.undo(text), depth + 1);
            if depth <= self.max_rules.unwrap_or(USUAL_RULES) {
                for (rule, text) in inner {
                    forms.entry((text, depth)).or_default().next.push((rule, next));
                }
            } else if self.max_rules.is_none() {
                beyond.extend(inner.into_iter().map(|(_, text)| text));
            }
            if forms.len() + beyond.len() > MAX_FORMS {
                return Err(TOO_MANY);
            }
            next += 1;
        }
        if !beyond.is_empty() {
            self.check_beyond(beyond, forms.keys().map(|(text, _)| text.clone()).collect())?;
        }
        Ok(forms)
    }

    /// Each rule that spells this text, with the text that it starts from.
    fn undo(&self, text: &str) -> Vec<(RuleId, String)> {
        let pairs = [None, text.chars().next_back()].map(|last| self.spelt.get(&last));
        let regular = pairs.into_iter().flatten().flatten().flat_map(|(rule, pair)| {
            let inner = pair.undo(text, &[], MAX_FORMS + 1).into_iter();
            inner.flatten().filter(|inner| !inner.is_empty()).map(|inner| (*rule, inner))
        });
        let irregular = self.irregular.get(text).into_iter().flatten().cloned();
        let mut inner: Vec<_> =
            regular.filter(|step| !self.blocked.contains(step)).chain(irregular).collect();
        inner.sort_unstable();
        inner.dedup();
        inner
    }

    /// Fails if a new stem lies behind a bound that the grammar did not set. Rules that add no
    /// letters can be undone for ever, so only the others are followed.
    fn check_beyond(
        &self,
        mut pending: Vec<String>,
        mut seen: FxHashSet<String>,
    ) -> Result<(), Exceeded> {
        let mut letters = 0;
        while let Some(text) = pending.pop() {
            if !seen.insert(text.clone()) {
                continue;
            }
            letters += text.len();
            if self.stems.contains_key(&text) || letters > MAX_FORMS {
                return Err(TOO_DEEP);
            }
            let inner = self.undo(&text).into_iter().map(|(_, inner)| inner);
            pending.extend(inner.filter(|inner| inner.len() < text.len()));
        }
        Ok(())
    }
}
