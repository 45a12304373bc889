//! DELPH-IN grammars, on a copy of the example.

use std::fs;

use crate::{Run, Scratch};

fn example() -> Scratch {
    let scratch = Scratch::new();
    for entry in
        fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/grammars/english-hpsg")).unwrap()
    {
        let entry = entry.unwrap();
        fs::copy(entry.path(), scratch.0.path().join(entry.file_name())).unwrap();
    }
    scratch
}

fn edited(file: &str, old: &str, new: &str) -> Scratch {
    let scratch = example();
    let text = scratch.read(file);
    assert!(text.contains(old), "{old}");
    scratch.write(file, &text.replacen(old, new, 1));
    scratch
}

#[test]
fn trees_are_derivations_over_the_tokens_as_typed() {
    let scratch = example();
    scratch.parse("config.tdl -f brackets", "The guinea Pigs cried.").expect(
        0,
        "(specifier-head (specifier-head (the The) (plural (guinea-pig guinea Pigs))) (past-tense (cry cried)))\n",
    );
    let root = &scratch.parse("config.tdl -f json", "Kim slept").json()["trees"][0];
    assert_eq!([&root["label"], &root["type"]], ["specifier-head", "specifier-head-phrase"]);
    assert_eq!(root["features"]["SYNSEM"]["features"]["COMPS"]["type"], "null");
    for flag in ["--chart", "--forest"] {
        let out = scratch.parse(&format!("config.tdl {flag}"), "Kim slept").out;
        assert!(out.contains("1-2 \"slept\"") && out.contains("0-1 specifier-head •"), "{out}");
        assert!(!out.contains("SYNSEM"), "{out}");
    }
    scratch
        .parse("config.tdl -c", "the foxs bark")
        .expect(0, "0 : the foxs bark\n")
        .says("unknown word \"foxs\"; did you mean \"fox\"?");
    scratch.parse("config.tdl -c --start clause-root", "the dogs").expect(0, "0 : the dogs\n");
}

#[test]
fn mrs_is_a_line_for_every_reading() {
    let (scratch, long) = (example(), ["Kim barks"; 5].join(" and "));
    let run = scratch.parse("config.tdl -f mrs", &long);
    assert_eq!(run.out.lines().filter(|line| line.starts_with("[ LTOP: h0 ")).count(), 14);
    assert_eq!((run.out.lines().count(), &*run.err), (14, ""));
    assert_eq!(scratch.parse("config.tdl -f mrs --max 3", &long).out.lines().count(), 3);
    scratch.parse("config.tdl -f mrs", "Kim bark").expect(1, "").says("no parse");
    scratch.parse("config.tdl -f mrs --max-edges 3", &long).expect(3, "").says("? : Kim");
    scratch.parse("pairs.idlp -f mrs", "a").expect(2, "").says("only DELPH-IN grammars");
}

#[test]
fn without_a_mapping_properties_keep_their_names() {
    edited("config.tdl", "variable-property-mapping", ";").parse("config.tdl -f mrs", "Kim barks").expect(
        0,
        "[ LTOP: h0 INDEX: e2 [ e TENSE: present ] RELS: < [ \"named\" LBL: h3 ARG0: x4 [ x NUM: sg ] CARG: \"Kim\" ] \
         [ \"_bark_v\" LBL: h1 ARG0: e2 ARG1: x4 ] > HCONS: < h0 qeq h1 > ]\n",
    );
}

#[test]
fn a_runaway_tokeniser_is_a_limit() {
    let scratch = example();
    scratch.write("tokeniser.rpp", "#1\n!a\taa\n#\n>1\n:[ ]+\n");
    scratch.parse("config.tdl -c", "Kim barks").expect(3, "? : Kim barks\n").says("tokeniser");
}

