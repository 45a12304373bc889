//! A GPSG with its verbs in a spreadsheet, and the slips that come with one.

use crate::{Run, Scratch};

const RULES: &str = r#"type vform = fin | pas | bse
type frame = intr | tr | be
type verbal = S | VP | V [VFORM=vform]
type V [FRAME=frame, PASS=bool]
type Stem [FRAME=frame, PASS=bool, PAST=string, GLOSS=string]
type NP
start S[VFORM=fin]
head VFORM
S -> NP ^VP
VP -> ^V[FRAME=intr]
VP -> ^V[FRAME=tr], NP
VP -> ^V[FRAME=be] VP[VFORM=pas]
lp V < NP
NP -> "Kim"
V[FRAME=be, VFORM=fin] -> "was"
lexicon "v.csv": Stem[FRAME=$frame, PASS=$passive, PAST="$past", GLOSS="$gloss"] -> "$word"
lex past: Stem[PAST=?p] ==> V[VFORM=fin] spelt ?p, "*" => "*ed"
lex participle: Stem ==> V[VFORM=pas] spelt "*" => "*ed"
default V => [VFORM=not pas]
"#;

const PASSIVE: &str = "meta passive: VP -> V, NP ==> VP[VFORM=pas] -> $1[+PASS]";

/// The further rows start at line 12 of the table.
fn project(statements: &str, rows: &str) -> Scratch {
    let scratch = Scratch::new();
    let transitive = ["kick", "lift", "pull", "push", "call", "help", "want", "miss", "mend"];
    let plain = transitive.map(|word| format!("{word};tr;+;;\n")).concat();
    scratch.write("v.csv", &format!("Word;Frame;Passive;Past;Gloss\nwalk;intr;-;;\n{plain}{rows}"));
    scratch.write("g.idlp", &format!("{RULES}{statements}\n"));
    scratch
}

#[track_caller]
fn explain(scratch: &Scratch, flags: &str, sentence: &str, part: &str) -> String {
    let out = Run::of(scratch.command(format!("explain g.idlp {flags}").trim()).arg(sentence)).out;
    assert!(out.contains(part), "{part:?} is not in:\n{out}");
    out
}

#[test]
fn cells_that_mean_something_else_are_warned_of() {
    for (row, message) in [
        ("own;tr;;;", "this row fits any `PASS`"),
        ("own;;-;;", "this row fits any `FRAME`"),
        ("burn;tr;+;burned/burnt;", "`burned/burnt` may mean several forms"),
        ("dream;tr;+;dreamed, dreamt;", "may mean several forms"),
        ("be;tr;+;was|were;", "may mean several forms"),
        ("colour/color;tr;+;;", "may mean several forms"),
        ("beware;tr;+;–;", "`–` may mean that there is no form"),
        ("beware;tr;+;N/A;", "there is no form"),
    ] {
        let run = project(PASSIVE, row).run("check g.idlp");
        run.says(message).says("v.csv:12:").says("0 errors, 1 warning\n");
    }
}

#[test]
fn cells_that_are_meant_are_not() {
    let default = format!("{PASSIVE}\ndefault V -> ... => [-PASS]");
    for (statements, rows) in [
        (PASSIVE, "own;tr;top;;"),
        (PASSIVE, "own;tr;;;\nowe;tr;;;"),
        (&default, "own;tr;;;"),
        (PASSIVE, "and/or;tr;+;;go, walk\nhit;tr;+;hit;-"),
        (PASSIVE, "burn;tr;+;burned;\nburn;tr;+;burnt;"),
    ] {
        project(statements, rows).run("check g.idlp").says("0 errors, 0 warnings");
    }
}

#[test]
fn a_faulty_cell_gets_one_error_with_the_cure() {
    for cell in ["intr, tr", "intr tr", "\"intr;tr\"", "intr/tr"] {
        let run = project(PASSIVE, &format!("eat;{cell};+;;")).run("check g.idlp");
        run.says("`intr|tr`").says("v.csv:12:").says("1 error,");
    }
    project(PASSIVE, "eat;n/a;+;;").run("check g.idlp").says("leave it empty").says("1 error,");
    project(PASSIVE, "eat;tr;TRUE;;").run("check g.idlp").says("`alias TRUE = +`");
    project(PASSIVE, "eat;tr;no;;").run("check g.idlp").says("`alias no = -`");
}

