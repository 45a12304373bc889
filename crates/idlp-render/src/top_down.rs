//! A tree drawn from the top down, with its words in a row at the bottom.

use idlp_forest::view::{Tree, Visit};
use unicode_width::UnicodeWidthStr;

use crate::band::Band;
use crate::boxes::Line;
use crate::crossing::Grid;

/// The columns between sisters.
const GAP: usize = 2;
/// A deeper picture would not fit on a screen.
const MAX_DEPTH: usize = 20;

/// The rows of the picture, unless it is too wide or too deep.
pub fn draw(tree: &Tree, label: &dyn Fn(usize) -> String, width: usize) -> Option<Vec<String>> {
    let (bands, levels) = measure(tree, label, width)?;
    let mut rows = vec![Line::default(); 2 * levels - 1];
    let mut lefts: Vec<usize> = Vec::new();
    for visit in tree.walk() {
        let Visit::Enter(node) = visit else {
            lefts.pop();
            continue;
        };
        let left = lefts.last().unwrap_or(&0) + bands[node].offset;
        let (stem, label) = (left + bands[node].stem, label(node));
        let mut row = 2 * lefts.len();
        lefts.push(left);
        while (tree.is_word(node) || tree.is_silent(node)) && row + 1 < rows.len() {
            rows[row].put(stem, "│");
            row += 1;
        }
        rows[row].put(stem - half(&label), &label);
        let children = tree.nodes[node].children.iter();
        let stems: Vec<_> = children.map(|&c| left + bands[c].offset + bands[c].stem).collect();
        if let Some(&first) = stems.first() {
            rows[row + 1].put(first, &branches(stem, &stems));
        }
    }
    Some(rows.into_iter().map(|row| row.text).collect())
}

/// The same for a tree whose branches cross. A bar is broken where a line passes over it.
pub fn draw_crossing(
    tree: &Tree,
    label: &dyn Fn(usize) -> String,
    width: usize,
) -> Option<Vec<String>> {
    if tree.nodes.iter().filter(|node| node.children.is_empty()).count() > width / GAP {
        return None;
    }
    let grid = Grid::new(tree);
    let labels: Vec<_> = grid.cells.iter().map(|cell| label(cell.node)).collect();
    let (stems, needed) = grid.stems(labels.iter().map(|label| label.width()), GAP);
    if needed > width || grid.rows > MAX_DEPTH {
        return None;
    }
    let mut rows = Vec::new();
    for row in 0..grid.rows {
        let (mut pieces, mut bars) = (Vec::new(), vec![' '; needed]);
        for (cell, label) in grid.cells.iter().zip(&labels) {
            let stem = stems[cell.column];
            if cell.row == row {
                pieces.push((stem - half(label), label.as_str()));
                let daughters: Vec<_> = cell.daughters.iter().map(|&at| stems[at]).collect();
                if let Some(&first) = daughters.first() {
                    bars.iter_mut()
                        .skip(first)
                        .zip(branches(stem, &daughters).chars())
                        .for_each(|(to, c)| *to = c);
                }
            }
        }
        for column in grid.passing(row) {
            let stem = stems[column];
            pieces.push((stem, "│"));
            if bars[stem] == '─' {
                bars[stem - 1..=stem + 1].fill(' ');
            }
            bars[stem] = '│';
        }
        pieces.sort_unstable();
        let mut line = Line::default();
        pieces.into_iter().for_each(|(column, text)| line.put(column, text));
        rows.extend([line.text, String::from_iter(bars).trim_end().to_owned()]);
    }
    rows.pop();
    Some(rows)
}

/// Lays the bands out from the leaves up, and counts the levels.
fn measure(
    tree: &Tree,
    label: &dyn Fn(usize) -> String,
    limit: usize,
) -> Option<(Vec<Band>, usize)> {
    let mut bands = vec![Band::default(); tree.nodes.len()];
    let (mut depth, mut levels) = (0, 0);
    for visit in tree.walk() {
        let Visit::Leave(node) = visit else {
            depth += 1;
            levels = levels.max(depth);
            if depth > MAX_DEPTH {
                return None;
            }
            continue;
        };
        depth -= 1;
        let label = label(node);
        let reach = [half(&label), label.width().max(1) - half(&label)];
        bands[node] = Band::over(&mut bands, &tree.nodes[node].children, reach, GAP);
        if bands[node].width > limit {
            return None;
        }
    }
    Some((bands, levels))
}

/// The columns of a label that lie to the left of its stem.
fn half(label: &str) -> usize {
    label.width().saturating_sub(1) / 2
}

/// The line that joins a mother's stem to those of her daughters, of which there is at least one.
fn branches(mother: usize, daughters: &[usize]) -> String {
    let (first, last) = (daughters[0], daughters[daughters.len() - 1]);
    (first..=last)
        .map(|column| match (column == mother, daughters.binary_search(&column).is_ok()) {
            _ if first == last => '│',
            (true, _) if column == first => '├',
            (true, _) if column == last => '┤',
            _ if column == first => '┌',
            _ if column == last => '┐',
            (true, true) => '┼',
            (true, false) => '┴',
            (false, true) => '┬',
            (false, false) => '─',
        })
        .collect()
}
