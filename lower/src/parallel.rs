//! Runs work on the current thread pool, in ways whose results do not depend on the number of threads.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Maps the items, starting them in order. Each thread has a state of its own.
pub fn map<T: Send, S: Default, R: Send>(items: Vec<T>, work: impl Fn(T, &mut S) -> R + Sync) -> Vec<R> {
    if items.len() < 2 {
        return items.into_iter().map(|item| work(item, &mut S::default())).collect();
    }
    let threads = rayon::current_num_threads().min(items.len());
    let (queue, results) = (Mutex::new(items.into_iter().enumerate()), Mutex::new(Vec::new()));
    let drain = || {
        let (mut state, mut own) = (S::default(), Vec::new());
        while let Some((index, item)) = queue.lock().ok().and_then(|mut queue| queue.next()) {
            own.push((index, work(item, &mut state)));
        }
        results.lock().map(|mut results| results.append(&mut own)).ok();
    };
    rayon::in_place_scope(|scope| {
        (1..threads).for_each(|_| scope.spawn(|_| drain()));
        drain();
    });
    let mut results = results.into_inner().unwrap_or_default();
    results.sort_unstable_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// Runs each task once all that it waits for have run. There must be no cycle.
pub fn after(waits_for: &[Vec<usize>], task: impl Fn(usize) + Sync) {
    if waits_for.len() < 2 {
        return (0..waits_for.len()).for_each(task);
    }
    let mut waiters = vec![Vec::new(); waits_for.len()];
    for (waiter, earlier) in waits_for.iter().enumerate() {
        earlier.iter().for_each(|&earlier| waiters[earlier].push(waiter));
    }
    let graph = Tasks { pending: waits_for.iter().map(|earlier| earlier.len().into()).collect(), waiters, task: &task };
    rayon::scope(|scope| {
        (0..waits_for.len()).filter(|&index| waits_for[index].is_empty()).for_each(|index| graph.start(scope, index));
    });
}

struct Tasks<'a> {
    pending: Vec<AtomicUsize>,
    waiters: Vec<Vec<usize>>,
    task: &'a (dyn Fn(usize) + Sync),
}

impl Tasks<'_> {
    fn start<'s>(&'s self, scope: &rayon::Scope<'s>, index: usize) {
        scope.spawn(move |scope| {
            (self.task)(index);
            for &waiter in &self.waiters[index] {
                if self.pending[waiter].fetch_sub(1, Ordering::AcqRel) == 1 {
                    self.start(scope, waiter);
                }
            }
        });
    }
}
