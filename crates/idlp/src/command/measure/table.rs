//! The tables of `idlp measure`.

use std::f64::consts::LN_10;
use std::io::{self, Write};

use idlp::{Measures, MemoryLoad, printable};

pub const HEADER: &str =
    "sentence\tposition\tword\tprobability\tsurprisal\tentropy\tentropy_reduction";

pub const MEMORY_HEADER: &str = "sentence\tMaxT\tSumT\tBoxT\tMaxT_pronounced\tMaxS\tSumS\tMovers\t\
                                 SumS_all\ttenures\tsizes\tword_tenures\ttree";

fn list(values: Vec<usize>) -> String {
    let values: Vec<_> = values.iter().map(usize::to_string).collect();
    if values.is_empty() { "-".to_owned() } else { values.join(",") }
}

/// `item` ends the row: it is the other cells of a table of items, each after a tab.
pub fn write_load(out: &mut dyn Write, load: &MemoryLoad, item: &str) -> io::Result<()> {
    let mut fields = vec![field(load.sentence())];
    fields.extend(load.metrics().iter().map(|(_, value)| value.to_string()));
    fields.extend([load.tenures(), load.sizes(), load.word_tenures()].map(list));
    writeln!(out, "{}\t{}{item}", fields.join("\t"), field(&load.to_string()))
}

/// A row for each metric, and a column for each derivation with its difference from the first.
/// The ranked tenures follow, since they break ties.
pub fn write_contrast(out: &mut dyn Write, loads: &[MemoryLoad]) -> io::Result<()> {
    let metrics: Vec<_> = loads.iter().map(MemoryLoad::metrics).collect();
    let Some(first) = metrics.first() else { return Ok(()) };
    let mut heading = format!("{:15}", "");
    for (number, load) in (1..).zip(loads) {
        writeln!(out, "({number}) {}", printable(load.sentence()))?;
        heading += &format!("{:>6} {:7}", format!("({number})"), "");
    }
    writeln!(out, "\n{}", heading.trim_end())?;
    for (row, &(name, base)) in first.iter().enumerate() {
        let mut line = format!("{name:15}");
        for value in metrics.iter().map(|column| column[row].1) {
            let difference = value as i64 - base as i64;
            let difference =
                if difference == 0 { String::new() } else { format!("{difference:+}") };
            line += &format!("{value:6} {difference:7}");
        }
        writeln!(out, "{}", line.trim_end())?;
    }
    writeln!(out)?;
    for (number, load) in (1..).zip(loads) {
        writeln!(out, "tenures of ({number}): {}", list(load.tenures()))?;
    }
    Ok(())
}

pub fn write_rows(out: &mut dyn Write, measures: &Measures, item: &str) -> io::Result<()> {
    let sentence = measures.sentence().split_whitespace().collect::<Vec<_>>().join(" ");
    let sentence = field(&sentence);
    for (position, row) in measures.rows().iter().enumerate() {
        let (word, probability) = (field(row.word()), probability(row.log_probability()));
        let bits = [row.surprisal(), row.entropy(), row.entropy_reduction()]
            .map(|bits| bits.map_or_else(|| "-".to_owned(), |bits| format!("{bits:.8}")));
        writeln!(out, "{sentence}\t{position}\t{word}\t{probability}\t{}{item}", bits.join("\t"))?;
    }
    Ok(())
}

/// Spreadsheets, R and pandas would take a bare `"` to open a field that runs on over rows.
pub fn field(text: &str) -> String {
    let text = printable(text);
    if text.contains('"') {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text.into_owned()
    }
}

/// With ten significant digits, however small it is.
fn probability(logarithm: f64) -> String {
    if logarithm == f64::NEG_INFINITY {
        return "0".to_owned();
    }
    let decimal = logarithm / LN_10;
    let exponent = (decimal + 2e-11).floor();
    let digits = (10_f64.powf(decimal - exponent) * 1e9).round() / 1e9;
    let scientific = format!("{digits}e{exponent:+03}");
    match scientific.parse::<f64>() {
        Ok(plain) if exponent.abs() <= 4.0 => plain.to_string(),
        _ => scientific,
    }
}
