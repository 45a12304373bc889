use std::io::{self, BufReader, Read};

use idlp_read::{DecodeError, Lines, decode, limits};
use proptest::prelude::*;

use crate::show::{assert_complaints, read_files, seeded};

pub fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn every_encoding_gives_the_same_lines(text in "ab [aé\u{10a}\u{a0d}𝔸 \r\n]{0,20}", chunk in 1..9_usize) {
        let expected = text.replace("\r\n", "\n").replace('\r', "\n");
        for text in [format!("\u{feff}{text}"), text] {
            for bytes in [utf16(&text, u16::to_le_bytes), utf16(&text, u16::to_be_bytes), text.into()] {
                prop_assert_eq!(&decode(&bytes).unwrap().text, &expected);
                let lines = Lines::new(BufReader::with_capacity(chunk, &bytes[..]));
                let lines: Vec<_> = lines.map(Result::unwrap).collect();
                prop_assert_eq!(lines, expected.lines().collect::<Vec<_>>());
            }
        }
    }
}

#[test]
fn only_lines_that_are_not_utf8_are_read_as_windows_1252() {
    let decoded = decode(b"\xc3\xa9\n\x93\xe9\x94").unwrap();
    assert_eq!((&*decoded.text, &*decoded.legacy_lines), ("é\n“é”", &[2][..]));
    for name in ["g.idlp", "g.cfg"] {
        assert_complaints(
            &read_files(&[(name, b"# \xe9\nS -> \"#\xe9\"")], None),
            &["2:8 warning: this line is not UTF-8"],
        );
    }
}

#[test]
fn other_data_is_refused_by_name() {
    assert_eq!(decode(b"\xff\xfe\0\0a\0\0\0").unwrap_err(), DecodeError::Utf32);
    assert_eq!(decode(b"a\0\0\0b\0\0\0").unwrap_err(), DecodeError::Utf32);
    assert_eq!(decode(b"\x7fELF\x02\x01\x01\0\0\0\0\0").unwrap_err(), DecodeError::Binary);
    assert_eq!(decode(b"\xff\xfe\0\xd8").unwrap_err(), DecodeError::BrokenUtf16);
}

#[test]
fn a_line_is_yielded_without_reading_on() {
    struct Silent;
    impl Read for Silent {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            panic!("this read would wait")
        }
    }
    for typed in ["a\n", "a\r", "\n"] {
        let mut lines = Lines::new(BufReader::new(typed.as_bytes().chain(Silent)));
        assert_eq!(lines.next().unwrap().unwrap(), typed.trim());
    }
}

#[test]
fn an_endless_line_meets_the_limit() {
    let mut lines = Lines::new(BufReader::new(io::repeat(b'a')));
    let message = lines.next().unwrap().unwrap_err().to_string();
    assert!(message.contains(&limits::LINE_LENGTH.to_string()), "{message}");
    assert!(lines.next().is_none());
}
