//! A DELPH-IN grammar's folder stands for its configuration.

use std::fs;
use std::path::{Path, PathBuf};

use crate::Error;

/// Where a folder usually has it, the likelier first.
const USUAL: [&str; 2] = ["ace/config.tdl", "config.tdl"];
/// How far down another is looked for, as in `cmn/zhs/ace/`.
const DEPTH: usize = 3;
/// So that a folder that is no grammar, such as `/`, is soon refused.
const MAX_FOLDERS: usize = 1000;

/// The path itself, or the one configuration in it if it is a folder.
pub fn grammar_file(path: &Path) -> Result<PathBuf, Error> {
    if !path.is_dir() {
        return Ok(path.to_owned());
    }
    if let Some(usual) = USUAL.iter().map(|name| path.join(name)).find(|file| file.is_file()) {
        return Ok(usual);
    }
    let mut found = configurations(path);
    if found.iter().any(|file| file.ends_with("config.tdl")) {
        found.retain(|file| file.ends_with("config.tdl"));
    }
    let why = match &found[..] {
        [only] => return Ok(only.clone()),
        [] => "with no `ace/config.tdl`; name the grammar's file".to_owned(),
        several => {
            let names: Vec<_> = several.iter().map(|file| file.display().to_string()).collect();
            format!("with several configurations; name one of {}", names.join(", "))
        }
    };
    Err(Error::invalid(format!("{} is a folder {why}", path.display())))
}

/// The files `ace/config*.tdl` in and below a folder.
fn configurations(top: &Path) -> Vec<PathBuf> {
    let (mut found, mut level) = (Vec::new(), vec![top.to_owned()]);
    for _ in 0..=DEPTH {
        if level.len() > MAX_FOLDERS {
            return Vec::new();
        }
        let entries = level.iter().flat_map(fs::read_dir).flatten().flatten();
        let mut next = Vec::new();
        for entry in entries {
            let (path, name) = (entry.path(), entry.file_name());
            let name = name.to_string_lossy();
            let is_in_ace = path.parent().is_some_and(|folder| folder.ends_with("ace"));
            if is_in_ace && name.starts_with("config") && name.ends_with(".tdl") {
                found.push(path);
            } else if !name.starts_with('.') && entry.file_type().is_ok_and(|it| it.is_dir()) {
                next.push(path);
            }
        }
        level = next;
    }
    found.sort();
    found
}
