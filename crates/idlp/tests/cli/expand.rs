//! `idlp expand`.

use crate::Scratch;

#[test]
fn a_history_names_the_files_that_it_comes_from() {
    let scratch = Scratch::new();
    scratch.write("main.idlp", "include \"meta.idlp\"\nvp: VP -> V NP | V, NP\n");
    scratch.write("meta.idlp", "meta passive: VP -> ..., NP ==> VP[+PAS] -> ...\n");
    let expanded = "vp: VP -> V NP\nvp: VP -> V, NP\n\
                    # from vp (line 2) by passive (meta.idlp:1)\nvp+passive: VP[+PAS] -> V\n";
    scratch.run("expand main.idlp").expect(0, expanded);
}

#[test]
fn the_output_for_nltk_parses_alike() {
    let scratch = Scratch::new();
    scratch.write("clauses.fcfg", &scratch.run("expand clauses.idlp --to fcfg").out);
    scratch.parse("clauses.fcfg --count", "New York sleeps").expect(0, "1 : New York sleeps\n");
    scratch.parse("clauses.fcfg --count", "New York sleep").expect(0, "0 : New York sleep\n");
}

#[test]
fn a_refusal_prints_no_grammar() {
    let scratch = Scratch::new();
    scratch.write("late.idlp", "S -> A, B\nlp A[+F] < B\n");
    scratch
        .run("expand late.idlp --to fcfg")
        .expect(2, "")
        .says("late.idlp:2:1")
        .says("during a parse");
    scratch.write("lexicon.mg", "start C\na :: C\n");
    scratch.run("expand lexicon.mg").expect(2, "").says("a minimalist grammar cannot be expanded");
}
