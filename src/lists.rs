//! Many short lists in one allocation.

/// A list of values for each key from 0 up.
#[derive(Clone, Debug)]
pub(crate) struct Lists<T> {
    bounds: Vec<u32>,
    values: Vec<T>,
}

impl<T: Copy> Lists<T> {
    /// Groups values by their keys, which are below `keys`, keeping their order.
    pub(crate) fn new(keys: usize, entries: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut bounds = vec![0u32; keys + 2];
        let mut filler = None;
        entries.clone().for_each(|(key, value)| {
            bounds[key as usize + 2] += 1;
            filler = Some(value);
        });
        for key in 2..bounds.len() {
            bounds[key] += bounds[key - 1];
        }
        let mut values =
            filler.map_or_else(Vec::new, |value| vec![value; bounds[keys + 1] as usize]);
        entries.for_each(|(key, value)| {
            let next = &mut bounds[key as usize + 1];
            values[*next as usize] = value;
            *next += 1;
        });
        bounds.pop();
        Self { bounds, values }
    }

    #[inline]
    pub(crate) fn get(&self, key: u32) -> &[T] {
        let key = key as usize;
        &self.values[self.bounds[key] as usize..self.bounds[key + 1] as usize]
    }
}
