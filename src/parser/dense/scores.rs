//! The dense chart's memory.

/// Scores in a vector. Every row is a whole number of these, and so lies on cache lines.
pub(super) const LANES: usize = 16;

#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(super) struct Vector(pub(super) [f32; LANES]);

impl Vector {
    pub(super) const IMPOSSIBLE: Self = Self([f32::NEG_INFINITY; LANES]);
}

/// The best score of each item over each span, in the direction in which the sentence is read.
#[derive(Debug, Default)]
pub(super) struct Scores {
    pub(super) items: usize,
    /// The rows, column after column. The first is all impossible, for every item that has none.
    pub(super) vectors: Vec<Vector>,
    /// By column and item, where its row begins.
    pub(super) rows: Vec<u32>,
}

impl Scores {
    /// Past this, a row's place might not fit its `u32`.
    pub(super) const MOST_BYTES: usize =
        (u32::MAX as usize / 2).saturating_mul(size_of::<Vector>());

    pub(super) fn get(&self, item: u32, start: u32, end: u32) -> f32 {
        let row = self.rows[end as usize * self.items + item as usize] as usize;
        self.vectors[row + start as usize / LANES].0[start as usize % LANES]
    }

    /// Each start from `first` on at which an item reaches `end`, with its score.
    pub(super) fn possible_starts(
        &self,
        item: u32,
        first: u32,
        end: u32,
    ) -> impl Iterator<Item = (u32, f32)> {
        let has_row = self.rows[end as usize * self.items + item as usize] != 0;
        let starts = (first..if has_row { end } else { first })
            .map(move |start| (start, self.get(item, start, end)));
        starts.filter(|&(_, score)| score > f32::NEG_INFINITY)
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.vectors[..]) + size_of_val(&self.rows[..])
    }
}
