//! The indexes that compiling builds, against comparing all pairs.

use std::path::Path;

use idlp_grammar::{Symbol, Tables};
use idlp_notation::{Notation, Reading, read_nltk};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::show::read_files;

fn compiled(text: &str) -> Tables {
    tables_of(read_nltk(Notation::Fcfg, Path::new("g.fcfg"), text.as_bytes(), None))
}

fn tables_of(reading: Reading) -> Tables {
    assert!(!reading.has_errors(), "{:?}", reading.diagnostics);
    let mut model = reading.grammar;
    let unifier = idlp_grammar::types::unifier(&mut model).unwrap();
    idlp_grammar::compile(model, unifier, Default::default()).unwrap()
}

fn category() -> impl Strategy<Value = String> {
    let feature = |name: &'static str| {
        let value = prop_oneof![4 => "[a-h]", 1 => "\\?[xy]", 1 => "\\[K=[ab]\\]"];
        prop::option::weighted(0.7, value.prop_map(move |value| format!("{name}={value}")))
    };
    ("[AB]", feature("F"), feature("G")).prop_map(|(name, f, g)| {
        format!("{name}[{}]", Vec::from_iter(f.into_iter().chain(g)).join(", "))
    })
}

fn rules() -> impl Strategy<Value = Vec<String>> {
    let rule = (category(), vec(category(), 1..3));
    vec(
        rule.prop_map(|(mother, daughters)| format!("{mother} -> {}\n", daughters.join(" "))),
        1..90,
    )
}

fn may_match(tables: &Tables, mother: Symbol, slot: Symbol) -> bool {
    tables.signature.may_unify(tables.symbols.structure(mother), tables.symbols.structure(slot))
}

proptest! {
    #![proptest_config(idlp_source::seeded!(60))]

    #[test]
    fn the_rule_filter_has_just_the_daughters_that_may_unify(rules in rules()) {
        let tables = compiled(&rules.concat());
        for mother in tables.rules.iter().map(|rule| rule.mother) {
            let mut slots = tables.boundaries.slots().to_vec();
            slots.retain(|&slot| may_match(&tables, mother, slot));
            prop_assert_eq!(tables.boundaries.rule_filter(mother), &slots);
            let instance = tables.rules[0].mother;
            slots.retain(|&slot| may_match(&tables, instance, slot));
            let instance = (mother, tables.symbols.structure(instance));
            prop_assert_eq!(Vec::from_iter(tables.boundaries.slots_of(instance, &tables.signature)), slots);
        }
    }

    #[test]
    fn corners_are_all_that_a_symbol_can_start(rules in rules()) {
        let tables = compiled(&rules.concat());
        let mut corners = vec![tables.rules[0].slots[0].symbol];
        let context = tables.boundaries.before(&corners, false);
        let mut next = 0;
        while let Some(&symbol) = corners.get(next) {
            let started = tables.rules.iter().filter(|rule| rule.slots[0].symbol == symbol);
            let filled = tables.boundaries.rule_filter(symbol).iter().copied();
            for above in started.map(|rule| rule.mother).chain(filled) {
                if !corners.contains(&above) {
                    corners.push(above);
                }
            }
            next += 1;
        }
        corners.sort();
        prop_assert_eq!(Vec::from_iter(context.corners.iter()), corners);
    }

    /// A grammar of two rules is too small for an index.
    #[test]
    fn rules_that_can_coincide_are_found_as_pair_by_pair(
        values in vec(vec(prop_oneof![3 => "[a-e]", 1 => "\\?[xy]"], 2), 17..30),
    ) {
        let rules: Vec<_> = values.iter().map(|v| format!("A[F={}] -> B[G={}]\n", v[0], v[1])).collect();
        let is_dropped = |tables: &Tables, index| tables.rules.iter().all(|rule| rule.source != index);
        let is_checked = |tables: &Tables, index| {
            tables.rules.iter().any(|rule| rule.source == index && rule.duplicate_instances.is_some())
        };
        let whole = compiled(&rules.concat());
        for (index, rule) in rules.iter().enumerate() {
            let pairs: Vec<_> = rules[..index].iter().map(|other| compiled(&format!("{other}{rule}"))).collect();
            prop_assert_eq!(is_dropped(&whole, index), pairs.iter().any(|pair| is_dropped(pair, 1)));
            if !is_dropped(&whole, index) {
                prop_assert_eq!(is_checked(&whole, index), pairs.iter().any(|pair| is_checked(pair, 1)));
            }
        }
    }

    #[test]
    fn the_next_token_leaves_out_only_words_that_go_on_otherwise(
        words in vec("a( [abc]){0,2}", 1..12),
        next in "[a-d]",
    ) {
        let text: String = words.iter().map(|word| format!("N -> \"{word}\"\n")).collect();
        let Tables { lexicon, .. } = tables_of(read_files(&[("g.idlp", text.as_bytes())], None));
        let mut all = Vec::from_iter(lexicon.starting_with("a", None));
        all.retain(|(_, rest)| rest.first().is_none_or(|second| **second == *next));
        prop_assert_eq!(Vec::from_iter(lexicon.starting_with("a", Some(&next))), all);
    }
}
