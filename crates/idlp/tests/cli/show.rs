//! `idlp show`

use crate::Scratch;

#[test]
fn a_rule_by_its_label_and_an_entry_by_its_word() {
    let scratch = Scratch::new();
    scratch.run("show clauses.idlp clause").expect(
        0,
        "rule clause: S -> NP[NUM=?n], VP[NUM=?n]  (clauses.idlp:1)\n\
         mother     S\n\
         daughter 1 ┌ NP     ┐\n           └ NUM #1 ┘\n\
         daughter 2 ┌ VP     ┐\n           └ NUM #1 ┘\n",
    );
    scratch.run("show clauses.idlp sleep").expect(
        0,
        "entry VP[NUM=pl] -> \"sleep\"  (clauses.idlp:6)\n\
         mother     ┌ VP     ┐\n           └ NUM pl ┘\ndaughter 1 \"sleep\"\n",
    );
    scratch.run("show clauses.idlp claus").expect(2, "").says("did you mean `clause`?");
    scratch.run("show clauses.idlp shep").expect(2, "").says("did you mean `sheep`?");
}

#[test]
fn a_category_of_an_nltk_grammar_lists_its_rules() {
    let scratch = Scratch::new();
    scratch.write("g.cfg", "S -> A A\nA -> 'a'\n");
    scratch.run("show g.cfg A").expect(0, "category A\nmade by: A -> 'a'  (g.cfg:2)\n");
}

#[test]
fn a_minimalist_entry_by_its_word_or_a_feature() {
    let scratch = Scratch::new();
    scratch.write("g.mg", "start v\nsleeps :: =d v\nKim :: d\n");
    scratch
        .run("show g.mg sleeps")
        .expect(0, "entry \"sleeps\"  (g.mg:2)\n  =d  selects d\n  v   is of the category v\n");
    scratch
        .run("show g.mg d")
        .expect(0, "feature d\n  sleeps :: =d v  (g.mg:2)\n  Kim :: d  (g.mg:3)\n");
    scratch.run("show g.mg sleep").expect(2, "").says("did you mean `sleeps`?");
}
