use idlp_source::{Expected, Knowledge, Suite, tokenise};

use crate::encodings::utf16;

fn knowledge(is_known: bool) -> Knowledge {
    if is_known { Knowledge::Spelt } else { Knowledge::None }
}

fn tokens(sentence: &str, exact: bool) -> String {
    let known = ["the", "Kim", "McCoy", "isn't", "Mr.", "é", ",", "\"", "?", "...", "US", "us"];
    let other_case = |token: &str| {
        known.iter().find(|word| word.to_lowercase() == token.to_lowercase()).map(|w| w.to_string())
    };
    tokenise(sentence, exact, &|token| knowledge(known.contains(&token)), &other_case).join("_")
}

#[test]
fn typed_sentences_are_mended() {
    for (typed, expected) in [
        ("The\u{a0}KIM\tmccoy e\u{301}", "the_Kim_McCoy_é"),
        ("Isn’t US, us?", "isn't_US_,_us_?"),
        ("“Mr., the...”", "\"_Mr._,_the_..._\""),
        ("mr. Kim.", "Mr._Kim"),
        ("Kim ! .", "Kim"),
        ("Kim?!", "Kim_?"),
        ("Kim. the", "Kim_._the"),
        ("(Zork), the", "(Zork),_the"),
        (".", "."),
        (" ", ""),
    ] {
        assert_eq!(tokens(typed, false), expected);
    }
    assert_eq!(tokens("The e\u{301} Kim. .", true), "The_é_Kim._.");
}

#[test]
fn suite_items() {
    let text = "# c\n02 : a b\n\ninf: a\n* a\n? : a\n1 :\nsay : a\n10:30 is late";
    let suite = Suite::read("s", text.as_bytes(), None).unwrap();
    let items =
        suite.items().iter().map(|item| (item.line, item.expected.clone(), &*item.sentence));
    let exactly = |count: &str| Expected::Exactly(count.into());
    assert_eq!(
        items.collect::<Vec<_>>(),
        [
            (2, exactly("2"), "a b"),
            (4, exactly("inf"), "a"),
            (5, Expected::NoParse, "a"),
            (6, Expected::Unknown, "a"),
            (7, exactly("1"), ""),
            (8, Expected::AtLeastOne, "say : a"),
            (9, Expected::AtLeastOne, "10:30 is late"),
        ]
    );
    let errors = Suite::read("s", b"-1 : a\n1,000 : b", None).unwrap_err();
    assert!(errors.contains("s:1:1") && errors.contains("s:2:1"), "{errors}");
}

#[test]
fn an_update_changes_only_counts() {
    let old = "\u{feff}1:  é\r\n# c\r\n* a\r\n* b\n c\nd\n? : e\n7 : f";
    let new = "\u{feff}12:  é\r\n# c\r\n* a\r\n3 : b\n 0 : c\nd\ninf : e\n7 : f";
    let counts = [Some("12"), Some("0"), Some("3"), Some("0"), Some("2"), Some("inf"), None];
    let counts = counts.map(|count| count.map(String::from));
    let update = |bytes: &[u8]| Suite::read("s", bytes, None).unwrap().updated(&counts);
    assert_eq!(update(old.as_bytes()), new.as_bytes());
    assert_eq!(update(&utf16(old, u16::to_be_bytes)), utf16(new, u16::to_be_bytes));
    assert_eq!(update(b"\xa01 : \xe9"), b"\xa012 : \xe9");
}

/// A grammar with these words, which drops a final full stop.
fn knowing(words: &str) -> impl Fn(&str) -> bool {
    move |sentence| {
        let knows = |token: &str| words.split(' ').any(|word| word == token);
        tokenise(sentence, false, &|token| knowledge(knows(token)), &|_| None)
            .iter()
            .all(|token| knows(token))
    }
}

fn read(name: &str, text: &str, words: &str) -> Result<Vec<String>, String> {
    let suite = Suite::read(name, text.as_bytes(), Some(&knowing(words)))?;
    let show = |item: &idlp_source::Item| match &item.expected {
        Expected::Exactly(count) => format!("{count}|{}", item.sentence),
        other => format!("{other:?}|{}", item.sentence),
    };
    Ok(suite.items().iter().map(show).collect())
}

#[test]
fn examples_are_read_as_in_a_paper() {
    for (line, item) in [
        ("(1) a. Kim runs.", "AtLeastOne|Kim runs."),
        ("\tb.\t*Kim run.  # number", "NoParse|Kim run."),
        ("(12b)*Kim", "NoParse|Kim"),
        ("3. ii) **Kim", "NoParse|Kim"),
        ("[2.1'] 2 : Kim #two", "2|Kim"),
        ("2 : (1) Kim", "2|Kim"),
        ("* (1) Kim", "NoParse|Kim"),
        ("(1) ? : Kim", "Unknown|Kim"),
        ("1 : # empty", "1|"),
        ("?Kim", "NotJudged|Kim"),
        ("?? Kim", "NotJudged|Kim"),
        ("*?Kim", "NotJudged|Kim"),
        ("%Kim # dialect", "NotJudged|Kim"),
        ("(4) #Kim # odd", "NotJudged|Kim"),
        ("\u{200f}* Kim", "NoParse|Kim"),
        ("\u{200f}2\u{200e} : Kim", "2|Kim"),
        ("3.5 Kim", "AtLeastOne|3.5 Kim"),
        ("e.g. Kim#1", "AtLeastOne|e.g. Kim#1"),
        ("0 : * Kim", "0|* Kim"),
    ] {
        assert_eq!(read("s", line, "Kim runs run").unwrap(), [item], "{line}");
    }
    assert!(read("s", "(1)\n#Kim\n\u{200f}# c\n\u{200f}", "Kim").unwrap().is_empty());
}

