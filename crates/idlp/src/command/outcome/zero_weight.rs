//! Why a sentence that parses has the probability 0.

use idlp::{Error, Forest, Grammar, printable};
use idlp_forest::Step;

use crate::command::report::{Message, counted};
use crate::engine::Compiled;

const SHOWN_RULES: usize = 3;

const HELP: &str = "training gives 0 to what its corpus never uses; add a sentence like this one to \
                    the corpus, or give the rule a weight";

/// A note that names the rules of weight 0, if every parse has one.
pub fn note(grammar: &Grammar, forest: &Forest) -> Result<Option<Message>, Error> {
    let rules = fewest_rules(grammar, forest)?;
    if rules.is_empty() {
        return Ok(None);
    }
    let (sentence, number) = (printable(forest.sentence()), counted(rules.len(), "rule"));
    let mut text = format!("\"{sentence}\" parses, but needs {number} of weight 0:");
    for rule in rules.iter().take(SHOWN_RULES) {
        text += &format!("\n    {}", printable(&described(rule)));
    }
    if rules.len() > SHOWN_RULES {
        text += &format!("\n    and {} more", rules.len() - SHOWN_RULES);
    }
    Ok(Some(Message::note(text).help(HELP)))
}

/// The rules of weight 0 in the parse that takes the fewest steps by them, as weights files name them.
fn fewest_rules(grammar: &Grammar, forest: &Forest) -> Result<Vec<String>, Error> {
    let parsed = forest.parsed();
    let Some(packed) = parsed.packed() else { return Ok(Vec::new()) };
    let is_zero = |node, step: &Step| parsed.log_probability(node, step) == f64::NEG_INFINITY;
    let scores = packed.step_weights(|node, step| if is_zero(node, step) { -1.0 } else { 0.0 });
    let Some(tree) = forest.ranked(&scores)?.derivation(&0u8.into())? else {
        return Ok(Vec::new());
    };
    let steps = tree.nodes.iter().map(|used| (used.node, tree.step(used)));
    let mut rules: Vec<_> = steps
        .filter(|(node, step)| is_zero(*node, step))
        .filter_map(|(node, step)| parsed.rule_key(node, &step))
        .collect();
    // The step of a minimalist root bears the weight of its `start` rule too, and either may be 0.
    if let Compiled::Minimalist(grammar) = grammar.compiled()
        && let Some(weights) = &grammar.lexicon.rule_weights
    {
        rules.extend(parsed.start_key(tree.nodes[0].node));
        rules.retain(|rule| weights.get(rule).is_none_or(|&weight| weight == 0.0));
    }
    rules.sort();
    rules.dedup();
    Ok(rules)
}

fn described(rule: &str) -> String {
    match rule.split('\t').collect::<Vec<_>>()[..] {
        [state, "entry", word, _] => format!("the entry `{word} {state}`"),
        [state, operation, first, ""] => format!("`{state}` by {operation} from `{first}`"),
        [state, operation, first, second] => {
            format!("`{state}` by {operation} from `{first}` and `{second}`")
        }
        _ => rule.to_owned(),
    }
}
