//! A program on a pty, as a host.

use std::future::poll_fn;

use goldkey_lines::Received;
use goldkey_lines::dial::{HostLine, Target, connect};
use rustix::process::{Pid, test_kill_process};

use crate::support::*;

fn command(words: &[&str]) -> Target {
    Target::Command { words: words.iter().map(Into::into).collect(), folder: None, env: Vec::new() }
}

async fn script(text: &str) -> Box<dyn HostLine> {
    connect(&command(&["sh", "-c", text]), &offer()).await.unwrap()
}

async fn first_line(line: &mut dyn HostLine) -> String {
    let mut text = Vec::new();
    while !text.ends_with(b"\n") {
        text.extend(read(line, 1).await);
    }
    String::from_utf8(text).unwrap().trim().to_owned()
}

#[tokio::test]
async fn a_program_is_given_its_terminal_folder_and_environment() {
    let text = "echo $TERM $GREETING $(pwd) $(stty size </dev/tty) $(stty -a | grep -o '.iutf8'); \
                read _; stty size";
    let target = Target::Command {
        words: ["sh", "-c", text].map(Into::into).into(),
        folder: Some("/".into()),
        env: vec![("GREETING".to_owned(), "hello".to_owned())],
    };
    let mut line = connect(&target, &offer()).await.unwrap();
    assert_eq!(first_line(&mut *line).await, "vt220 hello / 24 80 iutf8");
    line.resize(30, 132);
    write(&mut *line, b"\r").await;
    assert_eq!(read_to_end(&mut *line).await, b"\r\n30 132\r\n");
}

#[tokio::test]
async fn no_shell_reads_the_words() {
    let mut line = connect(&command(&["echo", "$HOME;", "*"]), &offer()).await.unwrap();
    assert_eq!(read_to_end(&mut *line).await, b"$HOME; *\r\n");
}

#[tokio::test]
async fn all_output_comes_before_the_hang_up_and_the_status_after() {
    for _ in 0..10 {
        let mut line = script("head -c 100000 /dev/zero; exit 3").await;
        assert_eq!(read_to_end(&mut *line).await.len(), 100_000);
        assert_eq!(soon(poll_fn(|cx| line.poll_exit(cx))).await.unwrap().code(), Some(3));
    }
}

#[tokio::test]
async fn something_left_running_does_not_keep_the_line_up() {
    let mut line = script("trap '' HUP; cat <&2 & echo done").await;
    assert_eq!(first_line(&mut *line).await, "done");
    assert_eq!(event(&mut *line).await, Received::HungUp);
}

#[tokio::test]
async fn a_program_that_ignores_the_hang_up_is_killed_and_reaped() {
    let mut line = script("trap '' HUP; echo $$; exec sleep 600").await;
    let pid = Pid::from_raw(first_line(&mut *line).await.parse().unwrap()).unwrap();
    soon(line.close(true)).await;
    assert!(test_kill_process(pid).is_err());
}

#[tokio::test]
async fn dropping_the_line_ends_the_program() {
    let mut line = script("echo $$; exec sleep 600").await;
    let pid = Pid::from_raw(first_line(&mut *line).await.parse().unwrap()).unwrap();
    drop(line);
    soon(async {
        while test_kill_process(pid).is_ok() {
            tokio::time::sleep(A_WHILE / 20).await;
        }
    })
    .await;
}

#[tokio::test]
async fn a_command_that_cannot_start_says_why() {
    let folder = Some("/no/such".into());
    for (target, message) in [
        (command(&[]), "the command is empty"),
        (command(&["/no/such"]), "cannot run /no/such: No such file or directory (os error 2)"),
        (
            Target::Command { words: vec!["sh".into()], folder, env: Vec::new() },
            "cannot run a command in /no/such: there is no such folder",
        ),
    ] {
        assert_eq!(connect(&target, &offer()).await.err().unwrap().to_string(), message);
    }
}
