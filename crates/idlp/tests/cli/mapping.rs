//! Chart mapping, and what else the large DELPH-IN grammars do around the chart.

use crate::{Run, Scratch};

const CONFIG: &str = "grammar-top := top.tdl. orth-path := STEM. parsing-roots := root.
deleted-daughters := ARGS. semantics-path := CONT. parsing-packing-restrictor := RELS.
token-mapping := enabled. token-from-path := +FROM. token-to-path := +TO.
lexicon-tokens-path := TOKENS. generics-overwrite-orth := yes.
";

/// Each row of two or more words is one left-branching phrase.
const TOP: &str = r#"
:begin :type.
list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
diff-list := *top* & [ LIST list, LAST list ]. string := *top*.
bool := *top*. + := bool. - := bool. plain := *top*. number := *top*. head := *top*. up := head. on := head.
token := *top* & [ +FORM string, +FROM string, +TO string, +CLASS *top* ].
map := *top* & [ +INPUT list, +CONTEXT list, +OUTPUT list, +POSITION string, +JUMP string ].
copy := map & [ +INPUT < [ +FORM #form, +FROM #from, +TO #to ] >,
  +OUTPUT < [ +FORM #form, +FROM #from, +TO #to ] >, +POSITION "O1@I1" ].
relation := *top* & [ PRED string ].
mrs := *top* & [ RELS diff-list, HCONS diff-list ].
idiom := *top* & [ INPUT mrs ].
sign := *top* & [ STEM list, ARGS list, CONT mrs, HEAD head, GUESS bool ].
word := sign & [ TOKENS list ].
noun := word & [ GUESS -, HEAD on, STEM.FIRST #stem, CONT.RELS <! [ PRED #stem ] !> ].
verb := noun & [ NEEDS head ].
phrase := sign & [ CONT.RELS [ LIST #a, LAST #c ],
  ARGS < [ CONT.RELS [ LIST #a, LAST #b ] ], word & [ CONT.RELS [ LIST #b, LAST #c ] ] > ].
:end :type.
:begin :instance :status lex-entry.
a := noun & [ STEM < "a" > ]. b := noun & [ STEM < "b" > ]. ab := noun & [ STEM < "ab" > ].
seven := noun & [ STEM < "7" > ]. kick := noun & [ STEM < "kick_i" > ].
wake := verb & [ STEM < "wake" >, NEEDS up ].
particle := word & [ STEM < "up" >, HEAD up, GUESS -, CONT.RELS <! !> ].
:end :instance.
:begin :instance :status generic-lex-entry.
numeral := word & [ STEM < "_" >, GUESS +, HEAD on, CONT.RELS <! !>, TOKENS < [ +CLASS number ] > ].
:end :instance.
:begin :instance :status rule. pair := phrase. :end :instance.
:begin :instance. root := phrase. :end :instance.
:begin :instance :status token-mapping-rule.
:include "tokens".
digits := copy & [ +INPUT < [ +FORM ^[0-9]+$ ] >, +OUTPUT < [ +CLASS number ] > ].
letters := copy & [ +INPUT < [ +FORM ^[^0-9]+$ ] >, +OUTPUT < [ +CLASS plain ] > ].
:end :instance.
:begin :instance :status lexical-filtering-rule. :include "filters". :end :instance.
"#;

fn grammar(keys: &str, token_rules: &str, filters: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("config.tdl", &format!("{CONFIG}{keys}"));
    scratch.write("top.tdl", TOP);
    scratch.write("tokens.tdl", token_rules);
    scratch.write("filters.tdl", filters);
    scratch
}

#[track_caller]
fn passes(scratch: &Scratch, suite: &str) {
    scratch.write("suite.txt", suite);
    let run = scratch.run("test config.tdl suite.txt");
    assert_eq!(run.status, 0, "{}{}", run.out, run.err);
}

const SPLIT: &str = r#"split := map & [ +INPUT < [ +FORM ^(.+)-(.+)$ ] >,
  +OUTPUT < [ +FORM "${lc(I1:+FORM:1)}" ], [ +FORM "${I1:+FORM:2}" ] >, +POSITION "O1<O2, I1@O1, I1@O2" ]."#;

#[test]
fn a_rule_splits_tokens_until_none_fits() {
    let scratch = grammar("", SPLIT, "");
    scratch
        .parse("config.tdl -f brackets", "A-b-42")
        .expect(0, "(pair (pair (a a) (b b)) (numeral 42))\n");
    passes(&scratch, "0 : a-x\n1 : a-b b-a\n");
}

#[test]
fn a_context_stays_beside_the_output() {
    let join = r#"join := map & [ +CONTEXT < [ +FORM "a" ], [ +FORM "b" ] >, +INPUT < >,
      +OUTPUT < [ +FORM "ab" ] >, +POSITION "^<C1<C2, O1@C1, O1@C2" ]."#;
    passes(&grammar("", join, ""), "2 : a b a\n1 : b a b\n1 : a a b\n");
}

#[test]
fn a_tree_has_the_tokens_in_its_entries() {
    let run = grammar("", "", "").parse("config.tdl -f json", "a     4321");
    for text in ["4321", "6", "10"] {
        assert!(run.out.contains(&format!("\"{text}\"")), "{text} is not in {}", run.out);
    }
}

#[test]
fn a_filter_drops_a_generic_entry_beside_a_native_one() {
    passes(&grammar("", "", ""), "2 : a 7\n1 : a 8\n0 : a x\n");
    let filter = r#"native := map & [ +INPUT < [ GUESS + ] >, +CONTEXT < [ GUESS - ] >,
      +OUTPUT < >, +POSITION "I1@C1" ]."#;
    passes(&grammar("", "", filter), "1 : a 7\n1 : a 8\n");
}

#[test]
fn a_filter_that_fits_either_way_keeps_the_last_entry_that_ace_finds() {
    let filter = r#"one := map & [ +INPUT < sign >, +CONTEXT < sign >, +POSITION "I1@C1" ]."#;
    let run = grammar("", "", filter).parse("config.tdl -f brackets", "a 7");
    run.expect(0, "(pair (a a) (numeral 7))\n");
}

#[test]
fn a_root_implies_no_type_by_its_features() {
    let scratch = grammar("", "", "");
    let top = TOP.replace("up := head.", "up := head. odd := head & [ ODD bool ].");
    let top = top.replace("on := head.", "on := head & [ ON bool ].");
    let root = "root := phrase & [ ARGS.REST.FIRST.HEAD.ODD + ].";
    scratch.write("top.tdl", &top.replace("root := phrase.", root));
    passes(&scratch, "1 : a b\n");
}

#[test]
fn a_chart_dependency_needs_its_partner() {
    let scratch = grammar(r#"chart-dependencies := "NEEDS" "HEAD"."#, "", "");
    passes(&scratch, "1 : wake a up\n0 : wake a\n");
    let run = Run::of(scratch.command("explain config.tdl").arg("wake a"));
    assert!(run.out.contains("each entry for 'wake' is ruled out"), "{}", run.out);
}

#[test]
fn dependencies_are_checked_after_or_before_the_lexical_rules() {
    let raise = r#":begin :instance :status lex-rule.
      raise := word & [ HEAD up, CONT.RELS <! !>, ARGS < noun & [ STEM < "b" > ] > ]. :end :instance."#;
    for (is_early, suite) in [("no", "2 : wake b\n"), ("yes", "0 : wake b\n2 : wake up b\n")] {
        let keys = r#"chart-dependencies := "NEEDS" "HEAD". process-chart-dependencies-before-lexical-parsing"#;
        let scratch = grammar(&format!("{keys} := {is_early}."), "", "");
        scratch.write("top.tdl", &format!("{TOP}{raise}"));
        passes(&scratch, suite);
    }
}

#[test]
fn a_spanning_only_rule_covers_the_input() {
    passes(&grammar("spanning-only-rules := pair.", "", ""), "1 : a b\n0 : a b a\n");
    let out = grammar("spanning-only-rules := pairs.", "", "").run("check config.tdl");
    let text = out.out + &out.err;
    assert!(text.contains("`pairs` is not a rule") && text.contains("mean `pair`"), "{text}");
}

#[test]
fn each_idiomatic_relation_needs_partners_of_its_own() {
    let scratch = grammar("idiom-rules := idioms.mtr.", "", "");
    let rule = r#"kick+b := idiom & [ INPUT.RELS <! [ PRED "kick_i" ], [ PRED "b" ] !> ]."#;
    scratch.write("idioms.mtr", rule);
    passes(&scratch, "1 : kick_i a b\n0 : kick_i a\n0 : kick_i kick_i b\n1 : b kick_i kick_i b\n");
}

#[test]
fn a_rule_that_never_comes_to_rest_is_named() {
    let grow = r#"grow := map & [ +INPUT < [ +FORM ^(b+)$ ] >,
      +OUTPUT < [ +FORM "${I1:+FORM:1}b" ] >, +POSITION "O1@I1" ]."#;
    let run = grammar("", grow, "").parse("config.tdl --count", "a b");
    assert!(run.out.starts_with('?'), "{}", run.out);
    run.says("without coming to rest").says("`grow` (tokens.tdl:1)");
}

#[test]
fn a_faulty_rule_is_an_error_at_its_place() {
    for (old, new, message) in [
        ("I1@O2", "I2@O2", "`I2` in the position is no edge of the rule"),
        ("O1<O2", "O1<@O2", "`<@` is no operator"),
        ("I1:+FORM:2", "I1:+TO:2", "names no group of a pattern"),
        ("+POSITION", "+JUMP \"digits\", +POSITION", "`+JUMP` is not supported"),
        ("(.+)$", "(.+$", "this pattern is faulty"),
    ] {
        let run = grammar("", &SPLIT.replace(old, new), "").parse("config.tdl", "a b");
        run.expect(2, "").says(message).says("tokens.tdl:1");
    }
}
