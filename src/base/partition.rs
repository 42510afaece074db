//! Partition refinement: which items have been in exactly the same sets.

pub(crate) struct Partition {
    /// Class 0 holds the items that have been in no set.
    class_of: Vec<u32>,
    /// For each class, the latest set that split it and the class that its members moved to.
    splits: Vec<(u32, u32)>,
    sets: u32,
}

impl Partition {
    pub(crate) fn new(items: usize) -> Self {
        Self { class_of: vec![0; items], splits: vec![(0, 0)], sets: 0 }
    }

    /// Separates these items, each given once, from all others.
    pub(crate) fn split_off(&mut self, items: impl Iterator<Item = usize>) {
        self.sets += 1;
        for item in items {
            let class = self.class_of[item] as usize;
            if self.splits[class].0 != self.sets {
                self.splits[class] = (self.sets, self.splits.len() as u32);
                self.splits.push((0, 0));
            }
            self.class_of[item] = self.splits[class].1;
        }
    }

    /// The class of each item that has been in a set, numbered in order of their first items, and their number.
    pub(crate) fn finish(self) -> (Vec<Option<usize>>, usize) {
        let (mut numbers, mut count) = (vec![None; self.splits.len()], 0);
        let mut number = |class: u32| {
            *numbers[class as usize].get_or_insert_with(|| {
                count += 1;
                count - 1
            })
        };
        let classes = self.class_of.iter().map(|&class| (class != 0).then(|| number(class))).collect();
        (classes, count)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn items_stay_together_until_a_set_parts_them() {
        let mut partition = super::Partition::new(5);
        partition.split_off([0, 1, 3].into_iter());
        partition.split_off([1, 4].into_iter());
        assert_eq!(partition.finish(), (vec![Some(0), Some(1), None, Some(0), Some(2)], 3));
    }
}
