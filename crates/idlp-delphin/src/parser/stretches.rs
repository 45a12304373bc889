//! The paths of the input that may spell one word.

use idlp_source::lattice::{Lattice, TooManyPaths};
use idlp_source::limits::MATCHES;
use idlp_store::Exceeded;
use rustc_hash::FxHashMap;

use crate::signs::Morphology;

pub(crate) struct Stretch {
    pub start: u32,
    pub end: u32,
    /// Tells it from the others between these positions.
    pub path: u32,
    pub cost: f64,
    /// Its tokens, with blanks between them.
    pub text: String,
    /// The numbers of its arcs.
    pub arcs: Vec<usize>,
}

/// By their starts. Wildcards spell nothing.
pub(crate) fn stretches(
    morphology: &Morphology,
    input: &Lattice,
) -> Result<Vec<Stretch>, Exceeded> {
    let (mut stretches, mut paths) = (Vec::new(), FxHashMap::<_, u32>::default());
    let all = input.arcs();
    for (number, first) in all.iter().enumerate() {
        let mut stack = vec![(vec![number], String::new(), 0.0)];
        while let Some((arcs, before, spent)) = stack.pop() {
            let (length, arc) = (arcs.len(), &all[arcs[arcs.len() - 1]]);
            let Some(token) = arc.reads.token() else { continue };
            let (text, cost) = (before + token, spent + arc.cost);
            // Affixes change only the first and the last token of a word.
            if length < morphology.longest_stem() && (length == 1 || morphology.is_part(token)) {
                let [low, high] = [0, 1].map(|by| all.partition_point(|a| a.from < arc.to + by));
                let longer = (low..high).map(|next| [&arcs[..], &[next]].concat());
                stack.extend(longer.map(|arcs| (arcs, format!("{text} "), cost)));
            }
            let path = paths.entry((first.from, arc.to)).or_default();
            let (start, end) = (first.from, arc.to);
            stretches.push(Stretch { start, end, path: *path, cost, text, arcs });
            *path += 1;
            if stretches.len() > MATCHES {
                return Err(Exceeded::paths(TooManyPaths));
            }
        }
    }
    Ok(stretches)
}
