//! Bar charts of values at the words of sentences, in SVG.

use crate::figure::scene::PIXELS;
use crate::matrix::{Span, Style};
use crate::svg::escaped;

const MARGIN: usize = 16;
const LINE: usize = 20;
/// Of the tallest bar.
const HEIGHT: usize = 64;
const BAR: usize = 24;
/// Of the narrowest column, which has room for a value above its bar.
const COLUMN: usize = 52;
/// These stay apart under the common kinds of colour blindness.
const COLOURS: [&str; 3] = ["#8c959f", "#e69f00", "#1f5fa8"];

/// Charts above each other, over the same columns.
pub struct Plot<'a> {
    pub title: &'a str,
    pub columns: Vec<&'a str>,
    pub series: Vec<Series<'a>>,
}

/// A value for each column, which is not negative. One that is missing or infinite has no bar.
pub struct Series<'a> {
    pub name: &'a str,
    pub values: Vec<Option<f64>>,
}

/// One image. Series of one name have one scale, so that plots can be compared.
pub fn svg(plots: &[Plot]) -> String {
    let mut page = Page { body: String::new(), width: 0, y: 0 };
    for plot in plots {
        page.heading(plot.title, r#"font-weight="bold""#);
        let mut centres = Vec::new();
        let mut right = 0;
        for column in &plot.columns {
            let width = COLUMN.max(width_of(column) + 12);
            centres.push(right + width / 2);
            right += width;
        }
        page.width = page.width.max(right);
        for (series, colour) in plot.series.iter().zip(COLOURS.iter().cycle()) {
            page.heading(series.name, r##"font-size="12" fill="#656d76""##);
            page.y += LINE + HEIGHT;
            page.bars(series, &centres, largest(plots, series.name), colour);
            page.body += &format!("<path d=\"M0 {}.5h{right}\" stroke=\"#656d76\"/>\n", page.y);
        }
        page.y += LINE;
        for (column, &x) in plot.columns.iter().zip(&centres) {
            page.text((x, page.y), column, r#"text-anchor="middle""#);
        }
        page.y += LINE;
    }
    let (width, height) = (page.width + 2 * MARGIN, page.y + MARGIN);
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="14" fill="#1f2328">
<title>{}</title>
<rect width="{width}" height="{height}" rx="8" fill="#fff"/>
<g transform="translate({MARGIN} {})">
{}</g>
</svg>
"##,
        escaped(plots.first().map_or("", |plot| plot.title)),
        MARGIN / 2,
        page.body
    )
}

fn width_of(text: &str) -> usize {
    (PIXELS.width)(&Span::new(Style::Plain, text))
}

fn largest(plots: &[Plot], name: &str) -> f64 {
    let all = plots.iter().flat_map(|plot| &plot.series).filter(|series| series.name == name);
    let values = all.flat_map(|series| series.values.iter().flatten().copied());
    // Rounding noise around 0 must not fill the chart.
    values.filter(|value| value.is_finite()).fold(1.0, f64::max)
}

struct Page {
    body: String,
    width: usize,
    /// The baseline that was drawn last.
    y: usize,
}

impl Page {
    fn text(&mut self, (x, y): (usize, usize), text: &str, attributes: &str) {
        self.body += &format!("<text x=\"{x}\" y=\"{y}\" {attributes}>{}</text>\n", escaped(text));
    }

    fn heading(&mut self, text: &str, attributes: &str) {
        self.y += LINE;
        // Bold letters are wider than those that are measured.
        self.width = self.width.max(width_of(text) * 6 / 5);
        self.text((0, self.y), text, attributes);
    }

    fn bars(&mut self, series: &Series, centres: &[usize], largest: f64, colour: &str) {
        for (value, &x) in series.values.iter().zip(centres) {
            let (height, label) = match *value {
                None => continue,
                Some(f64::INFINITY) => (0, "∞".to_owned()),
                Some(value) => ((value / largest * HEIGHT as f64).round() as usize, label(value)),
            };
            let (left, top) = (x - BAR / 2, self.y - height);
            self.body += &format!(
                "<rect x=\"{left}\" y=\"{top}\" width=\"{BAR}\" height=\"{height}\" fill=\"{colour}\"/>\n"
            );
            self.text((x, top - 4), &label, r#"font-size="11" text-anchor="middle""#);
        }
    }
}

fn label(value: f64) -> String {
    if value < 1e4 { format!("{value:.2}") } else { format!("{value:.1e}") }
}
