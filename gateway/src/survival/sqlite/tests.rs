//! The store's promises, with gateways that live and die in one process.

use goldkey_lines::Identity;

use super::*;
use crate::survival::{Call, Saver, State, Written};

const WAIT: Duration = Duration::from_secs(900);

fn user(name: &str) -> Owner {
    Owner::of(&Identity::User(name.into())).unwrap()
}

fn first(id: i64, owner: &Owner) -> Change {
    let state = State { doing: "ORDER".into(), is_lost: false, bytes: vec![7; 2000] };
    let (new_for, typing) = (Some(owner.clone()), Some(b"typed".into()));
    Change { id: Id(id), new_for, state: Some(state), typing, fate: Fate::Held }
}

#[tokio::test]
async fn a_session_is_claimed_once_by_its_owner_and_only_after_its_gateway_has_let_go() {
    let (state, ann) = (tempfile::tempdir().unwrap(), user("ann"));
    let [dying, one, other] = [(); 3].map(|()| Sqlite::open(state.path(), WAIT).unwrap());
    assert_eq!(dying.write(vec![first(1, &ann), first(2, &ann)]).await.unwrap(), []);
    assert!(one.list(ann.clone()).await.unwrap().is_empty());
    assert!(one.claim(Id(1), ann.clone()).await.unwrap().is_none());
    dying.write(vec![Change::of(Id(2), Fate::Released)]).await.unwrap();
    assert_eq!(one.list(ann.clone()).await.unwrap().len(), 1);
    drop(dying);

    let namesake = Owner::of(&Identity::Guest("ann".into())).unwrap();
    for stranger in [user("bob"), namesake] {
        assert!(one.list(stranger.clone()).await.unwrap().is_empty());
        assert!(one.claim(Id(1), stranger).await.unwrap().is_none());
    }
    let claims = tokio::join!(one.claim(Id(1), ann.clone()), other.claim(Id(1), ann.clone()));
    let (claimed, loser) = match (claims.0.unwrap(), claims.1.unwrap()) {
        (Some(claimed), None) => (claimed, other),
        (None, Some(claimed)) => (claimed, one),
        both => panic!("{both:?}"),
    };
    assert_eq!(
        (claimed.state.len(), &*claimed.typing, claimed.is_doubtful),
        (2000, &b"typed"[..], false)
    );

    let (saver, (calls, mut called)) =
        (Saver::start(Box::new(loser)), tokio::sync::mpsc::unbounded_channel());
    assert_eq!(saver.add_durably(first(1, &ann), Some(calls)).await, Written::Lost);
    assert!(matches!(called.recv().await, Some(Call::Lost)));
}

#[tokio::test]
async fn a_full_disk_holds_up_no_step_and_leaves_sessions_doubtful_until_it_is_mended() {
    for is_mended in [false, true] {
        let (state, ann) = (tempfile::tempdir().unwrap(), user("ann"));
        let store = Sqlite::open(state.path(), WAIT).unwrap();
        let database = store.0.clone();
        let set = |pragma| lock(&database).connection.execute_batch(pragma).unwrap();
        let saver = Saver::start(Box::new(store));
        assert_eq!(saver.add_durably(first(1, &ann), None).await, Written::Safe);
        set("PRAGMA max_page_count = 1");
        let large = Some(State { doing: "NEXT".into(), is_lost: false, bytes: vec![8; 100_000] });
        assert_eq!(
            saver.add_durably(Change { state: large, ..first(1, &ann) }, None).await,
            Written::Safe
        );
        assert!(saver.is_failing());
        if is_mended {
            set("PRAGMA max_page_count = 1000");
            assert_eq!(saver.add_durably(first(2, &ann), None).await, Written::Safe);
            assert!(!saver.is_failing());
        }
        saver.stop().await;
        drop((saver, database));

        let next = Sqlite::open(state.path(), WAIT).unwrap();
        let claimed = next.claim(Id(1), ann).await.unwrap().unwrap();
        assert_eq!((claimed.is_doubtful, claimed.state[0]), (!is_mended, 7 + u8::from(is_mended)));
    }
}

#[tokio::test]
async fn a_session_whose_time_is_up_goes_and_a_later_format_is_refused() {
    let (state, ann) = (tempfile::tempdir().unwrap(), user("ann"));
    Sqlite::open(state.path(), WAIT).unwrap().write(vec![first(1, &ann)]).await.unwrap();
    let next = Sqlite::open(state.path(), Duration::ZERO).unwrap();
    assert!(next.list(ann).await.unwrap().is_empty());
    let count = |row: &rusqlite::Row| row.get::<_, i64>(0);
    let connection = &lock(&next.0).connection;
    assert_eq!(connection.query_row("SELECT count(*) FROM states", [], count), Ok(0));
    connection.execute_batch("PRAGMA user_version = 2").unwrap();
    let refusal = Sqlite::open(state.path(), WAIT).err().unwrap().to_string();
    assert!(refusal.contains("it is version 2"), "{refusal}");
}

#[tokio::test]
async fn a_released_sessions_time_starts_with_the_next_gateway_not_at_the_stop() {
    let (state, ann) = (tempfile::tempdir().unwrap(), user("ann"));
    let saver = Saver::start(Box::new(Sqlite::open(state.path(), Duration::ZERO).unwrap()));
    for change in [first(1, &ann), Change::of(Id(1), Fate::Released)] {
        assert_eq!(saver.add_durably(change, None).await, Written::Safe);
    }
    saver.stop().await;
    drop(saver);
    assert_eq!(Sqlite::open(state.path(), WAIT).unwrap().list(ann).await.unwrap().len(), 1);
}
