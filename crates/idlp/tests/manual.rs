//! Runs the examples of `README.md` and of every page in `docs/`.
//!
//! Each page gets a scratch folder that holds a copy of `grammars/`. Its fenced blocks are taken in order:
//!
//! - A block whose info string is a notation or `text`, and then `file=NAME`, is written to that folder.
//! - A `console` block holds commands, each on a line that starts with `$ `, and each followed by what it
//!   prints: standard output, then standard error. A line `...` stands for any number of lines, and blanks
//!   at the ends of lines and blank lines at the end do not count.
//! - A command is `idlp ARGUMENTS`, or `cargo run --release -q -- ARGUMENTS`, which is read as the same. It is
//!   quoted as in a shell, and may end in `| head -n N`, which cuts standard output, or in `> FILE`, which saves it.
//!   Nothing else of a shell works.
//! - Other blocks, such as those marked `sh`, are not run.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

struct Block<'a> {
    info: Vec<&'a str>,
    /// The number of the first line inside the fence.
    line: usize,
    lines: Vec<&'a str>,
}

fn blocks(page: &str) -> Vec<Block<'_>> {
    let mut blocks = Vec::new();
    let mut lines = page.lines().zip(1..);
    while let Some((line, number)) = lines.next() {
        let opening = line.trim_start();
        let info = opening.trim_start_matches('`');
        let (indent, fence) =
            (&line[..line.len() - opening.len()], &opening[..opening.len() - info.len()]);
        if fence.len() >= 3 && !info.contains('`') {
            let inside =
                lines.by_ref().map(|(line, _)| line).take_while(|line| line.trim() != fence);
            let lines = inside.map(|line| line.strip_prefix(indent).unwrap_or(line)).collect();
            blocks.push(Block { info: info.split_whitespace().collect(), line: number + 1, lines });
        }
    }
    blocks
}

/// Splits a command into words as a shell would, and refuses what only a real shell could do.
fn words(command: &str) -> Result<Vec<String>, String> {
    let (mut words, mut word, mut quote) = (Vec::new(), None::<String>, None);
    let mut chars = command.chars().peekable();
    while let Some(c) = chars.next() {
        match (quote, c) {
            (Some(open), _) if c == open => quote = None,
            (None, '"' | '\'') => (quote, word) = (Some(c), Some(word.unwrap_or_default())),
            (None, ' ' | '\t') => words.extend(word.take()),
            (None, '#') if word.is_none() => break,
            (None, '\\') => word.get_or_insert_default().extend(chars.next()),
            (Some('"'), '\\') => word
                .get_or_insert_default()
                .push(chars.next_if(|c| "\"\\$`".contains(*c)).unwrap_or(c)),
            (None, '<' | '>' | '&' | ';' | '(' | ')' | '*') | (None | Some('"'), '$' | '`') => {
                return Err(format!("`{c}` needs a shell"));
            }
            _ => word.get_or_insert_default().push(c),
        }
    }
    words.extend(word);
    if quote.is_some() { Err("a quote is not closed".into()) } else { Ok(words) }
}

/// What a command prints.
fn run(command: &str, folder: &Path) -> Result<String, String> {
    let is_name = |name: &str| name.chars().all(|c| c.is_alphanumeric() || c == '.');
    let saved = command.rsplit_once(" > ").filter(|(_, name)| is_name(name));
    let words = words(saved.map_or(command, |(command, _)| command))?;
    let words: Vec<&str> = words.iter().map(String::as_str).collect();
    let (words, head) = match &words[..] {
        [words @ .., "|", "head", "-n", n] => {
            (words, n.parse().map_err(|_| "`head -n` needs a number")?)
        }
        words => (words, usize::MAX),
    };
    let (["idlp", arguments @ ..] | ["cargo", "run", "--release", "-q", "--", arguments @ ..]) =
        words
    else {
        return Err("only idlp can be run; mark the block `sh`".into());
    };
    if arguments.contains(&"|") {
        return Err("the only pipe is `| head -n N`".into());
    }
    let mut idlp = Command::new(env!("CARGO_BIN_EXE_idlp"));
    idlp.args(arguments)
        .current_dir(folder)
        .stdin(Stdio::null())
        .env_remove("COLUMNS")
        .env("NO_COLOR", "1");
    if let Some((_, name)) = saved {
        idlp.stdout(fs::File::create(folder.join(name)).map_err(|error| error.to_string())?);
    }
    let output = idlp.output().map_err(|error| error.to_string())?;
    if !matches!(output.status.code(), Some(0..=3)) {
        return Err(format!("{}\n{}", output.status, String::from_utf8_lossy(&output.stderr)));
    }
    let printed: String =
        String::from_utf8_lossy(&output.stdout).split_inclusive('\n').take(head).collect();
    Ok(printed + &String::from_utf8_lossy(&output.stderr))
}

