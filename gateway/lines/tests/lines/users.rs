use std::fs;
use std::os::unix::fs::PermissionsExt;

use goldkey_lines::{Account, Audit, Caller, SignIn, UserError, Users};
use tempfile::tempdir;
use tokio::task::JoinSet;
use tokio::time::Instant;

use crate::keys::public_key;

pub fn account(name: &str, password: &str) -> Account {
    let mut account = Account::named(name).unwrap();
    account.set_password(password).unwrap();
    account
}

async fn verify(users: &Users, name: &str, password: &str) -> Option<String> {
    let account = users.find(name).await;
    Account::has_password(account.as_ref(), password).then(|| account.unwrap().name)
}

fn caller(host: u8) -> Caller {
    Caller { line: "test".into(), peer: host.to_string(), address: Some([192, 0, 2, host].into()) }
}

#[tokio::test(start_paused = true)]
async fn guesses_sent_together_are_slowed_alike_for_known_and_unknown_names() {
    let state = tempdir().unwrap();
    let users = Users::at(state.path());
    users.add(account("ann", "secret")).unwrap();
    users.add(Account::named("keyed").unwrap()).unwrap();
    let sign_in = SignIn::new(users, Audit::at(state.path()));
    for name in ["ann", "keyed", "nobody"] {
        let (start, mut guesses) = (Instant::now(), JoinSet::new());
        for _ in 0..10 {
            let sign_in = sign_in.clone();
            guesses.spawn(async move {
                assert!(sign_in.by_password(&caller(1), name, "").await.is_none());
                start.elapsed().as_secs()
            });
        }
        let times = guesses.join_all().await;
        // Up to four are checked at once, so the last free guess may have company.
        assert!(times[..5] == [1; 5] && times[8] >= 16 && times[9] >= 31, "{name}: {times:?}");
    }
    let start = Instant::now();
    assert!(sign_in.by_password(&caller(2), "ann", "secret").await.is_some());
    assert!(start.elapsed().is_zero());
}

#[test]
fn a_key_keeps_its_comment_but_for_controls() {
    let state = tempdir().unwrap();
    let users = Users::at(state.path());
    users.add(account("ann", "secret")).unwrap();
    let key = format!("{} ann's \"desk\"\x1b", public_key(1));
    users
        .change("ann", |ann| {
            ann.add_key(key.try_into().unwrap());
            Ok(())
        })
        .unwrap();
    let [key] = &Users::at(state.path()).get("ANN").unwrap().keys[..] else { panic!() };
    assert_eq!(key.comment(), "ann's \"desk\"");
    users.change("ann", |ann| ann.remove_key(&key.fingerprint())).unwrap();
    assert!(users.get("ann").unwrap().keys.is_empty());
}

#[tokio::test]
async fn changes_reach_a_gateway_that_is_already_running() {
    let state = tempdir().unwrap();
    let (gateway, command) = (Users::at(state.path()), Users::at(state.path()));
    assert_eq!(verify(&gateway, "Clerk", "first").await, None);
    command.add(account("Clerk", "first")).unwrap();
    assert_eq!(verify(&gateway, "CLERK", "first").await.as_deref(), Some("Clerk"));
    assert_eq!(verify(&gateway, "Clerk", "FIRST").await, None);
    command.change("clerk", |it| it.set_password("second")).unwrap();
    assert_eq!(verify(&gateway, "Clerk", "first").await, None);
    assert!(verify(&gateway, "Clerk", "second").await.is_some());
    command.remove("clerk").unwrap();
    assert_eq!(verify(&gateway, "Clerk", "second").await, None);
    assert!(gateway.list().unwrap().is_empty());
}

#[test]
fn mistakes_are_refused_and_change_nothing() {
    let state = tempdir().unwrap();
    let users = Users::at(state.path());
    users.add(account("ann", "secret")).unwrap();
    assert!(
        matches!(users.add(account("ANN", "other")), Err(UserError::Exists(name)) if name == "ann")
    );
    assert!(matches!(users.remove("bob"), Err(UserError::NoSuchUser(_))));
    assert!(matches!(
        users.change("bob", |it| it.set_password("x")),
        Err(UserError::NoSuchUser(_))
    ));
    for name in ["", "a b", "-a", "a\x1b[2J", &"a".repeat(33)] {
        assert!(matches!(Account::named(name), Err(UserError::BadName(_))), "{name:?}");
    }
    for password in ["", "a\tb", &"a".repeat(129)] {
        assert!(matches!(
            users.change("ann", |it| it.set_password(password)),
            Err(UserError::BadPassword)
        ));
    }
    assert_eq!(users.list().unwrap(), ["ann"]);
}

#[test]
fn the_folder_and_its_files_are_private_and_hold_no_password() {
    let parent = tempdir().unwrap();
    let state = parent.path().join("new/state");
    Users::at(&state).add(account("ann", "swordfish")).unwrap();
    goldkey_lines::ssh::HostKey::load_or_create(&state).unwrap();
    assert_eq!(fs::metadata(&state).unwrap().permissions().mode() & 0o777, 0o700);
    let modes = fs::read_dir(&state).unwrap().map(|file| file.unwrap().metadata().unwrap());
    let modes: Vec<_> = modes.map(|file| file.permissions().mode() & 0o777).collect();
    assert_eq!(modes, [0o600; 3]);
    let text = fs::read_to_string(state.join("users.toml")).unwrap();
    assert!(text.starts_with("version = 1\n") && text.contains("$argon2id$"), "{text}");
    assert!(!text.contains("swordfish"));
}

#[test]
fn commands_run_at_once_lose_nobody() {
    let state = tempdir().unwrap();
    let names = ["a", "B", "c", "D", "e", "F"];
    std::thread::scope(|scope| {
        for name in names {
            scope.spawn(|| Users::at(state.path()).add(account(name, "secret")).unwrap());
        }
    });
    assert_eq!(Users::at(state.path()).list().unwrap(), names);
}

#[test]
fn a_newer_or_damaged_file_is_named_and_left_alone() {
    for (text, complaint) in [
        ("version = 2\nrealm = 1\n", "users.toml has version 2"),
        ("version = 1\n[[user]]\nhash = \"$argon2id$\n", "users.toml:3: "),
        ("", "missing field `version`"),
    ] {
        let state = tempdir().unwrap();
        let file = state.path().join("users.toml");
        fs::write(&file, text).unwrap();
        let message =
            Users::at(state.path()).add(account("ann", "secret")).unwrap_err().to_string();
        assert!(message.contains(complaint) && !message.contains("argon2"), "{message}");
        assert_eq!(fs::read_to_string(&file).unwrap(), text);
    }
}

#[tokio::test]
async fn a_file_saved_on_windows_still_works() {
    let state = tempdir().unwrap();
    let (users, file) = (Users::at(state.path()), state.path().join("users.toml"));
    users.add(account("ann", "secret")).unwrap();
    let text = fs::read_to_string(&file).unwrap().replace('\n', "\r\n");
    fs::write(&file, format!("\u{feff}{text}")).unwrap();
    assert!(verify(&users, "ann", "secret").await.is_some());
}
