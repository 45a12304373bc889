//! Generation against the parser, which is asked about every string.

use std::cell::Cell;

use idlp::{ErrorKind, Grammar, Notation, Options};
use proptest::prelude::*;

use crate::minimalist::random::{TOKENS, lexicons};
use crate::random;
use crate::toy::WORDS;

/// The strings that parse, by length and then alphabetically.
fn parsing(grammar: &Grammar, tokens: &[String], most: usize) -> Result<Vec<String>, idlp::Error> {
    let (mut strings, mut parsing) = (vec![Vec::<&str>::new()], Vec::new());
    for _ in 0..=most {
        strings.sort();
        for sentence in strings.iter().map(|string| string.join(" ")) {
            if grammar.parse(&sentence)?.count() != 0 {
                parsing.push(sentence);
            }
        }
        let longer = strings.iter().flat_map(|s| tokens.iter().map(|t| [&s[..], &[&**t]].concat()));
        strings = longer.collect();
    }
    Ok(parsing)
}

/// Gives the number of sentences.
fn compare(grammar: &Grammar, tokens: &[String], most: usize) -> Result<usize, TestCaseError> {
    let (expected, options) = (parsing(grammar, tokens, most)?, Options::new());
    let listed: Vec<_> = grammar.generate(most, &options).collect::<Result<_, _>>()?;
    prop_assert_eq!(&listed, &expected);

    let random = |count, most| {
        grammar.generate_random(count, 7, Some(most), &options).collect::<Result<Vec<_>, _>>()
    };
    prop_assert_eq!(&random(expected.len() + 1, most)?, &expected);
    let some = random(expected.len().min(5), most + 1)?;
    prop_assert_eq!(some.len(), expected.len().min(5));
    prop_assert!(some.is_sorted_by(|a, b| (a.len(), a) < (b.len(), b)), "{some:?}");
    for sentence in some {
        prop_assert!(grammar.parse(&sentence)?.count() != 0, "`{sentence}` has no parse");
    }
    Ok(expected.len())
}

fn compare_all<G: ToString + std::fmt::Debug>(
    cases: u32,
    grammars: impl Strategy<Value = G>,
    notation: Notation,
    tokens: &[String],
    most: usize,
) {
    let sentences = Cell::new(0);
    let result = random::runner(cases).run(&grammars, |grammar| {
        let grammar = Grammar::from_text(&grammar.to_string(), notation)?;
        sentences.set(sentences.get() + compare(&grammar, tokens, most)?);
        Ok(())
    });
    if let Err(failure) = result {
        panic!("{failure}");
    }
    assert!(sentences.get() > 2 * cases as usize, "only {sentences:?}");
}

#[test]
fn a_phrase_structure_grammar_gives_the_strings_that_parse() {
    compare_all(150, random::grammars(), Notation::Idlp, &WORDS.map(String::from), 4);
}

#[test]
fn a_minimalist_grammar_gives_the_strings_that_parse() {
    compare_all(400, lexicons(), Notation::Mg, &TOKENS.map(String::from), 4);
}

#[test]
fn cycles_empty_rules_and_long_words_repeat_nothing() -> Result<(), TestCaseError> {
    let text = "S -> S S | T | \"a b c\" | \"a\" \"b\" | \"\"\nT -> S | \"c\" | \"b b\"";
    let grammar = Grammar::from_text(text, Notation::Idlp)?;
    assert!(compare(&grammar, &["a", "b", "c"].map(String::from), 6)? > 50);
    Ok(())
}

#[test]
fn little_memory_changes_no_sentence() -> Result<(), idlp::Error> {
    let text = r#"S -> "a" (S) "a" | "b" (S) "b" | "c" (S) "c""#;
    let grammar = Grammar::from_text(text, Notation::Idlp)?;
    let list = |options| grammar.generate(14, &options).collect::<Result<Vec<_>, _>>();
    let palindromes = list(Options::new().max_memory(200_000))?;
    assert_eq!(palindromes.len(), (1..=7).map(|half| 3usize.pow(half)).sum::<usize>());
    assert_eq!(palindromes, list(Options::new())?);
    Ok(())
}

#[test]
fn a_limit_ends_the_list_after_the_lengths_that_are_complete() -> Result<(), idlp::Error> {
    let grammar = Grammar::from_text(r#"S -> S S | "a""#, Notation::Idlp)?;
    let mut generated = grammar.generate(usize::MAX, &Options::new().max_edges(30));
    let mut items: Vec<_> = generated.by_ref().collect();
    assert_eq!(items.pop().unwrap().unwrap_err().kind(), ErrorKind::Limit);
    assert!(items.len() > 2 && items.iter().all(Result::is_ok));
    assert_eq!(generated.complete_length(), Some(items.len()));
    Ok(())
}
