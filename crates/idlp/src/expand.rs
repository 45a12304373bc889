//! A grammar as plain rules.

use idlp_grammar::{Tables, model};
use idlp_source::{Sources, Span};

use crate::engine::Compiled;
use crate::{Error, Grammar, Options};

/// The notation that [`Grammar::expand`] writes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// `.idlp` without metarules, principles, head and foot features, defaults, aliases, includes,
    /// tables or lexical rules.
    #[default]
    Idlp,
    /// Ordered rules for NLTK's feature chart parsers.
    Fcfg,
    /// A bottom-up recogniser in Constraint Handling Rules, with one propagation rule for each
    /// ordered rule. The grammar must be context-free.
    Chr,
    /// A multiple context-free grammar with the same derivations. The grammar must be minimalist.
    Mcfg,
}

impl Grammar {
    /// The text of a grammar that has plain rules only, and gives each sentence as many parses as
    /// this one. A comment above each rule that metarules derived tells its history.
    ///
    /// ```
    /// use idlp::{Grammar, Notation, Target};
    ///
    /// let text = "vp: VP -> V, NP\nmeta passive: VP -> ..., NP ==> VP[+PAS] -> ...";
    /// let expanded = Grammar::from_text(text, Notation::Idlp)?.expand(Target::Idlp)?;
    /// assert!(expanded.ends_with("vp+passive: VP[+PAS] -> V\n"));
    /// # Ok::<(), idlp::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The grammar is not of the kind that the target needs, or the target cannot keep its counts;
    /// [`Error::diagnostics`] then tells where and why.
    pub fn expand(&self, target: Target) -> Result<String, Error> {
        if let (Target::Mcfg, Compiled::Minimalist(grammar)) = (target, self.compiled()) {
            let text = idlp_mg::generate::write_mcfg(grammar, &Options::new().limits);
            return text.map_err(|limit| Error::invalid(format!("the MCFG is too large: {limit}")));
        }
        let tables = &*self.tables(
            "a minimalist grammar cannot be expanded to phrase-structure rules; use the target mcfg",
            "a DELPH-IN grammar cannot be expanded; `show` prints one type, rule or entry",
        )?;
        let lexicon = &tables.model.lexicon;
        let mut unspelt = (lexicon.patterns.iter().map(|each| each.span))
            .chain(lexicon.splits.iter().map(|each| each.span));
        if let Some(span) = unspelt.next().filter(|_| target != Target::Idlp) {
            let refusal = "the target has no patterns and no split tokens";
            let refusal = idlp_source::Diagnostic::error(span, refusal);
            return Err(Error::located([refusal], self.sources()));
        }
        if let (Target::Fcfg | Target::Chr, Some((device, span))) =
            (target, tables.model.domain_device())
        {
            let name = if target == Target::Fcfg { "fcfg" } else { "chr" };
            let refusal =
                format!("the target {name} has no word-order domains, and this is {device}");
            let refusal =
                idlp_source::Diagnostic::error(span, refusal).help("the target idlp keeps them");
            return Err(Error::located([refusal], self.sources()));
        }
        let comment = |rule: &model::Rule| history(rule, tables, self.sources());
        let text = match target {
            Target::Mcfg => {
                return Err(Error::invalid("the target mcfg needs a minimalist grammar"));
            }
            Target::Fcfg => idlp_notation::write::fcfg(tables, &comment),
            Target::Chr => idlp_chr::strategy::chr(tables),
            Target::Idlp => {
                idlp_notation::write::idlp(&tables.model, tables.signature.vocabulary(), &comment)
            }
        };
        text.map_err(|refusal| Error::located([refusal], self.sources()))
    }
}

fn history(rule: &model::Rule, tables: &Tables, sources: &Sources) -> Option<String> {
    let place = |span: Span| match sources.location(span) {
        location if span.file == 0 => format!("line {}", location.line),
        location => format!("{}:{}", crate::printable(&location.file), location.line),
    };
    let (name, lexical) = match &rule.origin {
        Some(origin) => (idlp_fs::quoted(&origin.stem.spelling), &origin.rules[..]),
        None => {
            let source = &tables.written_rules()[rule.history.as_ref()?.source];
            (source.label.as_deref().unwrap_or("the rule").to_owned(), &[][..])
        }
    };
    let steps = lexical.iter().chain(rule.history.iter().flat_map(|history| &history.metarules));
    let steps: Vec<_> = steps.map(|(name, span)| format!("{name} ({})", place(*span))).collect();
    (!steps.is_empty())
        .then(|| format!("from {name} ({}) by {}", place(rule.span), steps.join(", then ")))
}