#[test]
fn a_slash_in_a_cell_is_doubted_only_if_the_grammar_has_none() {
    let scratch = Scratch::new();
    scratch.write("v.csv", "word,frame\neat,intr/tr\n");
    let grammar = "start V\nlexicon \"v.csv\": V[FRAME=$frame] -> \"$word\"\n";
    scratch.write("g.idlp", grammar);
    scratch.run("check g.idlp").says("`intr|tr`").says("0 errors, 1 warning\n");
    scratch.write("g.idlp", &format!("{grammar}V[FRAME=s/np] -> \"see\""));
    scratch.run("check g.idlp").says("0 errors, 0 warnings");
}

#[test]
fn the_hint_for_a_column_can_be_followed() {
    for (header, help) in [("Frame(s)", "rename `Frame(s)`"), ("F rame", "`$f_rame`")] {
        let scratch = project(PASSIVE, "");
        scratch.write("v.csv", &scratch.read("v.csv").replace("Frame", header));
        scratch.run("check g.idlp").says("no column `frame`").says(help);
    }
}

#[test]
fn a_pattern_that_asks_what_only_words_say() {
    let scratch = project("meta passive: VP -> V[+PASS], NP ==> VP[VFORM=pas] -> $1", "");
    scratch.run("check g.idlp").says("no rule says `PASS` there");
    explain(&scratch, "", "Kim was kicked", "The metarule `passive` matches no rule");
    assert!(scratch.run("show g.idlp passive").out.contains("matches no rule"));
}

#[test]
fn an_edit_that_mends_much_may_break_a_little() {
    let meta = "meta passive: VP -> V[+PASS], NP ==> VP[VFORM=pas] -> $1";
    let scratch = project(meta, "own;tr;-;;");
    let good = ["kicked", "lifted", "pulled", "pushed"].map(|verb| format!("Kim was {verb}\n"));
    scratch.write("s.txt", &(good.concat() + "* Kim was owned\n"));
    scratch.write("g.idlp", &scratch.read("g.idlp").replace("default V => [VFORM=not pas]", ""));
    let flags = "--should-parse --suite s.txt";
    explain(&scratch, flags, "Kim was kicked", "cause: the metarule `passive`");
}

#[test]
fn a_daughter_on_both_sides_of_a_metarule() {
    let scratch = project("meta passive: VP -> V, NP ==> VP[VFORM=pas] -> V[VFORM=pas]", "");
    scratch.run("check g.idlp").says("lacks the old one's `FRAME`").says("write `$1`");
    scratch.write("s.txt", "Kim was kicked\n");
    explain(&scratch, "--suite s.txt", "Kim was walked", "(derived from it: VP+passive)");
    assert!(scratch.run("show g.idlp passive").out.starts_with("rule VP+passive: "));

    let check = |result: &str| {
        project(&format!("meta m: VP -> V, NP ==> VP[VFORM=pas] -> {result}"), "")
            .run("check g.idlp")
    };
    check("V[FRAME=tr]").says("lacks the old one's head mark");
    check("^V[FRAME=tr]").says("0 warnings");
    check("$1, NP").says("0 warnings");
}

#[test]
fn a_value_is_traced_past_a_rule_that_only_narrows_it() {
    let scratch = project(PASSIVE, "sleep;intr;-;slept;");
    let source = "fin comes from the entry for 'slept', by the lexical rule `past`";
    explain(&scratch, "", "Kim was slept", source);
}

#[test]
fn a_full_stop_is_no_part_of_an_unknown_word() {
    let scratch = project(PASSIVE, "");
    explain(&scratch, "", "Kim wakled.", "no word 'wakled'; with 'walked' the sentence parses");
    explain(&scratch, "--exact", "Kim walked.", "no word 'walked.'");
}

#[test]
fn suites_in_a_notation_that_is_not_read() {
    let scratch = project(PASSIVE, "");
    for item in ["Kim walked (*Kim).", "Kim {walked/*walk}."] {
        scratch.write("s.txt", item);
        scratch.run("test g.idlp s.txt").says("write each variant");
    }
    scratch.write("s.csv", "No.;Sentence;Phenomenon\n1;*Kim kicked;valency\n");
    scratch.run("test g.idlp s.csv").says("`Phenomenon`").says("s.csv:1:14");
}
