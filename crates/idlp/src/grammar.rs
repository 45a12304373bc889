//! A compiled grammar.

mod brackets;
mod words;

use std::collections::{HashMap, HashSet};
use std::fmt;
use std::sync::{Arc, OnceLock};

use idlp_source::lattice::{Lattice, Pattern};
use idlp_source::limits::{LINE_LENGTH, TOKENS};
use idlp_source::{Knowledge, Sources};

use self::words::Words;
use crate::engine::{Compiled, Engine, Run, Stop, Unfinished};
use crate::input::{self, Input, Kind};
use crate::labels::Conventions;
use crate::limit::Sentence;
use crate::{Diagnostic, Error, Forest, Format, Options, Statistics, View};

/// A compiled grammar. It is cheap to clone, and many threads may parse with it at once.
#[derive(Clone)]
pub struct Grammar(Arc<Inner>);

/// What it takes, besides its sources, to load a grammar again.
#[derive(Clone)]
pub(crate) struct Recipe {
    pub notation: idlp_notation::Notation,
    pub start: Option<String>,
}

struct Inner {
    engine: Arc<dyn Engine>,
    /// Under a strategy, the grammar with its own parser.
    base: Option<Grammar>,
    sources: Arc<Sources>,
    recipe: Recipe,
    warnings: Vec<Diagnostic>,
    conventions: Arc<Conventions>,
    /// The known tokens by their lower-case and loose forms, made when a sentence first needs it.
    folded: OnceLock<HashMap<String, String>>,
}

impl Grammar {
    pub(crate) fn new(
        engine: Arc<dyn Engine>,
        sources: Arc<Sources>,
        recipe: Recipe,
        warnings: Vec<Diagnostic>,
    ) -> Self {
        let conventions = Arc::new(Conventions::new(match engine.compiled() {
            Compiled::PhraseStructure(tables) => Some(tables.clone()),
            Compiled::Delphin(grammar) => Some(grammar.tables.clone()),
            Compiled::Minimalist(_) => None,
        }));
        Self(Arc::new(Inner {
            engine,
            conventions,
            base: None,
            sources,
            recipe,
            warnings,
            folded: OnceLock::new(),
        }))
    }

    pub(crate) fn with_engine(&self, engine: Arc<dyn Engine>) -> Self {
        let (sources, warnings) = (self.0.sources.clone(), self.0.warnings.clone());
        let base = Some(self.without_strategy().clone());
        let conventions = self.0.conventions.clone();
        Self(Arc::new(Inner {
            engine,
            conventions,
            base,
            sources,
            recipe: self.0.recipe.clone(),
            warnings,
            folded: OnceLock::new(),
        }))
    }

    /// Whether there is any view besides the derivation.
    fn has_derived_trees(&self) -> bool {
        matches!(self.compiled(), Compiled::Minimalist(_))
    }

    pub(crate) fn has_strategy(&self) -> bool {
        self.0.base.is_some()
    }

    /// Whether its strategy declares no constituents. There are then no counts and no trees:
    /// [`Grammar::parse`] fails, and [`Grammar::recognise`] takes its place.
    pub fn only_recognises(&self) -> bool {
        self.engine().only_recognises()
    }

    pub(crate) fn without_strategy(&self) -> &Grammar {
        self.0.base.as_ref().unwrap_or(self)
    }

    pub(crate) fn engine(&self) -> &Arc<dyn Engine> {
        &self.0.engine
    }

