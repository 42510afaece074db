//! Partition refinement: which items have been in exactly the same sets.

pub(crate) struct Partition {
    /// Class 0 holds the items that have been in no set.
    class_of: Vec<u32>,
    classes: Vec<ItemClass>,
    /// Classes that have lost all their items. Without their reuse there would be one for each item of each set.
    free: Vec<u32>,
    sets: u32,
}

#[derive(Clone, Copy, Default)]
struct ItemClass {
    size: u32,
    /// The latest set that split it, and the class that those items moved to.
    split_by: u32,
    moved_to: u32,
}

impl Partition {
    pub(crate) fn new(items: usize) -> Self {
        let untouched = ItemClass { size: u32::MAX, ..ItemClass::default() };
        Self { class_of: vec![0; items], classes: vec![untouched], free: Vec::new(), sets: 0 }
    }

    /// Separates these items, each given once, from all others.
    pub(crate) fn split_off(&mut self, items: impl Iterator<Item = usize>) {
        self.sets += 1;
        for item in items {
            let old = self.class_of[item] as usize;
            if self.classes[old].split_by != self.sets {
                let moved_to = self.free.pop().unwrap_or_else(|| {
                    self.classes.push(ItemClass::default());
                    self.classes.len() as u32 - 1
                });
                self.classes[old] = ItemClass { split_by: self.sets, moved_to, ..self.classes[old] };
            }
            self.class_of[item] = self.classes[old].moved_to;
            self.classes[self.class_of[item] as usize].size += 1;
            self.classes[old].size -= 1;
            if self.classes[old].size == 0 {
                self.free.push(old as u32);
            }
        }
    }

    /// The class of each item that has been in a set, numbered in order of their first items, and their number.
    pub(crate) fn finish(self) -> (Vec<Option<usize>>, usize) {
        let (mut numbers, mut count) = (vec![None; self.classes.len()], 0);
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
