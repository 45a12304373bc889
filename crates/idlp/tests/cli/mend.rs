use crate::{Run, Scratch};

const RULES: &str = r#"start S
S -> NP[CASE=nom], VP
VP -> V[SUBCAT=intr]
VP -> V[SUBCAT=tr], NP[CASE=acc]
lp V < NP[CASE=acc]
lp NP[CASE=nom] < VP
NP[CASE=nom] -> "we" | "they"
NP[CASE=acc] -> "us"
V[SUBCAT=intr] -> "sleep"
V[SUBCAT=tr] -> "see"
"#;

const LEXICON: &str =
    "start c\nKim :: d\nold :: a\ncat :: n\nthe :: =n d\nsaw :: =d =d v\n:: =v c\n";

fn mend(scratch: &Scratch, arguments: &str, sentence: &str) -> String {
    let run =
        Run::of(scratch.command(&format!("explain --should-parse {arguments}")).arg(sentence));
    assert_eq!(run.status, 0, "{}", run.err);
    run.out
}

/// The lines of the first edit.
#[track_caller]
fn proposes(name: &str, text: &str, sentence: &str, expected: &[&str]) {
    let scratch = Scratch::new();
    scratch.write(name, text);
    let out = mend(&scratch, name, sentence);
    let first = out.split("\n\n").nth(1).unwrap_or("").lines().map(str::trim);
    let edit: Vec<_> = first.filter(|line| line.starts_with(['-', '+'])).collect();
    assert_eq!(edit, expected, "{out}");
}

#[test]
fn a_wrong_or_misspelt_value() {
    for value in ["acc", "nmo"] {
        let line = format!(r#"NP[CASE={value}] -> "we" | "they""#);
        let right = r#"NP[CASE=nom] -> "we" | "they""#;
        let edit = [&*format!("- {line}"), &format!("+ {right}")];
        proposes("g.idlp", &RULES.replace(right, &line), "they sleep", &edit);
    }
}

#[test]
fn a_missing_word() {
    proposes("g.idlp", RULES, "we see them", &[r#"+ NP[CASE=acc] -> "them""#]);
}

#[test]
fn a_missing_rule() {
    let text = format!("{RULES}V[SUBCAT=ditr] -> \"give\"\n");
    let rule = "+ VP -> V[SUBCAT=ditr], NP[CASE=acc], NP[CASE=acc]";
    proposes("g.idlp", &text, "we give us us", &[rule]);
}

#[test]
fn a_missing_rule_for_one_frame_of_a_word() {
    let text = r#"VP -> V[SUBCAT=give_to] NP PP
PP -> P NP
V[SUBCAT=ditr|give_to] -> "gave"
NP -> "Sandy" | "it"
P -> "to"
"#;
    proposes("g.idlp", text, "gave Sandy it", &["+ VP -> V[SUBCAT=ditr] NP NP"]);
}

#[test]
fn a_rule_in_a_comment() {
    let text = RULES.replace("VP -> V[SUBCAT=intr]", "# VP -> V[SUBCAT=intr]");
    proposes("g.idlp", &text, "we sleep", &["- # VP -> V[SUBCAT=intr]", "+ VP -> V[SUBCAT=intr]"]);
}

#[test]
fn a_metarule_that_just_fails_to_match() {
    let meta = "meta drop: VP[VFORM=fin] -> V, NP ==> VP -> $1";
    let edit = [&*format!("- {meta}"), "+ meta drop: VP -> V, NP ==> VP -> $1"];
    proposes("g.idlp", &format!("{RULES}{meta}\n"), "we see", &edit);
}

#[test]
fn an_lp_statement_that_is_too_strong() {
    let text = "S -> A, B, C\nlp A < B < C\nA -> \"a\"\nB -> \"b\"\nC -> \"c\"\n";
    proposes("g.idlp", text, "a c b", &["- lp A < B < C", "+ lp A < {B, C}"]);
}

#[test]
fn minimalist_lexicons() {
    proposes("g.mg", LEXICON, "Kim saw the old cat", &["+ a >> n"]);
    let text = LEXICON.replace("the :: =n d", "the :: =nn d");
    proposes("g.mg", &text, "Kim saw the cat", &["- the :: =nn d", "+ the :: =n d"]);
}

#[test]
fn a_suite_ranks_the_edits() {
    let scratch = Scratch::new();
    scratch.write("g.idlp", &format!("{RULES}V[SUBCAT=tr] -> \"eat\"\n"));
    scratch.write("items.txt", "we eat us\nwe eat\n* we see\nwe sleep\n");
    assert!(mend(&scratch, "g.idlp", "we eat").contains("+ V[SUBCAT=intr] -> \"eat\""));
    let out = mend(&scratch, "g.idlp --suite items.txt", "we eat");
    let first = out.split("\n\n").nth(1).unwrap();
    assert!(first.contains("It breaks no item of the suite, and mends 1."), "{out}");
    scratch
        .run("test g.idlp items.txt")
        .says(first.lines().next().unwrap().trim_start_matches("cause: "));

    scratch.write("items.txt", "* we eat\n");
    let out = mend(&scratch, "g.idlp --suite items.txt", "we eat");
    assert!(out.contains("line 1, which expects 0 : we eat"), "{out}");
}

#[test]
fn it_says_when_nothing_helps() {
    let scratch = Scratch::new();
    scratch.write("g.idlp", RULES);
    assert!(mend(&scratch, "g.idlp", "you snore").contains("No edit of one statement"));
    assert!(mend(&scratch, "g.idlp", "we sleep").starts_with("1 : we sleep"));
}

#[test]
fn a_comment_need_not_be_a_statement() {
    let text = format!("# -> : x\n{}", RULES.replace(r#"acc] -> "us""#, r#"nmo] -> "us""#));
    let edit = [r#"- NP[CASE=nmo] -> "us""#, r#"+ NP[CASE=acc] -> "us""#];
    proposes("g.idlp", &text, "we see us", &edit);
}

#[test]
fn a_selector_of_the_wrong_direction() {
    let text = "start v\nKim :: d\nlaughs :: =d v\n";
    proposes("g.mg", text, "Kim laughs", &["- laughs :: =d v", "+ laughs :: d= v"]);
}
