use idlp_read::{Expected, Suite, tokenise};

use crate::encodings::utf16;

fn tokens(sentence: &str, exact: bool) -> String {
    let known = ["the", "Kim", "McCoy", "isn't", "Mr.", "é", ",", "\"", "?", "...", "US", "us"];
    let other_case = |token: &str| {
        known.iter().find(|word| word.to_lowercase() == token.to_lowercase()).map(|w| w.to_string())
    };
    tokenise(sentence, exact, &|token| known.contains(&token), &other_case).join("_")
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
    let suite = Suite::read("s", text.as_bytes()).unwrap();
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
    let errors = Suite::read("s", b"-1 : a\n1,000 : b").unwrap_err();
    assert!(errors.contains("s:1:1") && errors.contains("s:2:1"), "{errors}");
}

#[test]
fn an_update_changes_only_counts() {
    let old = "\u{feff}1:  é\r\n# c\r\n* a\r\n* b\n c\nd\n? : e\n7 : f";
    let new = "\u{feff}12:  é\r\n# c\r\n* a\r\n3 : b\n 0 : c\nd\ninf : e\n7 : f";
    let counts = [Some("12"), Some("0"), Some("3"), Some("0"), Some("2"), Some("inf"), None];
    let counts = counts.map(|count| count.map(String::from));
    let update = |bytes: &[u8]| Suite::read("s", bytes).unwrap().updated(&counts);
    assert_eq!(update(old.as_bytes()), new.as_bytes());
    assert_eq!(update(&utf16(old, u16::to_be_bytes)), utf16(new, u16::to_be_bytes));
    assert_eq!(update(b"\xa01 : \xe9"), b"\xa012 : \xe9");
}
