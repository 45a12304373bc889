//! The layout of a tree in which every subtree has a vertical band to itself.

#[derive(Clone, Copy, Default)]
pub struct Band {
    pub width: usize,
    /// Where the line above the label is, from the band's left side.
    pub stem: usize,
    /// Where the band starts, from its mother's left side.
    pub offset: usize,
}

impl Band {
    /// Sets daughters side by side, and gives their mother's band. Her label reaches so far to the
    /// `left` and the `right` of her stem.
    pub fn over(
        bands: &mut [Self],
        daughters: &[usize],
        [left, right]: [usize; 2],
        gap: usize,
    ) -> Self {
        let mut next = 0;
        for &daughter in daughters {
            bands[daughter].offset = next;
            next += bands[daughter].width + gap;
        }
        let stem_of = |at: Option<&usize>| at.map_or(0, |&at| bands[at].offset + bands[at].stem);
        let middle = (stem_of(daughters.first()) + stem_of(daughters.last())) / 2;
        let shift = left.saturating_sub(middle);
        daughters.iter().for_each(|&daughter| bands[daughter].offset += shift);
        let stem = middle + shift;
        Self { width: (stem + right).max(shift + next.saturating_sub(gap)), stem, offset: 0 }
    }
}
