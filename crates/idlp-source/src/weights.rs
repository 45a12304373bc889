//! Weights: as numbers in a grammar, and as tables.

use crate::table::{Row, Table};
use crate::text::nfc;
use crate::{Diagnostic, Parsed, Span, fail, span};

/// The columns that name a rule of a minimalist grammar. Any other grammar has the one column `rule`.
pub const STATE_COLUMNS: [&str; 4] = ["state", "operation", "first", "second"];

const HEADER: &str = "it has the columns `weight`, or `count` and `total`; and then `rule`, or for a \
                      minimalist grammar `state`, `operation`, `first` and `second`; `idlp train` \
                      writes such a file";

#[derive(Clone, Debug)]
pub struct WeightRow {
    /// The cells that name the rule, with tabs between them.
    pub rule: String,
    pub weight: f64,
    /// The cells that name the rule.
    pub span: Span,
}

pub fn read_weight(text: &str, place: Span) -> Parsed<f64> {
    let is_zero =
        || !text.split(['e', 'E']).next().unwrap_or(text).contains(|c| matches!(c, '1'..='9'));
    match text.parse::<f64>() {
        Ok(0.0) if !is_zero() => fail(place, "this weight is too small to be stored", ""),
        Ok(weight) if weight.is_finite() && weight >= 0.0 => Ok(weight.abs()),
        Ok(_) => fail(place, "a weight is a finite number, and not negative", ""),
        Err(_) if text.is_empty() => fail(place, "a number is missing here", ""),
        Err(_) => {
            fail(place, format!("expected a number, found `{text}`"), "write it as 3, 0.25 or 1e-6")
        }
    }
}

/// Reads the text of file 0.
pub fn read_weights(text: &str) -> Result<Vec<WeightRow>, Vec<Diagnostic>> {
    let table = Table::read(text, |row| Columns::of(row).is_some());
    let Some((columns, table)) = table.and_then(|table| Some((Columns::of(&table.header)?, table)))
    else {
        let first_line = span(0, 0..text.find('\n').unwrap_or(text.len()));
        return Err(vec![
            Diagnostic::error(first_line, "this is not the header of a weights file").help(HEADER),
        ]);
    };
    let (mut rows, mut errors) = (Vec::new(), Vec::new());
    for row in &table.rows {
        match table.check_width(row, 0).and_then(|()| columns.read(row)) {
            Ok(row) => rows.push(row),
            Err(error) => errors.push(*error),
        }
    }
    if errors.is_empty() { Ok(rows) } else { Err(errors) }
}

struct Columns {
    names: Vec<usize>,
    /// The weight, or the count.
    number: usize,
    total: Option<usize>,
}

impl Columns {
    fn of(header: &Row) -> Option<Self> {
        let column = |name: &str| header.texts().position(|text| text.eq_ignore_ascii_case(name));
        let names = match column("rule") {
            Some(rule) => vec![rule],
            None => STATE_COLUMNS.into_iter().map(column).collect::<Option<_>>()?,
        };
        Some(match column("weight") {
            Some(number) => Self { names, number, total: None },
            None => Self { names, number: column("count")?, total: Some(column("total")?) },
        })
    }

    fn read(&self, row: &Row) -> Parsed<WeightRow> {
        let (text, place) = (|column| row.at(column, 0).0, |column| row.at(column, 0).1);
        let mut weight = read_weight(text(self.number), place(self.number))?;
        if let Some(total) = self.total {
            let divisor = read_weight(text(total), place(total))?;
            if weight > 0.0 {
                weight /= divisor;
            }
            if weight.is_infinite() {
                return fail(place(total), "the count cannot be divided by this total", "");
            }
        }
        let first = self.names[0];
        if text(first).is_empty() {
            return fail(place(first), "this row names no rule", "");
        }
        let name = |&column| nfc(text(column)).split_whitespace().collect::<Vec<_>>().join(" ");
        let names: Vec<_> = self.names.iter().map(name).collect();
        let end = self.names.iter().map(|&column| place(column).end).max().unwrap_or_default();
        Ok(WeightRow { rule: names.join("\t"), weight, span: Span { end, ..place(first) } })
    }
}
