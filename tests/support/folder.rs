//! A scratch folder in which to run commands.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use tempfile::TempDir;

use super::BINARY;

pub fn fixture(name: &str) -> String {
    format!("{}/../fixtures/{name}", env!("CARGO_MANIFEST_DIR"))
}

pub struct Folder(TempDir);

#[derive(Debug)]
pub struct Ran {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    #[track_caller]
    pub fn succeeds(self) -> String {
        assert_eq!(self.status, 0, "{}{}", self.stdout, self.stderr);
        self.stdout
    }

    /// Gives what it said.
    #[track_caller]
    pub fn fails(self, status: i32, saying: &str) -> String {
        assert_eq!(self.status, status, "{}{}", self.stdout, self.stderr);
        super::assert_has(&self.stderr, saying);
        self.stderr
    }
}

impl Folder {
    pub fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    /// With the application of `goldkey new` in `app`.
    pub fn with_starter() -> Folder {
        let folder = Folder::new();
        folder.run(&["new", "app"]).succeeds();
        folder
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn join(&self, name: &str) -> PathBuf {
        self.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.join(name).parent().unwrap()).unwrap();
        fs::write(self.join(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.join(name)).unwrap()
    }

    /// The binary, run here, with its default state folder here too.
    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(BINARY);
        command.args(arguments).current_dir(self.path()).env("XDG_STATE_HOME", self.join("state"));
        command.env_remove("GOLDKEY_LOG");
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Ran {
        self.run_with_input(arguments, "")
    }

    pub fn run_with_input(&self, arguments: &[&str], input: impl AsRef<[u8]>) -> Ran {
        let mut command = self.command(arguments);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref().to_vec());
        // A command that refuses its arguments never reads this.
        std::thread::spawn(move || stdin.write_all(&input));
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran {
            status: output.status.code().unwrap(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    /// The audit log's whole lines so far.
    pub fn audit(&self) -> Vec<serde_json::Value> {
        let text = fs::read_to_string(self.join("state/goldkey/audit.jsonl")).unwrap_or_default();
        text.split_inclusive('\n').filter(|line| line.ends_with('\n')).map(super::json).collect()
    }

    /// Waits for the first record of this event.
    #[track_caller]
    pub fn audited(&self, event: &str) -> serde_json::Value {
        super::eventually(event, || self.audit().into_iter().find(|it| it["event"] == event))
    }

    pub fn add_user(&self, name: &str, password: &str) {
        self.run_with_input(&["user", "add", name], format!("{password}\n")).succeeds();
    }
}
