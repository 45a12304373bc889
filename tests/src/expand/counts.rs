//! On random grammars, whatever `expand` writes has the same counts.

use std::cell::Cell;
use std::collections::BTreeSet;

use idlp::{Count, Grammar, Notation, Target};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};

use super::load;
use crate::{random, toy};

const STATEMENTS: [&str; 16] = [
    "meta m1: X -> ..., A ==> X[F=p] -> ..., (C)",
    "meta m2: X[F=?f] -> ..., B[G=?g] ==> X[G=?f, H.V=?g] -> ..., $1[F=q]",
    "meta m3: Y -> ..., C, lex ==> X -> ..., ^$2, (B), (B)",
    "meta m4: S -> ... ==> S -> ..., C[F=r]",
    "meta m5: X -> ..., C ==> X -> ..., ^$1*, B",
    "principle X[G=?x] -> A[G=?x], ...",
    "principle S -> X[F=?x], cat[G=?x], ...",
    "principle Y[F=?x, G=?x] -> lex",
    "head F, G",
    "head H",
    "foot G=r",
    "default A => [F=p, H.V=q]",
    "default lex[F=p] => [G=q|r]",
    "fcr C[F=p] => [G=q]",
    "fcr X[F=r, G=r] => fail",
    "S -> ^X, (^Y), (^C[F=p])",
];

fn with_statements() -> impl Strategy<Value = String> {
    let statements = prop_oneof![1 => Just(Vec::new()), 3 => subsequence(&STATEMENTS[..], 1..5)];
    (random::grammars(), statements)
        .prop_map(|(grammar, more)| format!("{grammar}\n{}", more.join("\n")))
}

fn counts(grammar: &Grammar) -> Vec<(String, Count)> {
    let count =
        |words: Vec<&str>| (words.join(" "), grammar.parse(&words.join(" ")).unwrap().count());
    toy::sentences(3).into_iter().map(count).collect()
}