    pub(crate) fn compiled(&self) -> Compiled<'_> {
        self.0.engine.compiled()
    }

    /// Its tables, if it declares types.
    pub(crate) fn typed(&self) -> Option<&Arc<idlp_grammar::Tables>> {
        self.0.conventions.typed()
    }

    /// Fails if a path has a feature that the grammar lacks.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub(crate) fn check_features(&self, paths: &[String]) -> Result<(), Error> {
        self.0.conventions.check(paths)
    }

    pub(crate) fn sources(&self) -> &Arc<Sources> {
        &self.0.sources
    }

    pub(crate) fn recipe(&self) -> &Recipe {
        &self.0.recipe
    }

    /// What is suspect in the grammar.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.0.warnings
    }

    /// Parses a sentence with the default [`Options`].
    pub fn parse(&self, sentence: &str) -> Result<Forest, Error> {
        self.parse_with(sentence, &Options::default())
    }

    /// Finds all the parses of a sentence, which may be none.
    ///
    /// # Errors
    ///
    /// The parse met a limit or was cancelled, so the result is unknown. Or the grammar's strategy
    /// has a fault, or [only recognises](Grammar::only_recognises).
    pub fn parse_with(&self, sentence: &str, options: &Options) -> Result<Forest, Error> {
        self.parse_input(&Input::sentence(sentence), options)
    }

    /// Finds all the parses of all the strings of an input, in one forest.
    ///
    /// # Errors
    ///
    /// As for [`parse_with`](Self::parse_with). Or a pattern is faulty. A strategy takes only a
    /// sentence, a DELPH-IN grammar no wildcard or prefix, and a minimalist grammar no brackets.
    pub fn parse_input(&self, input: &Input, options: &Options) -> Result<Forest, Error> {
        if self.only_recognises() {
            return Err(Error::invalid(
                "the strategy declares no constituents, so it only recognises and gives no forest",
            ));
        }
        self.run(input, options)
    }

    /// The result has no count if the grammar only recognises.
    pub(crate) fn run(
        &self,
        Input { text, kind }: &Input,
        options: &Options,
    ) -> Result<Forest, Error> {
        let lattice = match kind {
            Kind::Sentence => &self.sentence(text, options)?,
            Kind::Tokens(tokens) | Kind::Prefix(tokens) if tokens.len() > TOKENS => {
                return Err(self.too_large(text, too_many(tokens)));
            }
            Kind::Tokens(tokens) => &Lattice::sentence(tokens),
            Kind::Prefix(tokens) => &Lattice::prefix(tokens),
            Kind::Lattice(lattice) => &**lattice,
            Kind::Pattern => return self.run_pattern(text, options),
        };
        if !lattice.is_sentence() {
            self.refuse_if_liberated("only a plain sentence, and no lattice or prefix")?;
        }
        self.run_lattice(text, lattice, options)
    }

    /// A phrase with gaps covers a set of positions, which means nothing where paths may loop.
    fn refuse_if_liberated(&self, what: &str) -> Result<(), Error> {
        match self.compiled() {
            Compiled::PhraseStructure(tables) if tables.liberation.is_some() => {
                Err(Error::invalid(format!(
                    "a grammar with a liberated daughter (`~`) can parse {what}"
                )))
            }
            _ => Ok(()),
        }
    }

    fn run_pattern(&self, text: &str, options: &Options) -> Result<Forest, Error> {
        if text.len() > LINE_LENGTH {
            return Err(
                self.too_large(text, format!("the pattern is longer than {LINE_LENGTH} bytes"))
            );
        }
        let mut untokenised = Ok(());
        let pattern = Pattern::read(text, &mut |word| {
            self.tokenise(word, options).unwrap_or_else(|error| {
                untokenised = Err(error);
                Vec::new()
            })
        });
        untokenised?;
        let pattern = pattern.map_err(|error| input::fault("<pattern>", text, *error))?;
        if !pattern.brackets.is_empty() && (self.has_strategy() || self.has_derived_trees()) {
            return Err(Error::invalid(
                "a pattern can have no brackets under a strategy, or for a minimalist grammar",
            ));
        }
        let lattice = pattern.lattice().map_err(|why| self.too_large(text, why.to_string()))?;
        if !lattice.is_sentence() || !pattern.brackets.is_empty() {
            self.refuse_if_liberated("only a plain sentence, and no pattern")?;
        }
        if !pattern.brackets.is_empty()
            && !matches!(self.token_words().split_input(&lattice), Ok(None))
        {
            return Err(Error::invalid(
                "in a pattern with brackets, write a split token as its pieces",
            ));
        }
        let limits = options.limits.started();
        if pattern.brackets.is_empty() {
            return self.run_lattice(text, &lattice, options);
        }
        // The best trees that fit the brackets need not be among the best of all.
        let mut options = options.clone();
        options.best = None;
        let forest = self.run_lattice(text, &lattice, &options)?;
        let packed = brackets::select(forest.parsed(), (&pattern, &lattice), &limits)
            .map_err(|exceeded| forest.limit(exceeded.into()))?;
        forest.part(packed)
    }

    fn run_lattice(
        &self,
        text: &str,
        lattice: &Lattice,
        options: &Options,
    ) -> Result<Forest, Error> {
        let split =
            self.token_words().split_input(lattice).map_err(|why| self.too_large(text, why))?;
        let spine = split.as_ref().filter(|_| lattice.is_sentence()).and_then(Lattice::spine);
        let lattice = split.as_ref().unwrap_or(lattice);
        let Run { result, statistics } = self.0.engine.parse(lattice, options);
        let tokens = spine.unwrap_or_else(|| lattice.tokens().map(str::to_owned).collect());
        let mut seen = HashSet::new();
        let unknown = tokens.iter().filter(|token| !self.knows(token) && seen.insert(*token));
        let sentence =
            Sentence { text: text.to_owned(), unknown: unknown.cloned().collect(), tokens };
        match result {
            Ok(parsed) if parsed.packed().is_some_and(|forest| !forest.is_counted()) => {
                Err(Error::limit(Stop::too_many_parses(), sentence, statistics))
            }
            Ok(parsed) => Ok(Forest::new(
                sentence,
                parsed,
                statistics,
                self.has_derived_trees(),
                self.0.conventions.clone(),
                options,
            )),
            Err(Unfinished::Stop(stop)) => {
                Err(Error::limit(stop, sentence, statistics).counted(!self.only_recognises()))
            }
            Err(Unfinished::Fault(error)) => Err(error),
        }
    }

    /// Each token of a sentence, with the names of the phrases that may open at it.
    ///
    /// # Errors
    ///
    /// The grammar is a minimalist or a DELPH-IN one.
    pub fn boundaries(
        &self,
        sentence: &str,
        options: &Options,
    ) -> Result<Vec<(String, Vec<String>)>, Error> {
        let tokens = self.likeliest_tokens(sentence, options)?;
        let phrases = self.0.engine.boundaries(&tokens)?;
        Ok(tokens.into_iter().zip(phrases).collect())
    }

    /// Fails unless the trees of this grammar have that view.
    pub fn check_view(&self, view: View) -> Result<(), Error> {
        view.check(self.has_derived_trees())
    }

    /// Fails unless the parses of this grammar can be written in that format.
    pub fn check_format(&self, format: Format) -> Result<(), Error> {
        format.check(matches!(self.compiled(), Compiled::Delphin(_)))
    }

    /// The tables of a phrase-structure grammar with all its entries, or the refusal for its kind.
    pub(crate) fn tables(
        &self,
        minimalist: &str,
        delphin: &str,
    ) -> Result<Arc<idlp_grammar::Tables>, Error> {
        let refusal =
            if matches!(self.compiled(), Compiled::Delphin(_)) { delphin } else { minimalist };
        self.engine().tables_for(None)?.ok_or_else(|| Error::invalid(refusal))
    }

    /// Whether this very token occurs in a rule, can be spelt from a stem, fits a pattern, or
    /// splits into such tokens.
    pub fn knows(&self, token: &str) -> bool {
        self.token_words().knowledge(token) > Knowledge::None
    }

    fn token_words(&self) -> Words<'_> {
        Words::of(&*self.0.engine)
    }

    /// One sequence of tokens, where `split` statements allow several.
    pub(crate) fn likeliest_tokens(
        &self,
        sentence: &str,
        options: &Options,
    ) -> Result<Vec<String>, Error> {
        Ok(self.token_words().likeliest(&self.tokenise(sentence, options)?))
    }

    /// The known token that this one is most likely a slip for.
    pub fn near_spelling(&self, token: &str) -> Option<&str> {
        idlp_source::suggest(token, self.0.engine.vocabulary())
    }

    pub(crate) fn tokenise(&self, sentence: &str, options: &Options) -> Result<Vec<String>, Error> {
        Ok(self.sentence(sentence, options)?.tokens().map(str::to_owned).collect())
    }

    fn sentence(&self, sentence: &str, options: &Options) -> Result<Lattice, Error> {
        let knows = |token: &str| self.knows(token);
        let knowledge = |token: &str| self.token_words().knowledge(token);
        let other_case = |token: &str| self.folded().get(&token.to_lowercase()).cloned();
        let tokens = match self.0.engine.tokeniser() {
            Some(tokeniser) => (tokeniser.tokenise_mending(sentence, options.exact, &knows))
                .map(|way| (way.tokens, Some(way.offsets))),
            None => {
                Ok((idlp_source::tokenise(sentence, options.exact, &knowledge, &other_case), None))
            }
        };
        let reason = match tokens {
            Ok((tokens, offsets)) if tokens.len() <= TOKENS => {
                return Ok(Lattice::sentence(&tokens).with_offsets(offsets));
            }
            Ok((tokens, _)) => too_many(&tokens),
            Err(runaway) => runaway.to_string(),
        };
        Err(self.too_large(sentence, reason))
    }

    /// For an input that meets a limit before it is parsed.
    fn too_large(&self, text: &str, reason: String) -> Error {
        let sentence = Sentence { text: text.to_owned(), ..Sentence::default() };
        let error = Error::limit(Stop::because(reason), sentence, Statistics::default());
        error.counted(!self.only_recognises())
    }

    fn folded(&self) -> &HashMap<String, String> {
        self.0.folded.get_or_init(|| {
            let mut folded = HashMap::new();
            for token in self.0.engine.vocabulary() {
                folded.entry(token.to_lowercase()).or_insert_with(|| token.to_owned());
            }
            let has_loose_forms = |token: &&str| !token.is_ascii() || token.contains('I');
            for token in self.0.engine.vocabulary().filter(has_loose_forms) {
                for form in idlp_source::loose_forms(token) {
                    folded.entry(form).or_insert_with(|| token.to_owned());
                }
            }
            folded
        })
    }
}

fn too_many(tokens: &[String]) -> String {
    format!("the sentence has {} tokens, and the most is {TOKENS}", tokens.len())
}

impl fmt::Debug for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Grammar").field("warnings", &self.warnings()).finish_non_exhaustive()
    }
}
