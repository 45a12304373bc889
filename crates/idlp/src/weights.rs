//! Weights for the rules of a grammar, apart from its text.

use std::collections::{HashMap, HashSet};
use std::fmt;
use std::path::Path;
use std::sync::Arc;

use idlp_grammar::{RuleId, Tables};
use idlp_mg::model::Lexicon;
use idlp_source::{STATE_COLUMNS, Sources, WeightRow, decode, read_weights, suggest};

use crate::{Diagnostic, Error, Options, files};

/// Later rows that name nothing get no suggestion, which takes a search of all the rules.
const SUGGESTIONS: usize = 10;
/// For listing the rules of a minimalist lexicon, which serves only to warn.
const CHECK_MEMORY: usize = 32 << 20;

/// A weights file, for [`Loader::weights`](crate::Loader::weights). It prints as that file's text.
#[derive(Clone)]
pub struct Weights {
    rows: Arc<[WeightRow]>,
    sources: Arc<Sources>,
}

impl Weights {
    /// Reads a file.
    ///
    /// # Errors
    ///
    /// It cannot be read, or has faults, which [`Error::diagnostics`] lists.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::read(path, &files::load(path)?)
    }

    /// Reads the text of such a file.
    pub fn from_text(text: &str) -> Result<Self, Error> {
        Self::read(Path::new("<weights>"), text.as_bytes())
    }

    /// Each rule with its weight. The name of a minimalist rule is four cells with tabs between them.
    pub fn iter(&self) -> impl Iterator<Item = (&str, f64)> {
        self.rows.iter().map(|row| (&*row.rule, row.weight))
    }

    fn read(name: &Path, bytes: &[u8]) -> Result<Self, Error> {
        let decoded = decode(bytes)
            .map_err(|error| Error::file("read", name, std::io::Error::other(error)))?;
        let mut sources = Sources::default();
        sources.add(name.display().to_string(), decoded.text);
        let sources = Arc::new(sources);
        let mut rows =
            read_weights(sources.file_text(0)).map_err(|all| Error::located(all, &sources))?;
        let (mut places, mut errors) = (HashMap::new(), Vec::new());
        for row in &mut rows {
            row.rule = with_sorted_movers(&row.rule);
            if let Some(first) = places.insert(row.rule.clone(), row.span) {
                let error = idlp_source::Diagnostic::error(row.span, "this rule has two weights");
                errors.push(error.related(first, "the other is here"));
            }
        }
        if !errors.is_empty() {
            return Err(Error::located(errors, &sources));
        }
        Ok(Self { rows: rows.into(), sources })
    }

    /// From the count, the total and the name of each rule.
    pub(crate) fn of_counts<'a>(
        is_minimalist: bool,
        rows: impl Iterator<Item = (f64, f64, &'a str)>,
    ) -> Result<Self, Error> {
        let names = if is_minimalist { STATE_COLUMNS.join("\t") } else { "rule".to_owned() };
        let mut text = format!("count\ttotal\t{names}\n");
        for (count, total, rule) in rows {
            let cells: Vec<_> = rule.split('\t').map(quoted).collect();
            text += &format!("{}\t{}\t{}\n", number(count), number(total), cells.join("\t"));
        }
        Self::from_text(&text)
    }

    /// Gives each rule its weight, or 0. The result is the warnings.
    pub(crate) fn apply_to_rules(
        &self,
        tables: &mut Tables,
        key: fn(&Tables, RuleId) -> String,
    ) -> Result<Vec<Diagnostic>, Error> {
        self.check_kind(false)?;
        let keys: Vec<_> =
            (0..tables.rules.len() as u32).map(|id| key(tables, RuleId(id))).collect();
        let weights: HashMap<_, _> = self.iter().collect();
        for rule in &mut tables.model.rules {
            rule.probability = Some(0.0);
        }
        for (rule, key) in tables.rules.iter().zip(&keys) {
            if let Some(&weight) = weights.get(&**key) {
                tables.model.rules[rule.source].probability = Some(weight);
            }
        }
        let advice = "a rule is named as `idlp train` names it";
        Ok(self.strays(&keys.iter().map(String::as_str).collect::<Vec<_>>(), advice))
    }

    /// The same for the rules over a lexicon's states.
    pub(crate) fn apply_to_lexicon(&self, lexicon: &mut Lexicon) -> Result<Vec<Diagnostic>, Error> {
        self.check_kind(true)?;
        let rules =
            idlp_mg::state_rules(lexicon, &Options::new().max_memory(CHECK_MEMORY).internal());
        lexicon.rule_weights =
            Some(self.iter().map(|(rule, weight)| (rule.to_owned(), weight)).collect());
        let Some(rules) = rules else {
            let message = "the lexicon has too many states to check that each row names a rule";
            let warning = idlp_source::Diagnostic::warning(Default::default(), message);
            return Ok(vec![Diagnostic::new(warning, &self.sources)]);
        };
        let advice = "no sentence has a derivation that takes this step";
        Ok(self.strays(&rules.iter().map(String::as_str).collect::<Vec<_>>(), advice))
    }

    fn check_kind(&self, is_minimalist: bool) -> Result<(), Error> {
        let Some(row) = self.rows.iter().find(|row| row.rule.contains('\t') != is_minimalist)
        else {
            return Ok(());
        };
        let message = if is_minimalist {
            "a minimalist grammar needs the columns `state`, `operation`, `first` and `second`"
        } else {
            "these weights are for a minimalist grammar; this one needs the column `rule`"
        };
        Err(Error::located([idlp_source::Diagnostic::error(row.span, message)], &self.sources))
    }

    /// A warning for each row that names none of the rules.
    fn strays(&self, rules: &[&str], advice: &str) -> Vec<Diagnostic> {
        let known: HashSet<_> = rules.iter().copied().collect();
        let warning = |(index, row): (usize, &WeightRow)| {
            let candidates = if index < SUGGESTIONS { rules } else { &[] };
            let meant =
                suggest(&row.rule, candidates.iter().copied()).map(|rule| rule.replace('\t', "  "));
            let warning =
                idlp_source::Diagnostic::warning(row.span, "the grammar has no such rule");
            let warning =
                idlp_source::with_suggestion(warning, meant.as_deref().map(str::trim_end), advice);
            Diagnostic::new(warning, &self.sources)
        };
        self.rows
            .iter()
            .filter(|row| !known.contains(&*row.rule))
            .enumerate()
            .map(warning)
            .collect()
    }
}

/// The order of a state's movers means nothing.
fn with_sorted_movers(rule: &str) -> String {
    let cells: Vec<_> = rule.split('\t').collect();
    let [state, operation, first, second] = cells[..] else { return rule.to_owned() };
    let sorted = |state: &str| {
        let mut chains: Vec<_> = state.split(", ").collect();
        chains[1..].sort_unstable();
        chains.join(", ")
    };
    let first = if operation == "entry" { first.to_owned() } else { sorted(first) };
    format!("{}\t{operation}\t{first}\t{}", sorted(state), sorted(second))
}

fn quoted(cell: &str) -> String {
    if cell.starts_with('"') {
        format!("\"{}\"", cell.replace('"', "\"\""))
    } else {
        cell.to_owned()
    }
}

fn number(value: f64) -> String {
    if (1e-4..1e15).contains(&value) { value.to_string() } else { format!("{value:e}") }
}

impl fmt::Display for Weights {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.sources.file_text(0))
    }
}

impl fmt::Debug for Weights {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}
