//! The threads that do a run's work, `-j` at a time.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};
use std::thread;

use super::event::{Event, Stage};
use super::state::RunState;
use crate::exec::CpuPin;

pub(crate) struct Pool<'a> {
    pub jobs: usize,
    state: &'a RunState<'a>,
    /// How many threads the work in hand has.
    workers: AtomicUsize,
    /// Held shared by every timed run, and alone by a rerun.
    cpus: RwLock<()>,
}

impl<'a> Pool<'a> {
    pub fn new(jobs: usize, state: &'a RunState<'a>) -> Self {
        Self {
            jobs,
            state,
            workers: AtomicUsize::new(1),
            cpus: RwLock::default(),
        }
    }

    /// [`Pool::map`] as a stage of the progress bar.
    pub fn stage<T: Sync, R: Send>(
        &self,
        stage: Stage,
        items: &[T],
        work: impl Fn(&T) -> R + Sync,
    ) -> Vec<R> {
        if !items.is_empty() {
            self.state.emit(Event::Started(stage, Some(items.len())));
        }
        self.map(items, |item| {
            let result = work(item);
            self.state.emit(Event::Step { failed: false });
            result
        })
    }

    /// Items start in order, and the results are in that order. `work` must not use the pool.
    pub fn map<T: Sync, R: Send>(&self, items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
        let slots: Vec<_> = items.iter().map(|_| Mutex::new(None)).collect();
        self.for_each(items.len(), &|index| {
            let result = work(&items[index]);
            *slots[index].lock().unwrap_or_else(PoisonError::into_inner) = Some(result);
        });
        let results = slots.into_iter().map(Mutex::into_inner);
        results.filter_map(|slot| slot.ok()?).collect()
    }

    fn for_each(&self, count: usize, work: &(dyn Fn(usize) + Sync)) {
        let (workers, next) = (count.min(self.jobs), AtomicUsize::new(0));
        let worker = |number: usize| {
            let _pin = (workers > 1).then(|| CpuPin::take(number, self.jobs));
            let take = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&it| it < count);
            std::iter::from_fn(take).for_each(work);
        };
        self.workers.store(workers, Ordering::Relaxed);
        thread::scope(|scope| {
            let start = |number| thread::Builder::new().spawn_scoped(scope, move || worker(number));
            if let Some(error) = (1..workers).map(start).find_map(Result::err) {
                let warning = "fewer cases run at a time, since threads cannot be started";
                self.state.warn(format!("{warning}: {error}"));
            }
            worker(0);
        });
        self.workers.store(1, Ordering::Relaxed);
    }

    /// Whether the work in hand runs more than one thing at a time.
    pub fn is_parallel(&self) -> bool {
        self.workers.load(Ordering::Relaxed) > 1
    }

    /// To be held during a timed run.
    pub fn share_cpus(&self) -> RwLockReadGuard<'_, ()> {
        self.cpus.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits until no timed run is going on, and lets none start while it is held.
    pub fn take_cpus(&self) -> RwLockWriteGuard<'_, ()> {
        self.cpus.write().unwrap_or_else(PoisonError::into_inner)
    }
}
