use idlp_read::{Runaway, Tokeniser};

use super::*;
use crate::show::assert_complaints;

fn repp(text: &str) -> Reading {
    let files = [("r.rpp", text), ("in.rpp", "!i\tI"), ("m.rpp", "#1\n!mm\tm\n#\n>1")];
    configured("preprocessor := r.rpp. preprocessor-modules := m.rpp.", &files)
}

#[track_caller]
fn tokeniser(text: &str) -> Tokeniser {
    let reading = repp(text);
    assert_complaints(&reading, &[]);
    reading.delphin.unwrap().tokeniser
}

#[track_caller]
fn tokens(text: &str, sentence: &str) -> String {
    tokeniser(text).try_tokenise(sentence).unwrap().join("|")
}

#[test]
fn classes_are_read_as_perl_does() {
    assert_eq!(tokens(r#":[ \",-\.\<]"#, r#" a"b-c.d<e=f"#), "a|b|c|d|e=f");
    assert_eq!(tokens(":[][&&~~]", "a]b[c&d~e f"), "a|b|c|d|e f");
    assert_eq!(tokens(":[+--]", "a,b-c.d"), "a|b|c.d");
    assert_eq!(tokens(":[--/]", "a,b-c.d"), "a,b|c|d");
    assert_eq!(tokens(":[*+]|{", "a*b+c{d"), "a|b|c|d");
    assert_eq!(tokens(r":\s", "a\u{3000}e\u{301}"), "a|é");
    assert_eq!(tokens(r":[^\w\x{2d}]", "да-с, é"), "да-с|é");
    assert_eq!(read(&[]).delphin.unwrap().tokeniser.tokenise(" a,  b"), ["a,", "b"]);
}

#[test]
fn rules_apply_in_order() {
    let text =
        "; c\r\n@v\r\n\r\n: \r\n!^(.+)$\t\t \\1 \r\n!(n't)|(x) \t \\1\\2$1 \r\n!q\t\r\n<in.rpp";
    assert_eq!(tokens(text, "isn't qit"), "Is|n't$1|It");
}

#[test]
fn groups_are_iterated_and_modules_called() {
    assert_eq!(tokens(": \n>1\n#1\n!([^ ])([),])( |$)\t\\1 \\2\\3\n#", "a)), b"), "a|)|)|,|b");
    assert_eq!(tokens(": \n#1\n!a\tb\n#\n>off\n>m", "ammmmm"), "am");
}

#[test]
fn endless_rewriting_is_stopped() {
    for rules in ["!a\taa", "!^(.)(.)\t\\2\\1", ">1"] {
        assert_eq!(tokeniser(&format!(": \n#1\n{rules}\n#\n>1")).try_tokenise("ab"), Err(Runaway));
    }
}

#[test]
fn faulty_lines() {
    for (line, complaint) in [
        ("!a(?=b)\tc", "look-ahead"),
        ("!(?<!b)a\tc", "look-behind"),
        ("!a++\tc", "a possessive quantifier"),
        ("!\\p{L}\tc", "a Unicode property"),
        ("![[:alpha:]]\tc", "a POSIX class (`[:alpha:]`)"),
        ("!(a)\\1\tc", "a back-reference"),
        ("!(a\tc", "this pattern is faulty"),
        ("!a\t\\1", "the pattern has no group"),
        ("!a b", "expected a tab"),
        ("=a", "masking rules"),
        (":a", "this is a second line"),
        (">2", "there is no group `#2`"),
        ("#2", "this group is never closed"),
        ("<r.rpp", "a file includes itself"),
    ] {
        assert_complaints(&repp(&format!(": \n{line}")), &[&format!("2:1 {complaint}")]);
    }
    assert_complaints(&repp("!a\tb"), &["2:17 the preprocessor has no line"]);
}
