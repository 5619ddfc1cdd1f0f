use super::*;

fn fetch(root: &Path, content: &str) -> (PathBuf, String) {
    let fill = |folder: &Path| {
        fs::write(folder.join("a"), content).unwrap();
        Ok::<(), Fault>(())
    };
    let cache = Cache::new(Some(root.to_owned()));
    let file = cache
        .entry(CacheKind::Data, &Dependencies::on("k"), fill)
        .unwrap()
        .join("a");
    (file.clone(), fs::read_to_string(file).unwrap())
}

#[test]
fn an_entry_is_made_once_and_again_when_damaged() {
    let root = tempfile::tempdir().unwrap();
    let (file, _) = fetch(root.path(), "first");
    assert_eq!(fetch(root.path(), "second").1, "first");
    fs::write(file, "fir5t").unwrap();
    assert_eq!(fetch(root.path(), "third").1, "third");
}

#[test]
fn an_entry_serves_only_while_the_files_that_it_read_are_the_same() {
    let root = tempfile::tempdir().unwrap();
    let header = root.path().join("header");
    let fetch = |content: &str, meanwhile: Option<&str>| {
        let fill = |folder: &Path| {
            fs::write(folder.join("a"), content).unwrap();
            if let Some(text) = meanwhile {
                // The clock that stamps files lags by up to a tick.
                std::thread::sleep(std::time::Duration::from_millis(20));
                fs::write(&header, text).unwrap();
            }
            Ok::<_, Fault>(vec![header.clone()])
        };
        let cache = Cache::new(Some(root.path().join("cache")));
        let entry = cache.entry_with_reads(CacheKind::Builds, &Dependencies::on("k"), fill);
        fs::read_to_string(entry.unwrap().0.join("a")).unwrap()
    };
    fs::write(&header, "1").unwrap();
    assert_eq!(fetch("from 1", None), "from 1");
    assert_eq!(fetch("again", None), "from 1");
    fs::write(&header, "2").unwrap();
    assert_eq!(fetch("from 2", Some("3")), "from 2");
    assert_eq!(fetch("from 3", None), "from 3");
}

#[test]
fn clean_removes_nothing_from_a_cache_in_use() {
    let root = tempfile::tempdir().unwrap();
    fs::write(root.path().join("mine"), "x").unwrap();
    let (file, _) = fetch(root.path(), "first");
    let user = Cache::new(Some(root.path().to_owned()));
    user.folder(CacheKind::Data).unwrap();
    assert!(Cache::new(Some(root.path().to_owned())).clean().is_err());
    assert!(file.exists() && root.path().join("mine").exists());
}

const ENTRY_BYTES: u64 = 1_000_000;

/// A cache with room for three entries of [`store`].
fn small(root: &Path) -> Cache {
    // The clock that stamps files lags by up to a tick, and runs are told apart by it.
    std::thread::sleep(std::time::Duration::from_millis(20));
    Cache {
        most: Ok(ENTRY_BYTES * 7 / 2),
        ..Cache::new(Some(root.to_owned()))
    }
}

fn store(cache: &Cache, kind: CacheKind, name: &str) -> PathBuf {
    let fill = |folder: &Path| {
        fs::write(folder.join("a"), vec![1; ENTRY_BYTES as usize]).unwrap();
        Ok::<(), Fault>(())
    };
    cache.entry(kind, &Dependencies::on(name), fill).unwrap()
}

#[test]
fn what_was_used_longest_ago_goes_first_whatever_its_kind() {
    let root = tempfile::tempdir().unwrap();
    let run = |kind, name| store(&small(root.path()), kind, name);
    let cache = small(root.path());
    let result = (cache.file(CacheKind::Results, "r.json", ENTRY_BYTES)).unwrap();
    fs::write(&result, vec![1; ENTRY_BYTES as usize]).unwrap();
    drop(cache);
    let (a, b) = (run(CacheKind::Builds, "a"), run(CacheKind::Packages, "b"));
    run(CacheKind::Builds, "a");
    assert!(result.exists());
    let c = run(CacheKind::Precompiled, "c");
    assert!(!result.exists() && b.exists());
    let d = run(CacheKind::Data, "d");
    assert_eq!(
        [a, b, c, d].map(|it| it.exists()),
        [true, false, true, true]
    );
    let left = fs::read_dir(root.path().join("packages")).unwrap();
    assert_eq!(left.count(), 0, "the lock goes with its entry");
}

#[test]
fn what_a_live_run_has_used_stays() {
    let root = tempfile::tempdir().unwrap();
    let run = |name| store(&small(root.path()), CacheKind::Data, name);
    let (unused, used) = (run("unused"), run("used"));
    let live = small(root.path());
    store(&live, CacheKind::Data, "used");
    for name in ["a", "b", "c"] {
        run(name);
    }
    assert!(used.exists() && !unused.exists());
    drop(live);
    run("d");
    assert!(!used.exists());
}

#[test]
fn only_a_run_that_stores_trims_and_it_counts_what_a_killed_run_left() {
    let root = tempfile::tempdir().unwrap();
    let run = |name| store(&small(root.path()), CacheKind::Data, name);
    let first = run("first");
    let draft = root.path().join("data/0123.draft");
    fs::create_dir(&draft).unwrap();
    fs::write(draft.join("a"), vec![1; 3 * ENTRY_BYTES as usize]).unwrap();
    fs::write(root.path().join("runs/killed"), "").unwrap();
    run("first");
    assert!(draft.exists());
    run("second");
    assert!(first.exists() && !draft.exists());
    assert_eq!(fs::read_dir(root.path().join("runs")).unwrap().count(), 0);
}

#[test]
fn runs_that_trim_side_by_side_keep_what_they_use() {
    let root = tempfile::tempdir().unwrap();
    let work = |thread: usize| {
        for turn in 0..12 {
            let cache = small(root.path());
            let name = |step: usize| ((thread * 5 + turn * 3 + step) % 11).to_string();
            let entries = [0, 1].map(|step| store(&cache, CacheKind::Data, &name(step)));
            std::thread::sleep(std::time::Duration::from_millis(5));
            for entry in entries {
                assert_eq!(entry.join("a").metadata().unwrap().len(), ENTRY_BYTES);
            }
        }
    };
    std::thread::scope(|scope| (0..4).for_each(|it| drop(scope.spawn(move || work(it)))));
}

#[test]
fn an_entry_that_is_checked_by_its_stamps_is_made_again_when_damaged() {
    let root = tempfile::tempdir().unwrap();
    let run = || store(&small(root.path()), CacheKind::Precompiled, "a").join("a");
    let file = run();
    std::thread::sleep(std::time::Duration::from_millis(20));
    let modified = file.metadata().unwrap().modified().unwrap();
    fs::write(&file, vec![2; ENTRY_BYTES as usize]).unwrap();
    File::open(&file).unwrap().set_modified(modified).unwrap();
    assert_eq!(fs::read(run()).unwrap()[0], 1);
}
