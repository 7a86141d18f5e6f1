//! Stable sorting through one copy of the algorithm. A copy for each call was a tenth of the program and of its build.

use std::cmp::Ordering;

/// No more than this are sorted by insertion.
const FEW: usize = 12;

/// What `sort` and its kin do.
pub trait Order<T> {
    /// As `sort_by`.
    fn order_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    /// As `sort_by_key`.
    fn order_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        self.order_by(|one, other| key(one).cmp(&key(other)));
    }

    /// As `sort_by` with `total_cmp`, and quicker for the hundreds of fixes that a search ranks.
    fn order_by_cost(&mut self, cost: impl FnMut(&T) -> f32);

    /// As `sort`.
    fn order(&mut self)
    where
        T: Ord,
    {
        self.order_by(T::cmp);
    }
}

impl<T> Order<T> for [T] {
    fn order_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        if self.len() <= FEW {
            for end in 1..self.len() {
                let mut at = end;
                while at > 0 && compare(&self[at - 1], &self[at]).is_gt() {
                    self.swap(at - 1, at);
                    at -= 1;
                }
            }
            return;
        }
        let sources = sources(self.len(), &mut |one, other| compare(&self[one], &self[other]));
        swaps(sources).into_iter().for_each(|(one, other)| self.swap(one, other));
    }

    fn order_by_cost(&mut self, cost: impl FnMut(&T) -> f32) {
        let sources = cheapest_first(self.iter().map(cost).collect());
        swaps(sources).into_iter().for_each(|(one, other)| self.swap(one, other));
    }
}

/// For each place, which of so many things belongs there.
fn sources(count: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<usize> {
    let mut sources: Vec<usize> = (0..count).collect();
    sources.sort_by(|&one, &other| compare(one, other));
    sources
}

fn cheapest_first(costs: Vec<f32>) -> Vec<usize> {
    // These bits are in the order of the numbers that they stand for.
    let rank = |cost: f32| if cost.is_sign_negative() { !cost.to_bits() } else { cost.to_bits() | 1 << 31 };
    let mut keys: Vec<u64> = costs.into_iter().zip(0..).map(|(cost, at)| u64::from(rank(cost)) << 32 | at).collect();
    keys.sort_unstable();
    keys.into_iter().map(|key| key as u32 as usize).collect()
}

/// Those that bring each thing to its place.
fn swaps(mut sources: Vec<usize>) -> Vec<(usize, usize)> {
    let mut swaps = Vec::new();
    for first in 0..sources.len() {
        let mut at = first;
        while sources[at] != first && sources[at] != at {
            let source = std::mem::replace(&mut sources[at], at);
            swaps.push((at, source));
            at = source;
        }
        sources[at] = at;
    }
    swaps
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_the_standard_sort() {
        let mut random = fastrand::Rng::with_seed(5);
        for length in 0..100 {
            let mut own: Vec<(u8, usize)> = (0..length).map(|at| (random.u8(..9), at)).collect();
            let mut standard = own.clone();
            own.order_by_key(|pair| pair.0);
            standard.sort_by_key(|pair| pair.0);
            assert_eq!(own, standard);

            let cost = |pair: &(u8, usize)| [-7.5, f32::INFINITY, -0.0, 2.25, 0.0, -1e-9][pair.1 * 7 % 6];
            own.order_by_cost(cost);
            standard.sort_by(|one, other| cost(one).total_cmp(&cost(other)));
            assert_eq!(own, standard);
        }
    }
}
