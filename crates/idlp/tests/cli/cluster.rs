//! `idlp cluster`

use idlp::{Grammar, Notation};

use super::Scratch;

/// The rules that come out, from rules with `; ` between them.
fn clustered(rules: &str) -> Vec<String> {
    let text =
        Grammar::from_text(&rules.replace("; ", "\n"), Notation::Idlp).unwrap().cluster().unwrap();
    let code = text.lines().filter_map(|line| line.split('#').next());
    code.filter(|line| line.contains("->")).map(|line| line.trim().to_owned()).collect()
}

#[test]
fn blaches_ten_rules_become_one() {
    let five = ["N", "Det, N", "Det, AP, N", "Det, PP, N", "Det, AP, PP, N"];
    let rules = ["", ", PRel"]
        .map(|more| five.map(|daughters| format!("NP -> {daughters}{more}\n")).concat());
    let scratch = Scratch::new();
    scratch.write("np.idlp", &rules.concat());
    let out = scratch.run("cluster np.idlp").out;
    assert!(out.contains("NP -> N, (Det), (AP), (PP), (PRel) where AP => Det, PP => Det"), "{out}");
    assert!(out.contains("lines 1-10") && out.matches("->").count() == 1, "{out}");
}

#[test]
fn variables_repetitions_and_formulas_are_kept() {
    assert_eq!(clustered("X -> N; X -> D[F=?f], N[F=?f]"), ["X -> N[F=?f], (D[F=?f])"]);
    assert_eq!(clustered("X -> N; X -> N, A+"), ["X -> N, A*"]);
    assert_eq!(clustered("X -> A; X -> A, A"), ["X -> A, (A)"]);
    assert_eq!(clustered("X -> V; X -> V, A where V[+T]"), ["X -> V, (A) where A => V[+T]"]);
}

#[test]
fn what_cannot_be_merged_exactly_stays_apart() {
    for rules in [
        "X -> N, A; X -> N, A[F=x]",
        "X -> N; X -> N, A, A",
        "X -> N[F=?f], A[F=?f]; X -> N, A, B",
        "X -> N; X -> N A",
        "one: X -> N; two: X -> N, A",
    ] {
        assert_eq!(clustered(rules).len(), 2, "{rules}");
    }
}

#[test]
fn forty_optional_daughters_are_not_enumerated() {
    let optionals: String = (0..40).map(|number| format!(", (A{number})")).collect();
    let merged = clustered(&format!("X -> N{optionals}; X -> N, B, C{optionals}"));
    assert!(merged.len() == 1 && merged[0].ends_with("where B => C, C => B"), "{merged:?}");
}

#[test]
fn a_minimalist_lexicon_is_refused() {
    let scratch = Scratch::new();
    scratch.write("a.mg", "start c\na :: c\n");
    scratch.run("cluster a.mg").expect(2, "").says("no ID rules");
}

#[cfg(target_os = "linux")]
#[test]
fn a_word_cannot_steer_the_terminal() {
    let scratch = Scratch::new();
    scratch.write("g.idlp", "S -> \"a\u{9b}\"\n");
    // util-linux's `script` gives the command a terminal.
    let mut script = std::process::Command::new("script");
    script.args(["-qec", "\"$IDLP\" cluster g.idlp", "/dev/null"]).current_dir(scratch.0.path());
    let out = super::Run::of(script.env("IDLP", env!("CARGO_BIN_EXE_idlp"))).out;
    assert!(out.contains(r#"S -> "a\u{9b}""#), "{out:?}");
}