#[test]
fn what_cannot_be_done_is_refused() {
    let scratch = example();
    for arguments in [
        "generate config.tdl",
        "generate config.tdl --random 3",
        "expand config.tdl",
        "cluster config.tdl",
        "parse config.tdl Kim --strategy earley",
        "parse config.tdl Kim --boundaries",
    ] {
        scratch.run(arguments).expect(2, "").says("a DELPH-IN grammar");
    }
    for file in ["grammar.tdl", "types.tdl", "lexicon.tdl", "inflection.tdl"] {
        scratch.parse(file, "Kim").expect(2, "").says("config.tdl");
    }
    edited("config.tdl", "invent-ltop", "token-mapping")
        .run("check config.tdl")
        .expect(2, "")
        .says("token mapping");
}

#[test]
fn a_fault_has_its_place_and_its_path() {
    for (file, old, new, texts) in [
        (
            "inflection.tdl",
            "INDEX.NUM sg",
            "INDEX.NUMB sg",
            ["inflection.tdl:10:", "CONT.HOOK.INDEX", "`NUM`"],
        ),
        (
            "inflection.tdl",
            "TENSE past",
            "TENSE passt",
            ["inflection.tdl:26:", "CONT.HOOK.INDEX.TENSE", "`past`"],
        ),
        (
            "lexicon.tdl",
            "KEY.CARG \"Kim\"",
            "KEY.ARG0.NUM pl",
            ["lexicon.tdl:3:", "KEY.ARG0.NUM", "`sg` and `pl`"],
        ),
        (
            "types.tdl",
            "[ SYNSEM.COMPS < > ]",
            "[ SYNSEM.SPR < > ]",
            ["types.tdl:", "SYNSEM.SPR", "`cons` and `null`"],
        ),
        (
            "types.tdl",
            "semarg := *top*",
            "semarg := handle",
            ["types.tdl:20:", "cycle", "handle < semarg"],
        ),
        ("semi.vpm", "sg <> sg", "sg <> sg pl", ["semi.vpm:8:", "1 on the left", "1 on the right"]),
    ] {
        let run = edited(file, old, new).run("check config.tdl");
        texts.iter().fold(run.expect(2, ""), |run, text| run.says(text));
    }
}

#[test]
fn check_finds_useless_rules_and_entries() {
    example().run("check config.tdl").says("0 errors, 0 warnings");
    for (file, old, new, text) in [
        (
            "inflection.tdl",
            "NUM sg ]",
            "NUM sg, ARGS.FIRST.SYNSEM.COMPS < synsem > ]",
            "`singular` can never apply",
        ),
        (
            "lexicon.tdl",
            "dog :=",
            "odd := lexeme & [ ORTH < \"odd\" >, INFLECTED -, SYNSEM.HEAD det ].\ndog :=",
            "`odd` is in no reading",
        ),
        (
            "lexicon.tdl",
            "\"fox\" >, KEY.PRED \"_fox_n\"",
            "\"dog\" >, KEY.PRED \"_dog_n\"",
            "`fox` says the same as `dog`",
        ),
    ] {
        edited(file, old, new).run("check config.tdl").expect(0, "").says(text).says("1 warning");
    }
    example().run("check config.tdl --start dog").says("accepts no sentence");
}

#[test]
fn explain_names_rules_entries_and_roots() {
    let scratch = example();
    for (sentence, cause) in [
        (
            "the dogs barks",
            "NUM is pl in 'the dogs' (specifier-head) but …SPR.FIRST…INDEX.NUM is sg in 'barks'",
        ),
        (
            "Kim chases",
            "COMPS is non-empty in 'chases' (present-singular), but empty is required by the rule `specifier-head`",
        ),
        (
            "chases Kim",
            "SPR is non-empty in 'chases Kim' (head-complement), but empty is required by the root `clause-root`",
        ),
        (
            "Kim foxed",
            "HEAD is noun in 'foxed' (fox), but verb is required by the rule `past-tense`",
        ),
        ("the pigs bark", "'pigs' is only a part of an entry with several words"),
    ] {
        let out = Run::of(scratch.command("explain config.tdl").arg(sentence)).out;
        assert!(
            out.lines().any(|line| line.starts_with("cause: ") && line.contains(cause)),
            "{out}"
        );
    }
}
