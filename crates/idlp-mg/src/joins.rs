//! The index that brings the two premises of merge or adjunction together.
//!
//! Premises must agree on a key, and must not clash. A hash table can only test agreement, so the
//! items under a key are grouped by what can clash, and a group is taken or passed over whole.

use std::mem::replace;

use idlp_source::lattice::Sequence;
use idlp_store::{NodeId, Side};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::item::Item;

/// An item, with the adjunction that it is a host of.
pub(crate) type Premise = (NodeId, u32);

/// What an item has that its partner must not have: a bit for each of the first [`WORDS`] words,
/// and the others for licensees. The rules test whatever finds no room here.
pub(crate) type Footprint = u128;

const WORDS: u32 = 96;

/// The index that ends a linked list.
const END: u32 = u32::MAX;

/// The first premises on a side get a group each, since passing so few costs less than a look-up.
const UNGROUPED: u32 = 16;

/// One side of a key.
#[derive(Clone, Copy)]
struct List {
    newest_group: u32,
    premises: u32,
}

/// Premises on one side of a key that have one footprint.
struct Group {
    footprint: Footprint,
    newest: Member,
    /// The group before it on that side.
    previous: u32,
}

#[derive(Clone, Copy)]
struct Member {
    premise: Premise,
    /// The member before it in its group.
    previous: u32,
}

/// The lists are linked within flat tables, so that a short sentence allocates next to nothing.
pub(crate) struct Joins {
    lists: FxHashMap<u64, [List; 2]>,
    /// The index of a group, by its key, its side and its footprint.
    numbers: FxHashMap<(u64, u8, Footprint), u32>,
    groups: Vec<Group>,
    /// Those that are not the newest of their groups.
    members: Vec<Member>,
    /// How many words have a bit in a footprint.
    words: u32,
    /// The licensee that each of a footprint's last bits stands for.
    licensees: Vec<u32>,
}

impl Joins {
    pub fn new(sequence: Sequence) -> Self {
        /// Room for the premises of a short sentence.
        const USUAL: usize = 256;
        Self {
            lists: FxHashMap::with_capacity_and_hasher(USUAL / 2, FxBuildHasher),
            numbers: FxHashMap::default(),
            groups: Vec::with_capacity(USUAL),
            members: Vec::new(),
            words: sequence.first_on_cycle().min(WORDS),
            licensees: Vec::new(),
        }
    }

    /// Two phrases may both pass a position that is on a cycle, so such words are left out.
    pub fn words(&self, item: &Item) -> Footprint {
        let before = |position: u32| (1 << position.min(self.words)) - 1;
        item.spans().fold(0, |words, span| words | before(span.end) & !before(span.start))
    }

    pub fn licensee(&mut self, name: u32) -> Footprint {
        let index = match self.licensees.iter().position(|&known| known == name) {
            Some(index) => index,
            None if self.licensees.len() as u32 == Footprint::BITS - WORDS => return 0,
            None => {
                self.licensees.push(name);
                self.licensees.len() - 1
            }
        };
        1 << (WORDS + index as u32)
    }

    /// Files a premise on one side of a key, and adds those on the other that fit it to `partners`.
    /// If each item does so when it becomes active, every such pair meets exactly once.
    #[inline(always)]
    pub fn join(
        &mut self,
        (key, side): (u64, Side),
        footprint: Footprint,
        premise: Premise,
        partners: &mut Vec<Premise>,
    ) {
        let lists = self.lists.entry(key).or_insert([List { newest_group: END, premises: 0 }; 2]);
        let (list, fresh) = (&mut lists[side as usize], self.groups.len() as u32);
        list.premises += 1;
        let own = if list.premises > UNGROUPED {
            *self.numbers.entry((key, side as u8, footprint)).or_insert(fresh)
        } else {
            fresh
        };
        if let Some(Group { newest, .. }) = self.groups.get_mut(own as usize) {
            let previous = self.members.len() as u32;
            self.members.push(replace(newest, Member { premise, previous }));
        } else {
            let previous = replace(&mut list.newest_group, fresh);
            self.groups.push(Group {
                footprint,
                newest: Member { premise, previous: END },
                previous,
            });
        }

        let mut next_group = lists[1 - side as usize].newest_group;
        while let Some(group) = self.groups.get(next_group as usize) {
            next_group = group.previous;
            if group.footprint & footprint == 0 {
                let mut next = Some(&group.newest);
                while let Some(member) = next {
                    partners.push(member.premise);
                    next = self.members.get(member.previous as usize);
                }
            }
        }
    }

    /// Roughly, in bytes.
    pub fn memory(&self) -> usize {
        self.groups.len() * 160 + self.members.len() * 2 * size_of::<Member>()
    }
}
