//! The formulas after a source rule's `where` go on speaking of the source's daughters, though a
//! metarule removes some of them and adds others.

use idlp_grammar::Verdict::{self, Always, Never, Perhaps};
use idlp_grammar::model::{Description, Occurrence};
use idlp_source::Diagnostic;
use rustc_hash::FxHashMap;

use super::Application;
use super::overwrite::{named_paths, names_type, touches};
use crate::conditions::{literals, simplify_all, truth};
use crate::expander::{Case, Expander};
use crate::limits::{Result, check_cases};
use crate::schema::{MOTHER, RuleSchema};

struct Literal {
    /// It subsumed a matched daughter, and so is true.
    held: bool,
    /// In the derived rule it would be judged on other daughters than in the source.
    is_misleading: bool,
    /// By position in the derived rule: whether it subsumed that daughter in the source.
    verdicts: Vec<Verdict>,
}

/// Whether overwriting can change what a literal says of a daughter.
fn affects(new: &Description, literal: &Description) -> bool {
    names_type(new) || named_paths(literal).any(|path| touches(new, path))
}

/// Splits the derived rule on optional daughters until each misleading literal is decided, and so is
/// gone. The cases have the daughters of `...`, even if the target drops them.
pub fn inherit(
    expander: &mut Expander,
    of: &Application,
    derived: Case,
) -> Result<Vec<RuleSchema>> {
    if of.source.rule.conditions.is_empty() {
        return Ok(vec![derived.schema]);
    }
    let old = expander.analyse(of.source.clone())?.expect("it unified when it was matched");
    let mut known = FxHashMap::default();
    for literal in literals(&of.source.rule.conditions) {
        known.insert(literal.span, trace(expander, of, literal, [&old, &derived])?);
    }
    let (mut pending, mut cases, mut tried) = (vec![derived.schema], Vec::new(), 0);
    (0..of.first_matched).for_each(|at| pending[0].members[at].count = of.source.count(at));
    while let Some(mut schema) = pending.pop() {
        tried += 1;
        check_cases(tried / 2)?;
        let value = |literal: &Description| {
            let Literal { held, verdicts, .. } = &known[&literal.span];
            if *held { Some(true) } else { truth(&schema, |at| verdicts[at]) }
        };
        let Some(open) = simplify_all(&schema.rule.conditions, &value) else { continue };
        let spans = literals(&open).map(|literal| literal.span);
        let misleading: Vec<_> = spans.filter(|span| known[span].is_misleading).collect();
        let deciding = |span| schema.daughters().find(|&at| known[span].verdicts[at] == Always);
        if let Some(daughter) = misleading.iter().find_map(deciding) {
            let mut with = schema.clone();
            with.members[daughter].count.least = 1;
            schema.members[daughter].count.most = 0;
            pending.extend([with, schema]);
        } else if let Some(&literal) = misleading.first() {
            let message = format!(
                "under the metarule `{}` this cannot tell the rule's own daughters from new ones",
                of.metarule.name
            );
            let error =
                Diagnostic::error(literal, message).related(of.metarule.span, "the metarule");
            let help = "make it true or false of each daughter as the rule describes it";
            return Err(error.help(help).into());
        } else {
            schema.rule.conditions = open;
            cases.push(schema);
        }
    }
    Ok(cases)
}

fn trace(
    expander: &mut Expander,
    of: &Application,
    literal: &Description,
    [old, derived]: [&Case; 2],
) -> Result<Literal> {
    let (test, drops_rest) = (expander.test(literal)?, of.metarule.result.rest.is_none());
    let was = |at| expander.literal_verdict(literal, &test, old, at);
    let held = (of.first_matched..of.source.members.len()).any(|at| was(at) == Always);
    // The mother is no daughter, and no value can arrive any more at a daughter that is dropped.
    let is_out = |at| at == MOTHER || drops_rest && was(at) == Perhaps;
    let rest = (0..of.first_matched).map(|at| if is_out(at) { Never } else { was(at) });
    let mut verdicts: Vec<_> = rest.collect();
    let mut is_misleading = drops_rest && verdicts.contains(&Always);
    for (new, origin) in of.metarule.result.rule.daughters.iter().zip(&of.origins[1..]) {
        let is_unchanged = new.category().is_some_and(|new| !affects(new, literal));
        if is_unchanged
            && new.occurrence == Occurrence::Once
            && let Some(origin) = origin
        {
            verdicts.push(was(*origin));
        } else {
            is_misleading |=
                expander.literal_verdict(literal, &test, derived, verdicts.len()) != Never;
            verdicts.push(Never);
        }
    }
    Ok(Literal { held, is_misleading, verdicts })
}
