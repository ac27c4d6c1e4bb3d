use super::*;

fn party() -> Party {
    "SHOP/STOCK".into()
}

/// Gives the transaction, still open, and its branch.
async fn decided(coordinator: &Arc<Coordinator>, commits: bool) -> (Transaction, String) {
    let mut transaction = coordinator.begin();
    let branch = transaction.enlist(&party(), 0).await.unwrap();
    if commits {
        transaction.commit([party()].into()).await.unwrap();
    }
    (transaction, branch)
}

fn own_log(coordinator: &Coordinator) -> PathBuf {
    log::path(&coordinator.folder, &coordinator.run)
}

/// A child that another test is starting holds a copy of every open file until it has started.
fn after_death(coordinator: Arc<Coordinator>, state: &Path) -> Arc<Coordinator> {
    let path = own_log(&coordinator);
    drop(coordinator);
    std::fs::File::open(path).unwrap().lock_shared().unwrap();
    Coordinator::open(state).unwrap()
}

#[tokio::test]
async fn only_a_logged_decision_commits_and_only_once_its_run_has_let_go() {
    let [state, elsewhere] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let first = Coordinator::open(state.path()).unwrap();
    let (open, branches): (Vec<_>, Vec<_>) =
        [decided(&first, true).await, decided(&first, false).await].into_iter().unzip();
    let verdicts =
        |of: &Coordinator| Vec::from_iter(branches.iter().map(|it| of.verdict(it).unwrap()));
    let (left, ended) = ([Verdict::Leave, Verdict::Leave], [Verdict::Commit, Verdict::Abort]);
    assert_eq!(verdicts(&first), left);
    drop(open);
    assert_eq!(verdicts(&first), ended);

    let beside = Coordinator::open(state.path()).unwrap();
    assert_eq!(verdicts(&beside), left);
    let path = own_log(&first);
    let next = after_death(first, state.path());
    assert_eq!([verdicts(&beside), verdicts(&next)], [&ended[..]; 2]);
    assert_eq!(verdicts(&Coordinator::open(elsewhere.path()).unwrap()), left);
    assert_eq!(next.verdict("someone else's").unwrap(), Verdict::Leave);

    assert!(next.is_owed(&party()));
    next.settle(&party(), next.owed(&party()));
    assert!(!next.is_owed(&party()) && !path.exists());
}

#[tokio::test]
async fn the_log_stays_small_and_keeps_what_is_unfinished() {
    let state = tempfile::tempdir().unwrap();
    let coordinator = Coordinator::open(state.path()).unwrap();
    let (_, unfinished) = decided(&coordinator, true).await;
    coordinator.log().append(&Vec::from_iter(1_000_000..1_010_000)).unwrap();
    let (_, latest) = decided(&coordinator, true).await;
    assert!(own_log(&coordinator).metadata().unwrap().len() < 100);
    let next = after_death(coordinator, state.path());
    for branch in [unfinished, latest] {
        assert_eq!(next.verdict(&branch).unwrap(), Verdict::Commit);
    }
}

#[tokio::test]
async fn a_decision_that_cannot_be_logged_is_left_for_the_next_run() {
    let state = tempfile::tempdir().unwrap();
    let coordinator = Coordinator::open(state.path()).unwrap();
    let (mut transaction, branch) = decided(&coordinator, false).await;
    coordinator.log().append(&Vec::from_iter(1_000_000..1_010_000)).unwrap();
    std::fs::create_dir(own_log(&coordinator).with_extension("new")).unwrap();
    assert!(transaction.commit([party()].into()).await.unwrap_err().is(server::UNKNOWN));
    drop(transaction);
    assert_eq!(coordinator.verdict(&branch).unwrap(), Verdict::Leave);
    assert_eq!(after_death(coordinator, state.path()).verdict(&branch).unwrap(), Verdict::Abort);
}

/// Version 1, with checksums from zlib.
const SAVED: &str = "134cce3a goldkey-decisions 1\n\
    ee904283 party SHOP/STOCK\n\
    acf2d6f4 commit 3\n\
    e436d9b5 commit 7 8\n";

#[test]
fn a_torn_end_is_dropped_and_any_other_damage_is_refused() {
    let committed = |bytes: &[u8]| log::parse(bytes).map(|it| Vec::from_iter(it.committed));
    assert_eq!(committed(SAVED.as_bytes()).unwrap(), [3, 7, 8]);
    let last = SAVED.trim_end().rfind('\n').unwrap() + 1;
    for end in last..SAVED.len() {
        assert_eq!(committed(&SAVED.as_bytes()[..end]).unwrap(), [3]);
    }
    for at in 0..SAVED.len() - 1 {
        let mut bytes = SAVED.as_bytes().to_vec();
        bytes[at] ^= 1;
        assert!(committed(&bytes).is_err(), "byte {at}");
    }
    assert!(committed(b"8a459f80 goldkey-decisions 2\n").unwrap_err().contains("version 2"));
}