/// Gives the number of grammars that were written and that parse something.
fn compare(
    cases: u32,
    texts: impl Strategy<Value = String>,
    target: Target,
    notation: Notation,
) -> u32 {
    let written = Cell::new(0);
    let result = random::runner(cases).run(&texts, |text| {
        let grammar = match Grammar::from_text(&text, Notation::Idlp) {
            Ok(grammar) => grammar,
            Err(error) => {
                let known =
                    ["ordered rule", "cannot tell the rule's own", "tells apart two repetitions"];
                prop_assert!(
                    known.iter().any(|known| error.to_string().contains(known)),
                    "{error}"
                );
                return Ok(());
            }
        };
        let expanded = match grammar.expand(target) {
            Err(_) if target == Target::Fcfg => return Ok(()),
            expanded => expanded.unwrap(),
        };
        let expected = counts(&grammar);
        for (expected, found) in
            expected.iter().zip(counts(&Grammar::from_text(&expanded, notation).unwrap()))
        {
            prop_assert_eq!(expected, &found, "{}", expanded);
        }
        written.set(written.get() + u32::from(expected.iter().any(|(_, count)| *count != 0)));
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
    written.get()
}

#[test]
fn expanding_keeps_every_count() {
    let written = compare(150, with_statements(), Target::Idlp, Notation::Idlp);
    assert!(written > 75, "{written}");
}

#[test]
fn fcfg_keeps_every_count_and_is_often_written() {
    // Most of these grammars are made to have late LP statements and formulas, and all a late constraint.
    let texts = (with_statements(), 0..4).prop_map(|(text, roll)| {
        let early = |line: &str| match line.split_once(" where ") {
            Some((rule, formula)) if roll > 0 && formula.contains('[') => rule.to_owned(),
            None if roll > 0 && line.starts_with("lp") && line.contains('[') => String::new(),
            _ => line.to_owned(),
        };
        let lines: Vec<_> = text.lines().map(early).collect();
        lines.join("\n").replace("A, B [F=?v, G=?v]", "A, B")
    });
    let written = compare(200, texts, Target::Fcfg, Notation::Fcfg);
    assert!(written > 50, "{written}");
}

/// The sorted words of a rule without optional daughters.
type Bag = Vec<char>;

/// Daughters, each with its least and most occurrences.
fn daughters(most: usize) -> impl Strategy<Value = Vec<(char, usize, usize)>> {
    let occurrence = select(&[(1, 1), (0, 1), (0, 1), (0, LONGEST), (1, LONGEST)][..]);
    vec(
        (select(&['A', 'B', 'C'][..]), occurrence).prop_map(|(name, (a, b))| (name, a, b)),
        1..=most,
    )
}

/// Two metarules take at most two daughters each, so longer rules cannot matter to three words.
const LONGEST: usize = 7;

fn spell(daughters: &[(char, usize, usize)]) -> String {
    let one = |&(name, least, most): &(char, usize, usize)| match (least, most) {
        (1, 1) => format!("{name}"),
        (0, 1) => format!("({name})"),
        (0, _) => format!("{name}*"),
        _ => format!("{name}+"),
    };
    daughters.iter().map(one).collect::<Vec<_>>().join(", ")
}

fn bags(start: Bag, daughters: &[(char, usize, usize)]) -> BTreeSet<Bag> {
    daughters.iter().fold(BTreeSet::from([start]), |bags, &(name, least, most)| {
        let longer = |bag: &Bag, count| {
            let mut bag = [&bag[..], &vec![name; count]].concat();
            bag.sort_unstable();
            (bag.len() <= LONGEST).then_some(bag)
        };
        bags.iter().flat_map(|bag| (least..=most).filter_map(|count| longer(bag, count))).collect()
    })
}

/// The oracle spells out every optional daughter, and closes a set of bags.
#[test]
fn the_closure_is_that_of_the_rules_spelt_out() {
    let metarule = || (vec(select(&['A', 'B', 'C'][..]), 1..3), daughters(2));
    let cases = (daughters(4), [metarule(), metarule()], any::<bool>());
    let result = random::runner(200).run(&cases, |(rule, metarules, agrees)| {
        let mut text = format!("S -> {}\n", spell(&rule));
        for (pattern, result) in &metarules {
            let pattern: String = pattern.iter().map(|name| format!(", {name}")).collect();
            text += &format!("meta S -> ...{pattern} ==> S -> ..., {}\n", spell(result));
        }
        text += "A -> \"a\"\nB -> \"b\"\nC -> \"c\"\n";
        text += if agrees { "principle S -> A[F=?x], B[F=?x], ..." } else { "" };
        let apply = |sources: &BTreeSet<Bag>, meta: usize| -> BTreeSet<Bag> {
            let (pattern, result) = &metarules[meta];
            let rest = |bag: &Bag| {
                pattern.iter().try_fold(bag.clone(), |mut bag, name| {
                    bag.remove(bag.iter().position(|other| other == name)?);
                    Some(bag)
                })
            };
            sources.iter().filter_map(rest).flat_map(|rest| bags(rest, result)).collect()
        };
        let written = bags(Bag::new(), &rule);
        let [first, second] = [0, 1].map(|meta| apply(&written, meta));
        let all = [apply(&first, 1), apply(&second, 0), first, second, written];
        let grammar = load(&text);
        prop_assert!(grammar.warnings().is_empty(), "{:?}\n{text}", grammar.warnings());
        for (sentence, count) in counts(&grammar) {
            let mut bag: Bag = sentence.to_uppercase().replace(' ', "").chars().collect();
            bag.sort_unstable();
            let expected = u64::from(all.iter().any(|bags| bags.contains(&bag)));
            prop_assert!(
                count == expected,
                "{count} : {sentence}\n{text}\n{:?}",
                grammar.expand(Target::Idlp)
            );
        }
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
}
