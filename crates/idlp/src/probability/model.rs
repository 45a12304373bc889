//! Probabilities from a model of local trees, given the sentence.

use idlp_forest::{Distribution, LocalTree};

use crate::{Error, Forest};

impl Forest {
    /// The same parses with the probabilities of the grammar's ranking model, if it has one.
    pub(super) fn under_model(&self) -> Result<Option<Forest>, Error> {
        let parsed = self.parsed();
        let Some(model) = parsed.ranking_model() else { return Ok(None) };
        let (packed, scores) = self.within_limits(|spend| {
            let symbol = |node, label| parsed.model_symbol(node, label);
            let score = |tree: &LocalTree| model.score(tree);
            self.packed().weigh_local_trees(symbol, model.depth(), score, spend)
        })?;
        let part = self.part(packed)?;
        let (parsed, packed) = (part.parsed(), part.packed());
        let mut weights = packed.step_weights(|node, step| parsed.log_probability(node, step));
        for (weight, score) in weights.iter_mut().zip(scores) {
            *weight += score;
        }
        let Distribution { mut weights, total, .. } =
            self.within_limits(|spend| Distribution::new(packed, weights, spend))?;
        // Each tree has one step of a root, which divides by the sum of all.
        if total.is_finite() {
            for (number, _) in packed.roots().iter().flat_map(|&root| packed.numbered_steps(root)) {
                weights[number] -= total;
            }
        }
        Ok(Some(part.rescored(&weights)))
    }
}
