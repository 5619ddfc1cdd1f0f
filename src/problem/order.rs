//! Orders of names, and stable sorting.
//!
//! A slice's own stable sort is compiled anew for each caller, which is slow to build. The
//! sorts here share one copy.

use std::cmp::Ordering;

pub(crate) fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    for (a, b) in swaps(items.len(), &|a, b| compare(&items[a], &items[b])) {
        items.swap(a, b);
    }
}

/// Each key is worked out once.
pub(crate) fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    let keys: Vec<K> = items.iter().map(key).collect();
    for (a, b) in swaps(keys.len(), &|a, b| keys[a].cmp(&keys[b])) {
        items.swap(a, b);
    }
}

/// The swaps that sort `count` items, which `compare` knows by their indices.
fn swaps(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<(usize, usize)> {
    let (mut source, mut swaps): (Vec<usize>, _) = ((0..count).collect(), Vec::new());
    source.sort_by(|&a, &b| compare(a, b));
    // Each cycle of the permutation is followed once; a place that is done is its own source.
    for start in 0..count {
        let mut place = start;
        while source[place] != start {
            let next = std::mem::replace(&mut source[place], place);
            swaps.push((place, next));
            place = next;
        }
        source[place] = place;
    }
    swaps
}

/// Orders names as people count: `2` before `10`.
pub(crate) fn by_name(a: &str, b: &str) -> Ordering {
    alphanumeric_sort::compare_str(a, b).then_with(|| a.cmp(b))
}

/// [`by_name`] for paths, one folder after another.
pub(crate) fn natural(a: &str, b: &str) -> Ordering {
    match a.split('/').zip(b.split('/')).find(|(a, b)| a != b) {
        Some((a, b)) => by_name(a, b),
        None => a.len().cmp(&b.len()),
    }
}

#[test]
fn the_sorts_agree_with_the_standard_one() {
    for seed in 0..500_usize {
        let item = |index| ((seed * 7 + index) * (seed + index * index) % 11, index);
        let mut wanted: Vec<_> = (0..seed % 40).map(item).collect();
        let (mut compared, mut keyed) = (wanted.clone(), wanted.clone());
        wanted.sort_by_key(|it| it.0);
        sort_by(&mut compared, |a, b| a.0.cmp(&b.0));
        sort_by_key(&mut keyed, |it| it.0);
        assert_eq!((&compared, &keyed), (&wanted, &wanted));
    }
}
