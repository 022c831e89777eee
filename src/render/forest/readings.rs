//! One whole reading through each analysis, so that a page can light it.

use std::collections::VecDeque;

use foldhash::HashSet;

use super::excerpt::Excerpt;
use crate::watch::{checkpoint, hold};

/// An analysis: its vertex, and its place among that vertex's.
type Place = (usize, usize);

/// Reading 0 takes the first analysis everywhere. Each other one is the nearest to that which goes
/// through one further analysis.
#[derive(Debug)]
pub(super) struct Readings {
    /// For each vertex and analysis, the reading to light when it is pointed at.
    pub(super) through: Vec<Vec<usize>>,
    /// For each vertex and analysis, the readings that use it.
    pub(super) of_analysis: Vec<Vec<Vec<usize>>>,
    /// For each vertex, the readings that have it.
    pub(super) of_vertex: Vec<Vec<usize>>,
}

impl Readings {
    pub(super) fn new(excerpt: &Excerpt) -> Self {
        let sizes = excerpt.vertices.iter().map(|vertex| vertex.analyses.len());
        let mut readings = Self {
            through: sizes.clone().map(|size| vec![0; size]).collect(),
            of_analysis: sizes.map(|size| vec![Vec::new(); size]).collect(),
            of_vertex: vec![Vec::new(); excerpt.vertices.len()],
        };
        let Some(root) = excerpt.root else { return readings };
        // First analyses are free and others cost 1, so this breadth-first search has two ends.
        let mut reached_by: Vec<Option<Option<Place>>> = vec![None; excerpt.vertices.len()];
        let mut queue = VecDeque::from([(root, None)]);
        let mut count = 0;
        while let Some((vertex, parent)) = queue.pop_front() {
            if reached_by[vertex].is_some() {
                continue;
            }
            reached_by[vertex] = Some(parent);
            for (place, analysis) in excerpt.vertices[vertex].analyses.iter().enumerate() {
                readings.through[vertex][place] = match parent {
                    Some((above, its_place)) if place == 0 => readings.through[above][its_place],
                    _ => {
                        let up = |&(vertex, _): &Place| reached_by[vertex].flatten();
                        readings.add(
                            excerpt,
                            count,
                            std::iter::successors(Some((vertex, place)), up),
                        );
                        count += 1;
                        count - 1
                    }
                };
                for &child in &analysis.children {
                    match place {
                        0 => queue.push_front((child, Some((vertex, place)))),
                        _ => queue.push_back((child, Some((vertex, place)))),
                    }
                }
            }
        }
        readings
    }

    /// Adds the reading that takes these analyses, from a vertex up to the root, and else the first.
    fn add(&mut self, excerpt: &Excerpt, reading: usize, path: impl Iterator<Item = Place>) {
        checkpoint();
        let (mut used, mut pending) = (HashSet::default(), Vec::new());
        let mut below = None;
        for (vertex, place) in path {
            used.insert((vertex, place));
            let children = excerpt.vertices[vertex].analyses[place].children.iter();
            pending.extend(children.copied().filter(|&child| Some(child) != below));
            below = Some(vertex);
        }
        while let Some(vertex) = pending.pop() {
            if used.insert((vertex, 0)) {
                pending.extend(
                    excerpt.vertices[vertex].analyses.iter().take(1).flat_map(|one| &one.children),
                );
            }
        }
        hold("the picture", 2 * size_of::<usize>() * used.len());
        for (vertex, place) in used {
            self.of_analysis[vertex].get_mut(place).into_iter().for_each(|all| all.push(reading));
            if self.of_vertex[vertex].last() != Some(&reading) {
                self.of_vertex[vertex].push(reading);
            }
        }
    }
}
