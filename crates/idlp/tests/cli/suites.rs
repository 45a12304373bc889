use crate::{Scratch, row};

const SUITE: &str = "# Catalan numbers\n1: a a a\n\na a\n* a b\n? : a a a a\n0 :\n";
const UPDATED: &str = "# Catalan numbers\n2: a a a\n\na a\n* a b\n5 : a a a a\n0 :\n";

#[test]
fn a_miss_is_shown_with_its_line() {
    let scratch = Scratch::new();
    scratch.write("s.txt", SUITE);
    let out = "s.txt:2: expected 1, found 2 : a a a\n1 skipped\n3 passed, 1 failed\n";
    scratch.run("test pairs.idlp s.txt").expect(1, out).says("s.txt:5: note: unknown word \"b\"");
    assert_eq!(scratch.read("s.txt"), SUITE);
}

#[test]
fn counts_make_a_suite_that_passes() {
    let scratch = Scratch::new();
    scratch.write("in.txt", &format!("A a.\n# a\n* a\n3 : a\n{}\n", row(40)));
    scratch.write("s.txt", &scratch.run("parse pairs.idlp --count --input in.txt").out);
    scratch.run("test pairs.idlp s.txt").expect(0, "5 passed, 0 failed\n");
}

#[test]
fn an_item_that_meets_a_limit_fails_and_is_not_updated() {
    let (scratch, suite) = (Scratch::new(), format!("* {}\n", row(30)));
    scratch.write("s.txt", &suite);
    let out =
        format!("s.txt:1: expected 0, found ? : {}\n0 updated\n0 passed, 1 failed\n", row(30));
    scratch.run("test pairs.idlp s.txt --max-edges 50 --update").expect(3, &out);
    assert_eq!(scratch.read("s.txt"), suite);
}

#[test]
fn update_rewrites_only_the_counts() {
    let scratch = Scratch::new();
    scratch.write("s.txt", SUITE);
    assert!(scratch.run("test pairs.idlp s.txt --update").out.contains("\n2 updated\n"));
    assert_eq!(scratch.read("s.txt"), UPDATED);
    scratch.run("test pairs.idlp s.txt").expect(0, "5 passed, 0 failed\n");
}

#[test]
#[cfg(unix)]
fn update_follows_a_link_and_keeps_permissions() {
    use std::fs::{self, Permissions};
    use std::os::unix::fs::{PermissionsExt, symlink};

    let scratch = Scratch::new();
    scratch.write("s.txt", SUITE);
    let [file, link] = ["s.txt", "link.txt"].map(|name| scratch.0.path().join(name));
    symlink("s.txt", &link).unwrap();
    fs::set_permissions(&file, Permissions::from_mode(0o444)).unwrap();
    assert_eq!(scratch.run("test pairs.idlp link.txt --update").says("read-only").status, 2);

    fs::set_permissions(&file, Permissions::from_mode(0o664)).unwrap();
    assert_eq!(scratch.run("test pairs.idlp link.txt --update").status, 0);
    assert_eq!(scratch.read("s.txt"), UPDATED);
    assert!(link.is_symlink());
    assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o664);
}

#[test]
fn update_leaves_a_file_that_changed_meanwhile() {
    let scratch = Scratch::new();
    scratch.write("s.txt", "1 : a\n");
    let path = scratch.0.path().join("s.txt");
    let suite = idlp::Suite::load(&path).unwrap();
    scratch.write("s.txt", "1 : a a\n");
    assert!(suite.update(&path, &[Some(7.into())]).unwrap_err().to_string().contains("changed"));
    assert_eq!(scratch.read("s.txt"), "1 : a a\n");
}

#[test]
fn a_malformed_count_is_status_2() {
    let scratch = Scratch::new();
    scratch.write("s.txt", "a\n1,000 : a\n");
    scratch.run("test pairs.idlp s.txt").expect(2, "").says("s.txt:2:1");
}
