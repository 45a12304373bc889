//! DELPH-IN grammars: the chart parser, with their tokeniser, names and semantics.

use std::sync::Arc;

use idlp_forest::{Derivation, Forest, Label, NodeId};
use idlp_grammar::{Diagnostic, Morphology};
use idlp_mrs::{Semantics, Vpm};
use idlp_read::{Delphin, Sources, Tokeniser};
use idlp_render::view::{self, Content, EdgeKind};

use super::phrase_structure::{self, PhraseStructure};
use super::{Compiled, Engine, Parsed, Run, Stop, shared};
use crate::{Count, Error, Options, View};

pub struct Signs {
    phrases: PhraseStructure,
    tokeniser: Tokeniser,
    semantics: Arc<Semantics>,
}

impl Signs {
    pub fn new(
        phrases: PhraseStructure,
        delphin: Delphin,
        sources: &Sources,
    ) -> Result<Self, Vec<Diagnostic>> {
        let text = |file| sources.files().nth(file as usize).map_or("", |(_, text)| text);
        let vpm = delphin.vpm.map(|file| Vpm::read(text(file), file)).transpose()?;
        let semantics = Arc::new(Semantics::new(vpm, |key| delphin.config.get(key)));
        Ok(Self { phrases, tokeniser: delphin.tokeniser, semantics })
    }

    fn morphology(&self) -> &Morphology {
        self.phrases.tables().morphology.as_ref().expect("a grammar of signs has a morphology")
    }
}

impl Engine for Signs {
    fn compiled(&self) -> Compiled<'_> {
        self.phrases.compiled()
    }

    fn knows(&self, token: &str) -> bool {
        self.morphology().knows(token)
    }

    fn vocabulary(&self) -> Box<dyn Iterator<Item = &str> + '_> {
        Box::new(self.morphology().stems().flat_map(|stem| stem.split(' ')))
    }

    fn tokeniser(&self) -> Option<&Tokeniser> {
        Some(&self.tokeniser)
    }

    fn parse(&self, tokens: &[String], options: &Options) -> Run {
        self.phrases.run(tokens, options, |chart| {
            Box::new(Finished { chart, tokens: tokens.to_vec(), semantics: self.semantics.clone() })
        })
    }

    fn boundaries(&self, _: &[String]) -> Result<Vec<Vec<String>>, Error> {
        Err(Error::invalid("a DELPH-IN grammar has no boundaries, since its signs have no names"))
    }

    fn has_derived_trees(&self) -> bool {
        false
    }
}

struct Finished {
    chart: phrase_structure::Finished,
    tokens: Vec<String>,
    semantics: Arc<Semantics>,
}

impl Finished {
    /// Completes an edge whose text is the name of its rule.
    fn worded(&self, mut edge: view::Edge) -> view::Edge {
        match edge.kind {
            EdgeKind::Word => edge.text = self.tokens[edge.start..edge.end].join(" "),
            EdgeKind::Active => edge.text += " •",
            _ => {}
        }
        edge
    }
}

impl Parsed for Finished {
    fn count(&self) -> Count {
        self.chart.count()
    }

    fn tree_of(&self, derivation: Derivation, view: View) -> Result<view::Tree, Stop> {
        let mut tree = self.chart.tree_of(derivation, view)?;
        for node in &mut tree.nodes {
            if let Content::Word(word) = &mut node.content {
                *word = self.tokens[node.start..node.end].join(" ");
            }
        }
        Ok(view::Tree { is_named_by_rules: true, ..tree })
    }

    fn has_semantics(&self) -> bool {
        true
    }

    fn mrs_of(&self, derivation: Derivation) -> Result<Option<String>, Stop> {
        let parse = &self.chart.parse;
        let (sign, signature) =
            parse.root(&derivation).map_err(|exceeded| shared::stop(&exceeded, None))?;
        Ok(Some(self.semantics.simple_mrs(&signature, &sign)))
    }

    fn packed(&self) -> Option<&Forest> {
        self.chart.packed()
    }

    fn edge(&self, node: NodeId) -> view::Edge {
        self.worded(phrase_structure::edge(self.chart.parse.named_edge(node)))
    }

    fn step(&self, label: Label, from: Vec<usize>) -> view::Step {
        self.chart.step(label, from)
    }

    fn step_name(&self, label: Label) -> Option<String> {
        self.step(label, Vec::new()).rule?.label.clone()
    }

    fn is_active(&self, node: NodeId) -> bool {
        self.chart.is_active(node)
    }

    fn chart(&self) -> Vec<view::ChartEntry> {
        let named = |view::ChartEntry { edge, step }| {
            let text = step.rule.as_ref().and_then(|rule| rule.label.clone()).unwrap_or_default();
            view::ChartEntry { edge: self.worded(view::Edge { text, ..edge }), step }
        };
        self.chart.chart().into_iter().map(named).collect()
    }
}
