use idlp_source::decode;
use idlp_source::testing::assert_complaints;

use crate::show::read_files;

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
fn a_long_file_is_decoded_as_its_lines_are() {
    let (mut bytes, mut text, mut legacy_lines) = (Vec::new(), String::new(), Vec::new());
    for line in 1..=30_000 {
        if line % 7001 == 0 {
            bytes.extend(b"caf\xe9");
            legacy_lines.push(line);
        } else {
            bytes.extend("café".bytes());
        }
        bytes.extend(if (9_000..16_000).contains(&line) { &b"\r\n"[..] } else { b"\n" });
        text += "café\n";
    }
    let decoded = decode(&bytes).unwrap();
    assert!(decoded.text == text);
    assert_eq!(decoded.legacy_lines, legacy_lines);
    bytes.push(0);
    assert!(decode(&bytes).is_err());
}