#[test]
fn a_line_of_known_words_keeps_its_meaning() {
    let words = "( ) 1 + ? % # a . , sentence count";
    for text in [
        "(1) + 1\n? a\n%a\n* ? a\na. a\n1 : a # a\n2 : (1) a",
        "sentence, count\na, 1",
        "# id, sentence, count\n1 : a",
        "#\tsentence\tcount\n1 :\ta",
    ] {
        let plain = Suite::read("s", text.as_bytes(), None).unwrap();
        for name in ["s", "s.csv"] {
            let suite = Suite::read(name, text.as_bytes(), Some(&knowing(words))).unwrap();
            assert_eq!(suite.items(), plain.items(), "{text}");
        }
    }
    assert_eq!(read("s", "(1) + 1 # sum", "( ) 1 +").unwrap(), ["AtLeastOne|(1) + 1"]);
}

#[test]
fn tables_are_read_as_spreadsheets_save_them() {
    let items = ["2|a, \"b\"", "NoParse|b", "AtLeastOne|a b", "NotJudged|a"];
    for text in [
        "sentence,count\n\"a, \"\"b\"\"\",2\nb,*\na b\n?a,\n",
        "sep=;\nTitle;;\n;;\n#;Count;Sentence\n1;2,0;a, \"b\"\n;;\n2;;*b\n3;;\"a\nb\"\n4;??;a;;\nTotal;2;",
        "Parses\tJudgment\tSentences\r\n2\t*\ta, \"b\"\r\n\tNO\tb\r\n\tok\t(1) a b\r\n\t#\ta\r\n",
        " count , sentence\n 2 , \"a, \"\"b\"\"\" \n# so\n count , sentence\n,*b\n, a b # c\n,%a",
    ] {
        assert_eq!(read("s.txt", text, "a b ;").unwrap(), items, "{text}");
    }
    assert_eq!(read("s", "sentence\tcount\n\"a\" b \"a\"\t1", "a").unwrap(), ["1|\"a\" b \"a\""]);
}

#[test]
fn a_doubtful_table_is_refused_with_the_place() {
    for (text, place, cause) in [
        ("sentence,count\na,\"1,000\"", "2:4", "not a number"),
        ("sentence;count\na;1.000", "2:3", "not a number"),
        ("sentence,count\na, b,1", "2:6", "under no header"),
        ("sentence,judgement\na,4", "2:3", "not a judgement"),
        ("sentence,judgement\n*a,ok", "2:4", "disagrees"),
        ("count,sentence,Count\n1,a,2", "1:16", "two columns"),
        ("sentence,count\na a a,1\0\nb b b,1\n", "", "binary"),
        ("a,1\n*b,0", "1:1", "no header"),
        ("sentence,status\na,bad", "1:10", "the column `status`"),
    ] {
        let error = read("s.csv", text, "a b").unwrap_err();
        assert!(
            error.contains(format!("s.csv:{place}").trim_end_matches(':')) && error.contains(cause),
            "{error}"
        );
    }
}

#[test]
fn an_update_keeps_each_form() {
    let knows = knowing("é x");
    for (old, new) in [
        ("(1) a. *é # c\n b. x\n?x", "(1) a. 2 : é # c\n b. 0 : x\n?x"),
        ("1.*é\n(2)7: x", "1. 2 : é\n(2)0: x"),
        (
            "T\r\nsentence;count\r\né; \"7\" \r\nx\r\n%x;",
            "T\r\nsentence;count\r\né; \"2\" \r\nx;0\r\n%x;",
        ),
        ("judgement,sentence\n*,é\n,x\n?,x", "judgement,sentence\n,é\n*,x\n?,x"),
        ("judgement,sentence\n*,\n,x", "judgement,sentence\nok,\n*,x"),
        ("sentence\tgrammatical\n*é\tNo\nx\tYes", "sentence\tgrammatical\né\tYes\nx\tNo"),
        ("id,sentence\n1,\"(1) *é\"\n2,x", "id,sentence\n1,\"(1) é\"\n2,*x"),
    ] {
        let counts = ["2", "0", "0"].map(|count| Some(count.to_owned()));
        let ways: [fn(&str) -> Vec<u8>; 3] = [
            |text| text.into(),
            |text| utf16(text, u16::to_le_bytes),
            |text| text.chars().map(|c| u8::try_from(c).unwrap()).collect(),
        ];
        for save in ways {
            let update =
                |text| Suite::read("s", &save(text), Some(&knows)).unwrap().updated(&counts);
            assert_eq!((update(old), update(new)), (save(new), save(new)), "{old}");
        }
    }
}