fn matches(expected: &[&str], printed: &[&str]) -> bool {
    match expected.split_first() {
        None => printed.is_empty(),
        Some((&"...", rest)) => {
            (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..]))
        }
        Some((line, rest)) => printed.first() == Some(line) && matches(rest, &printed[1..]),
    }
}

fn trimmed(text: &str) -> Vec<&str> {
    text.trim_end().lines().map(str::trim_end).collect()
}

/// Runs a page in a folder. Returns the number of commands, and the faults with their lines.
fn check(page: &str, folder: &Path) -> (usize, Vec<(usize, String)>) {
    let (mut commands, mut faults) = (0, Vec::new());
    for block in blocks(page) {
        if let Some(name) = block.info.get(1).and_then(|word| word.strip_prefix("file=")) {
            let path = folder.join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, block.lines.join("\n") + "\n").unwrap();
        } else if block.info == ["console"] {
            let mut line = block.line;
            for example in block.lines.chunk_by(|_, next| !next.starts_with("$ ")) {
                let expected = example[1..].join("\n");
                let command =
                    example[0].strip_prefix("$ ").ok_or_else(|| "expected `$ `".to_owned());
                match command.and_then(|command| run(command, folder)) {
                    Ok(printed) if matches(&trimmed(&expected), &trimmed(&printed)) => {}
                    Ok(printed) => faults.push((
                        line,
                        format!("{}\n{printed}--- expected:\n{expected}", example[0]),
                    )),
                    Err(why) => faults.push((line, format!("{}\n{why}", example[0]))),
                }
                commands += 1;
                line += example.len();
            }
        }
    }
    (commands, faults)
}

/// The files under a folder, at any depth, relative to `root`.
fn files(root: &Path, folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(root.join(folder))
        .unwrap()
        .map(|entry| folder.join(entry.unwrap().file_name()));
    let mut all: Vec<_> = entries
        .flat_map(|path| if root.join(&path).is_dir() { files(root, &path) } else { vec![path] })
        .collect();
    all.sort();
    all
}

#[test]
fn the_manual_shows_what_idlp_prints() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let mut pages = files(&root, Path::new("docs"));
    pages.retain(|page| page.extension().is_some_and(|extension| extension == "md"));
    pages.push("README.md".into());
    let (mut total, mut report) = (0, String::new());
    for page in pages {
        let scratch = tempfile::tempdir().unwrap();
        for file in files(&root, Path::new("grammars")) {
            let copy = scratch.path().join(&file);
            fs::create_dir_all(copy.parent().unwrap()).unwrap();
            fs::copy(root.join(&file), copy).unwrap();
        }
        let text = fs::read_to_string(root.join(&page))
            .unwrap_or_else(|error| panic!("{}: {error}", page.display()));
        let (commands, faults) = check(&text, scratch.path());
        total += commands;
        report.extend(
            faults.iter().map(|(line, fault)| format!("\n{}:{line}: {fault}\n", page.display())),
        );
    }
    assert!(report.is_empty(), "{report}");
    assert!(total > 0, "no example was found");
}

#[test]
fn a_wrong_example_is_caught() {
    let page = r#"```idlp file=g.idlp
S -> "a" "b"
```
```console
$ idlp parse g.idlp 'a b' --count | head -n 1
...
1 : a b
$ idlp parse g.idlp "a b" --count
2 : a b
$ idlp parse g.idlp a\ b --count
$ idlp parse g.idlp < input
$ ls
```
```sh
$ ls
```"#;
    let (commands, faults) = check(page, tempfile::tempdir().unwrap().path());
    assert_eq!(
        (commands, faults.iter().map(|(line, _)| *line).collect()),
        (5, vec![8, 10, 11, 12])
    );
}
