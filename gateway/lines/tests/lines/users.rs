use std::fs;
use std::os::unix::fs::PermissionsExt;

use goldkey_lines::{UserError, Users};
use tempfile::tempdir;

#[tokio::test]
async fn changes_reach_a_gateway_that_is_already_running() {
    let state = tempdir().unwrap();
    let (gateway, command) = (Users::at(state.path()), Users::at(state.path()));
    assert_eq!(gateway.verify("Clerk", "first").await, None);
    command.add("Clerk", "first").unwrap();
    assert_eq!(gateway.verify("CLERK", "first").await.as_deref(), Some("Clerk"));
    assert_eq!(gateway.verify("Clerk", "FIRST").await, None);
    command.set_password("clerk", "second").unwrap();
    assert_eq!(gateway.verify("Clerk", "first").await, None);
    assert!(gateway.verify("Clerk", "second").await.is_some());
    command.remove("clerk").unwrap();
    assert_eq!(gateway.verify("Clerk", "second").await, None);
    assert!(gateway.list().unwrap().is_empty());
}

#[test]
fn mistakes_are_refused_and_change_nothing() {
    let state = tempdir().unwrap();
    let users = Users::at(state.path());
    users.add("ann", "secret").unwrap();
    assert!(matches!(users.add("ANN", "other"), Err(UserError::Exists(name)) if name == "ann"));
    assert!(matches!(users.remove("bob"), Err(UserError::NoSuchUser(_))));
    assert!(matches!(users.set_password("bob", "x"), Err(UserError::NoSuchUser(_))));
    for name in ["", "a b", "-a", "a\x1b[2J", &"a".repeat(33)] {
        assert!(matches!(users.add(name, "x"), Err(UserError::BadName(_))), "{name:?}");
    }
    for password in ["", "a\tb", &"a".repeat(129)] {
        assert!(matches!(users.add("bob", password), Err(UserError::BadPassword)));
    }
    assert_eq!(users.list().unwrap(), ["ann"]);
}

#[test]
fn the_folder_and_its_files_are_private_and_hold_no_password() {
    let parent = tempdir().unwrap();
    let state = parent.path().join("new/state");
    Users::at(&state).add("ann", "swordfish").unwrap();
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
            scope.spawn(|| Users::at(state.path()).add(name, "secret").unwrap());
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
        let message = Users::at(state.path()).add("ann", "secret").unwrap_err().to_string();
        assert!(message.contains(complaint) && !message.contains("argon2"), "{message}");
        assert_eq!(fs::read_to_string(&file).unwrap(), text);
    }
}

#[tokio::test]
async fn a_file_saved_on_windows_still_works() {
    let state = tempdir().unwrap();
    let (users, file) = (Users::at(state.path()), state.path().join("users.toml"));
    users.add("ann", "secret").unwrap();
    let text = fs::read_to_string(&file).unwrap().replace('\n', "\r\n");
    fs::write(&file, format!("\u{feff}{text}")).unwrap();
    assert!(users.verify("ann", "secret").await.is_some());
}
