//! Phrase-structure grammars with tables or lexical rules. A small lexicon is spelt out at once.
//! With a large one, each input is parsed by the grammar with just the entries that it spells,
//! until that has taken about as long as spelling it out would.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use idlp_grammar::Tables;
use idlp_lexicon::{Entry, Failure, Lexicon};
use idlp_source::Sources;
use idlp_source::lattice::Lattice;
use idlp_store::Exceeded;

use super::phrase_structure::PhraseStructure;
use super::{Compiled, Engine, Run, Unfinished};
use crate::{Error, Options, Statistics};

/// A lexicon is small if it has no more stems and entries than these.
const SMALL: (usize, usize) = (3_000, 12_000);
/// The most entries that are ever spelt out.
pub const MAX_SPELT_OUT: usize = 1_000_000;
/// Spelling out a stem costs about as much as compiling this many rules.
const RULES_PER_STEM: usize = 2;
/// Entries are spelt out for speed only if the memory limit has this much for each, which is some
/// three times what one takes.
const BYTES_PER_ENTRY: usize = 16 << 10;

/// The tables with all entries if the lexicon is small or `must_be_whole`, and else with none.
/// It also tells whether they have all.
pub fn first_tables(lexicon: &Lexicon, must_be_whole: bool) -> Result<(Tables, bool), Failure> {
    let entries = if must_be_whole {
        Some(lexicon.all(MAX_SPELT_OUT)?)
    } else if lexicon.stems().len() <= SMALL.0 {
        lexicon.all(SMALL.1).ok()
    } else {
        None
    };
    let tables =
        lexicon.compile(entries.as_deref().unwrap_or_default()).map_err(Failure::Faults)?;
    Ok((tables, entries.is_some()))
}

/// For work other than a parse.
pub fn error(failure: Failure, sources: &Arc<Sources>) -> Error {
    match failure {
        Failure::Limit(most, what) => {
            Error::invalid(format!("spelling out the lexicon met the limit of {most} {what}"))
        }
        Failure::Faults(faults) => Error::located(faults, sources),
    }
}

pub struct Lexical {
    lexicon: Lexicon,
    first: PhraseStructure,
    /// The first tables have all entries.
    is_whole: bool,
    whole: OnceLock<Result<PhraseStructure, Failure>>,
    /// The rules that have been compiled for single inputs.
    recompiled: AtomicUsize,
    /// All entries could be spelt out within the memory limit.
    fits: OnceLock<bool>,
    sources: Arc<Sources>,
}

impl Lexical {
    pub fn new(
        lexicon: Lexicon,
        first: PhraseStructure,
        is_whole: bool,
        sources: Arc<Sources>,
    ) -> Self {
        let (whole, recompiled, fits) = Default::default();
        Self { lexicon, first, is_whole, whole, recompiled, fits, sources }
    }

    fn with(&self, entries: &[Entry]) -> Result<PhraseStructure, Failure> {
        let tables = self.lexicon.compile(entries).map_err(Failure::Faults)?;
        Ok(PhraseStructure::new(tables, self.sources.clone()))
    }

    /// Whether parses should have all entries from now on. The results are the same either way.
    fn whole_pays(&self, options: &Options) -> bool {
        let fits = || {
            let most = MAX_SPELT_OUT.min(options.internal().limits.memory / BYTES_PER_ENTRY);
            let entries = self.lexicon.all(most);
            entries.is_ok_and(|all| self.whole.get_or_init(|| self.with(&all)).is_ok())
        };
        self.recompiled.load(Ordering::Relaxed) > RULES_PER_STEM * self.lexicon.stems().len()
            && *self.fits.get_or_init(fits)
    }

    /// Lends out a parser that has every entry in the input, or every entry at all.
    fn parser_for<T>(
        &self,
        input: Option<&Lattice>,
        work: impl FnOnce(&PhraseStructure) -> T,
    ) -> Result<T, Failure> {
        if self.is_whole {
            return Ok(work(&self.first));
        }
        if let Some(input) = input.filter(|input| !input.has_wildcard()) {
            let parser = self.with(&self.lexicon.within(input)?)?;
            self.recompiled.fetch_add(parser.tables.rules.len(), Ordering::Relaxed);
            return Ok(work(&parser));
        }
        let whole = self.whole.get_or_init(|| self.with(&self.lexicon.all(MAX_SPELT_OUT)?));
        whole.as_ref().map(work).map_err(Failure::clone)
    }
}

impl Engine for Lexical {
    fn compiled(&self) -> Compiled<'_> {
        self.first.compiled()
    }

    fn lexicon(&self) -> Option<(&Lexicon, bool)> {
        Some((&self.lexicon, self.is_whole))
    }

    fn tables_for(&self, input: Option<&Lattice>) -> Result<Option<Arc<Tables>>, Error> {
        let tables = self.parser_for(input, |parser| Some(parser.tables.clone()));
        tables.map_err(|failure| error(failure, &self.sources))
    }

    fn knows(&self, token: &str) -> bool {
        self.first.knows(token) || !self.is_whole && self.lexicon.knows(token)
    }

    fn vocabulary(&self) -> Box<dyn Iterator<Item = &str> + '_> {
        let stems = if self.is_whole { &[] } else { self.lexicon.stems() };
        Box::new(
            self.first.vocabulary().chain(stems.iter().flat_map(|stem| stem.spelling.split(' '))),
        )
    }

    fn parse(&self, input: &Lattice, options: &Options) -> Run {
        let wanted = Some(input).filter(|_| !self.whole_pays(options));
        self.parser_for(wanted, |parser| parser.parse(input, options)).unwrap_or_else(|failure| {
            let unfinished = match failure {
                Failure::Limit(most, what) => Unfinished::Stop(Exceeded::Other(most, what).into()),
                faults => Unfinished::Fault(error(faults, &self.sources)),
            };
            Run { result: Err(unfinished), statistics: Statistics::default() }
        })
    }

    fn boundaries(&self, tokens: &[String]) -> Result<Vec<Vec<String>>, Error> {
        self.parser_for(Some(&Lattice::sentence(tokens)), |parser| parser.boundaries(tokens))
            .map_err(|failure| error(failure, &self.sources))?
    }
}
