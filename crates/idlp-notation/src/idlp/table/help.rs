//! What to do about a table that cannot be read as it was meant.

use idlp_source::suggest;
use idlp_source::table::Row;
use idlp_source::text::is_word;

use super::template::key;
use crate::idlp::lexer::is_name;

/// For a name that no column has.
pub fn for_column(name: &str, header: &Row) -> String {
    // `Frame(s)` is near to `frame`, however long the part in brackets.
    let stem = |text: &str| key(text).chars().take_while(|&c| is_word(c)).collect::<String>();
    let starts_alike = |text: &&str| stem(text).trim_end_matches('_') == key(name);
    match header.texts().find(starts_alike).or_else(|| suggest(name, header.texts())) {
        Some(near) if key(near).chars().all(is_word) => format!("did you mean `${}`?", key(near)),
        Some(near) => format!("a header with punctuation cannot be named; rename `{near}`"),
        None => "a row above the entries names the columns".to_owned(),
    }
}

/// For a cell that is a list of names, if it is one.
pub fn for_alternatives(cell: &str) -> Option<String> {
    if cell.eq_ignore_ascii_case("n/a") {
        return Some("if the feature does not apply, leave it empty".to_owned());
    }
    let parts = cell.split(|c: char| ",;/".contains(c) || c.is_whitespace());
    let names: Vec<_> = parts.filter(|part| !part.is_empty() && *part != "or").collect();
    if names.len() < 2 || !names.iter().all(|name| is_name(name)) {
        return None;
    }
    Some(format!(
        "write alternatives as `{}`; if the cell is text, put `$name` in double quotes",
        names.join("|")
    ))
}
