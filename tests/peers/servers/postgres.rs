//! A PostgreSQL cluster of the test's own, which listens only on a socket in its folder.

use std::fs::File;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Command};

use rustix::process::{Pid, Signal, geteuid, kill_process};

use crate::support::{Folder, eventually};

/// PostgreSQL will not run as root.
const NOBODY: u32 = 65534;

pub struct Cluster {
    server: Child,
    folder: Folder,
}

/// Debian keeps them off the path.
fn program(name: &str) -> Command {
    let versions = std::fs::read_dir("/usr/lib/postgresql").into_iter().flatten().flatten();
    let found = versions.map(|it| it.path().join("bin").join(name)).filter(|it| it.exists()).max();
    Command::new(found.unwrap_or(PathBuf::from(name)))
}

fn as_owner(name: &str, folder: &Folder) -> Command {
    let mut command = program(name);
    if geteuid().is_root() {
        std::os::unix::fs::chown(folder.path(), Some(NOBODY), Some(NOBODY)).unwrap();
        command.uid(NOBODY).gid(NOBODY);
    }
    command.current_dir(folder.path()).args(["-D", "data"]).env_remove("PGPORT");
    command
}

fn launch(folder: &Folder, most_prepared: u32) -> Child {
    let mut command = as_owner("postgres", folder);
    command.args(["-c", "listen_addresses=", "-c", "fsync=off", "-k"]).arg(folder.path());
    command.arg("-c").arg(format!("max_prepared_transactions={most_prepared}"));
    let server = command.stderr(File::create(folder.join("log")).unwrap()).spawn().unwrap();
    eventually("PostgreSQL", || folder.read("log").contains("ready to accept").then_some(()));
    server
}

#[track_caller]
pub fn output(command: &mut Command) -> String {
    let output =
        command.output().unwrap_or_else(|why| panic!("{command:?}: {why}; tests/run installs it"));
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap().trim_end().into()
}

impl Cluster {
    pub fn start() -> Cluster {
        let folder = Folder::new();
        let options = ["--no-sync", "--auth=trust", "--username=shop", "--no-locale", "-E", "UTF8"];
        output(as_owner("initdb", &folder).args(options));
        Cluster { server: launch(&folder, 16), folder }
    }

    pub fn restart(&mut self, most_prepared: u32) {
        self.stop();
        self.server = launch(&self.folder, most_prepared);
    }

    pub fn place(&self, database: &str) -> String {
        format!("host={} port=5432 user=shop dbname={database}", self.folder.path().display())
    }

    #[track_caller]
    pub fn psql(&self, database: &str, sql: &str) -> String {
        output(program("psql").args(["-XAtq", "-c", sql, &self.place(database)]))
    }

    pub fn socket(&self) -> PathBuf {
        self.folder.join(".s.PGSQL.5432")
    }

    pub fn stop(&mut self) {
        // Once it has been waited for, its number may be another process's.
        if let Ok(None) = self.server.try_wait() {
            let _ = kill_process(Pid::from_child(&self.server), Signal::INT);
        }
        let _ = self.server.wait();
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        self.stop();
    }
}
