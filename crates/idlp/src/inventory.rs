//! Lists of what a grammar has.

use idlp_fs::TypeId;
use idlp_source::{Citations, Span};

use crate::engine::Compiled;
use crate::{Grammar, Rule};

impl Grammar {
    /// Its types with their immediate supertypes, each after those, the built-in ones included.
    /// It is empty if the grammar declares none.
    pub fn types(&self) -> Vec<(&str, Vec<&str>)> {
        let Some(tables) = self.typed() else { return Vec::new() };
        let (signature, names) = (&tables.signature, tables.signature.vocabulary());
        let kind = names.kind(TypeId::TOP);
        let is_listed = |&&ty: &&TypeId| names.kind(ty) == kind && ty != TypeId::RECORD;
        let types = signature.declared_types().iter().filter(is_listed);
        let parents = |ty| signature.parents(ty).into_iter().map(|ty| names.type_name(ty));
        types.map(|&ty| (names.type_name(ty), parents(ty).collect())).collect()
    }

    /// Its rules and entries: one for each alternative, and for each that a metarule derives.
    /// Those of a minimalist grammar are its entries, and then its adjunctions. A lexicon of over a
    /// million entries is left out.
    pub fn rules(&self) -> Vec<Rule> {
        fn places(tables: &idlp_grammar::Tables) -> Vec<(Span, Option<&str>)> {
            tables.rules.iter().map(|rule| (rule.span, rule.label.as_deref())).collect()
        }
        let whole = self.engine().tables_for(None).ok().flatten();
        let places = match self.compiled() {
            Compiled::PhraseStructure(tables) => places(whole.as_ref().unwrap_or(tables)),
            Compiled::Delphin(grammar) => places(&grammar.tables),
            Compiled::Minimalist(grammar) => {
                let entries = grammar.lexicon.entries.iter().map(|entry| entry.span);
                let adjunctions = grammar.lexicon.adjunctions.iter().map(|each| each.span);
                entries.chain(adjunctions).map(|span| (span, None)).collect()
            }
        };
        let citations = Citations::new(self.sources().clone(), places.len());
        let cite = |(index, (span, label))| Rule(citations.get(index, span, label));
        places.into_iter().enumerate().map(cite).collect()
    }

    /// The tokens that it knows, sorted. For a DELPH-IN grammar they are the stems, and so they are
    /// for a lexicon of thousands of entries, whose forms are made on demand.
    pub fn words(&self) -> Vec<&str> {
        let mut words: Vec<_> = self.engine().vocabulary().collect();
        words.sort_unstable();
        words.dedup();
        words
    }
}
