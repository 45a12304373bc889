//! Clustering keeps the set of trees, and the lints that claim to be certain are true.

use std::cell::Cell;
use std::collections::BTreeSet;

use idlp::{Grammar, Node, Notation};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::random;
use crate::toy::{PATHS, sentences};

const MAX_TREES: usize = 300;

fn load(text: &str) -> Result<Grammar, TestCaseError> {
    Grammar::from_text(text, Notation::Idlp)
        .map_err(|error| TestCaseError::fail(format!("{error}\n{text}")))
}

fn show(node: &Node) -> String {
    let values = PATHS[1..]
        .iter()
        .map(|path| node.features().get(path).map(|value| value.name().to_owned()));
    // In an untyped grammar a feature without a value says nothing.
    let values: Vec<_> = values.map(Option::unwrap_or_default).collect();
    let children: String = node.children().map(|child| show(&child)).collect();
    format!("({}{values:?}{children})", node.label())
}

/// `None` if there are too many.
fn trees(grammar: &Grammar, sentence: &str) -> Option<BTreeSet<String>> {
    let forest = grammar.parse(sentence).unwrap();
    let trees: Vec<_> =
        forest.trees().take(MAX_TREES).map(|tree| show(&tree.unwrap().root())).collect();
    (trees.len() < MAX_TREES).then(|| trees.into_iter().collect())
}

/// Gives the number of grammars in which rules were merged, and of those that got a formula.
fn keeps_the_trees(cases: u32, texts: impl Strategy<Value = String>) -> (u32, u32) {
    let (merged, implied) = (Cell::new(0), Cell::new(0));
    let result = random::runner(cases).run(&texts, |text| {
        let before = load(&text)?;
        let clustered = before.cluster().unwrap();
        let after = load(&clustered)?;
        let has_merged = clustered.contains("merged from");
        merged.set(merged.get() + u32::from(has_merged));
        implied.set(implied.get() + u32::from(has_merged && clustered.contains("=>")));
        for sentence in sentences(4).iter().map(|words| words.join(" ")) {
            if let Some(expected) = trees(&before, &sentence) {
                prop_assert_eq!(
                    Some(expected),
                    trees(&after, &sentence),
                    "`{}` in\n{}",
                    sentence,
                    clustered
                );
            }
        }
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
    (merged.get(), implied.get())
}

/// Rules with one mother, whose daughters are subsets of one short list.
fn families() -> impl Strategy<Value = String> {
    let daughter = select(
        &[
            "A",
            "A",
            "B",
            "B",
            "C",
            "C",
            "\"c\"",
            "A[F=p]",
            "A[F=q]",
            "B[F=?x]",
            "C[F=?x]",
            "A[G=?x]",
            "B[F=?y, G=?x]",
            "[F=p]",
        ][..],
    );
    let form =
        select(&["_", "_", "_", "_", "_", "_", "", "", "", "", "", "(_)", "(_)", "_*", "_+"][..]);
    let formula = select(
        &["", "", "", "", "", "", " where A => B", " where not A[F=p]", " where B or C[F=q]"][..],
    );
    let mother = select(&["S", "S", "S", "S[F=?x]"][..]);
    let types = select(&["", "type v = p | q\ntype cat = S | A | B | C [F=v, G=v]\n"][..]);
    (types, vec(daughter, 4), vec((mother, vec(form, 3), formula), 2..6)).prop_map(
        |(types, daughters, rules)| {
            let rule = |(mother, forms, formula): &(&str, Vec<&str>, &str)| {
                let others = forms.iter().zip(&daughters[1..]).filter(|(form, _)| !form.is_empty());
                let others: String = others
                    .map(|(form, daughter)| format!(", {}", form.replace('_', daughter)))
                    .collect();
                format!("{mother} -> {}{others}{formula}\n", daughters[0])
            };
            let words = "A[F=p] -> \"a\"\nA[F=q] -> \"b\"\nB[G=q] -> \"b\"\nC -> \"c\"\nlp A < C\n";
            format!("{types}{}{words}", rules.iter().map(rule).collect::<String>())
        },
    )
}

#[test]
fn clustering_keeps_the_trees_of_random_grammars() {
    keeps_the_trees(60, random::grammars().prop_map(|grammar| grammar.to_string()));
}

#[test]
fn clustering_keeps_the_trees_where_merging_is_frequent() {
    let (merged, implied) = keeps_the_trees(300, families());
    assert!(merged > 100 && implied > 30, "{merged} merged, {implied} with implications");
}

#[test]
fn no_parse_uses_a_rule_that_is_called_useless() {
    let accused = Cell::new(0);
    let result = random::runner(150).run(&random::grammars(), |grammar| {
        let grammar = load(&grammar.to_string())?;
        let mut warnings = grammar.check();
        let claims = ["never apply", "unreachable", "no sentence"];
        warnings.retain(|warning| claims.iter().any(|claim| warning.message().contains(claim)));
        accused.set(accused.get() + warnings.len());
        for words in sentences(4).iter().filter(|_| !warnings.is_empty()) {
            for tree in grammar.parse(&words.join(" ")).unwrap().trees().take(20) {
                let lines: Vec<_> =
                    tree.unwrap().nodes().filter_map(|node| Some(node.rule()?.line())).collect();
                let wrong = warnings.iter().find(|each| {
                    lines.contains(&each.line()) || each.message().contains(claims[2])
                });
                prop_assert!(wrong.is_none(), "{words:?} refutes {wrong:?}");
            }
        }
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
    assert!(accused.get() > 50, "{accused:?}");
}
