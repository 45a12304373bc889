use idlp_delphin::{Runaway, Tokeniser};
use idlp_source::testing::assert_complaints;

use super::*;

fn repp(text: &str) -> Reading {
    let files = [("r.rpp", text), ("in.rpp", "!i\tI"), ("m.rpp", "#1\n!mm\tm\n#\n>1")];
    configured("preprocessor := r.rpp. preprocessor-modules := m.rpp.", &files)
}

#[track_caller]
fn tokeniser(text: &str) -> Tokeniser {
    let reading = repp(text);
    assert_complaints(&reading, &[]);
    reading.grammar.delphin.tokeniser
}

#[track_caller]
fn tokens(text: &str, sentence: &str) -> String {
    tokeniser(text).try_tokenise(sentence).unwrap().tokens.join("|")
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
    assert_eq!(
        read(&[]).grammar.delphin.tokeniser.try_tokenise(" a,  b").unwrap().tokens,
        ["a,", "b"]
    );
}

#[test]
fn patterns_mean_what_they_do_in_perl() {
    for (rule, sentence, expected) in [
        ("(\\d)([a-z])\t\\1 \\2", "३go", "३|go"),
        ("[\u{958}]\tx", "\u{915}म \u{958}", "\u{915}म|x"),
        ("e\u{301}\tx", "e\u{301} é", "x|é"),
        ("(\\p{L})([.,])\t\\1 \\2", "да, 1,", "да|,|1,"),
        ("(?i)n't\t n't", "ISN'T", "IS|n't"),
        ("(?<!-)-(?!-)\t ", "a-b--c", "a|b--c"),
        ("([a-z]+)-\\1\t\\1", "buku-buku a-b", "buku|a-b"),
        ("(?<=\\Ka)a\tx", "aaa", "xx"),
        ("\\bok\tgo", "ok éok", "go|éok"),
        ("\\<b\\>\tx", "<b> b", "x|b"),
        ("[^ []+]\tx", "[ab]", "[x"),
        ("[a\\-c]\tx", "abc-", "xbxx"),
        ("[\\w-.]+\tx", "é-., a", "x,|x"),
        ("[\\x61-\\x{63}-e]\tx", "abcde-", "xxxdxx"),
        ("[[:upper:][:punct:]]\tx", "Éé$«", "xéxx"),
        ("[[:^alpha:]]\tx", "é1", "éx"),
        ("\\h\t ", "a\u{a0}f", "a|f"),
    ] {
        assert_eq!(tokens(&format!(": \n!{rule}"), sentence), expected, "{rule}");
    }
}

#[test]
fn another_normal_form_is_tried_for_unknown_words() {
    for (rule, sentence) in [("é", "e\u{301}"), ("e\u{301}", "é")] {
        let tokeniser = tokeniser(&format!(": \n!{rule}\tx"));
        assert_eq!(
            tokeniser.tokenise_mending(sentence, false, &|t| t == "x").unwrap().tokens,
            ["x"]
        );
    }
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
    for (rules, limit) in [
        ("!a\taa", Runaway::Growth),
        ("!^(.)(.)\t\\2\\1", Runaway::Passes),
        (">1", Runaway::Passes),
    ] {
        assert_eq!(tokeniser(&format!(": \n#1\n{rules}\n#\n>1")).try_tokenise("ab"), Err(limit));
    }
    for text in [": \n!(a|aa)+\\1\\1[^a]\tx", ":(a|aa)+\\1\\1[^a]"] {
        assert_eq!(tokeniser(text).try_tokenise(&"a".repeat(60)), Err(Runaway::Backtracking));
    }
}

#[test]
fn faulty_lines() {
    for (line, complaint) in [
        ("![a\tc", "this pattern is faulty"),
        ("!\\p{Nope}\tc", "this pattern is faulty"),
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

#[test]
fn offsets_survive_the_rewrites() {
    let tokeniser = tokeniser(": \n!(.)n't\t\\1 n’t\n!\"\t ” \n!<i>\t\n!(é)(b)\t\\2\\1");
    let way = tokeniser.try_tokenise("éb <i>don't\"").unwrap();
    assert_eq!(way.tokens, ["bé", "do", "n’t", "”"]);
    assert_eq!(way.offsets[..2], [[0, 2], [6, 8]]);
    assert_eq!(way.offsets[3], [11, 12]);
}

#[test]
fn a_letter_that_is_written_again_keeps_its_offset() {
    let way = tokeniser(": \n! (a)bc \t \\1 -bc \n! x \t y ").try_tokenise(" abc x ").unwrap();
    assert_eq!(way.tokens, ["a", "-bc", "y"]);
    assert_eq!(way.offsets, [[1, 2], [2, 4], [5, 6]]);
}
