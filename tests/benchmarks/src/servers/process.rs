//! A server's process, its log, and what it has used.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use tempfile::TempDir;

pub struct Process {
    child: Child,
    folder: TempDir,
}

impl Process {
    /// `prepare` is given an empty folder, which lasts as long as the process.
    pub fn start(prepare: impl FnOnce(&Path) -> Command) -> Process {
        let maximum = getrlimit(Resource::Nofile).maximum;
        setrlimit(Resource::Nofile, Rlimit { current: maximum, maximum }).expect("it is allowed");
        let folder = TempDir::new().expect("there is a temporary folder");
        let log = File::create(folder.path().join("log")).expect("the folder is ours");
        let mut command = prepare(folder.path());
        let child = command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(log).spawn();
        Process { child: child.unwrap_or_else(|error| panic!("{command:?}: {error}")), folder }
    }

    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    pub fn tell(&mut self, line: &str) {
        let input = self.child.stdin.as_mut().expect("it is a pipe");
        input.write_all(format!("{line}\n").as_bytes()).expect("the server runs");
    }

    /// Waits for a line of the log that has `words`, and gives the rest of it.
    pub fn logged(&self, words: &str) -> String {
        let start = Instant::now();
        loop {
            let log = fs::read_to_string(self.folder().join("log")).expect("the log is text");
            if let Some((rest, _)) = log.split_once(words).and_then(|it| it.1.split_once('\n')) {
                return rest.into();
            }
            assert!(start.elapsed() < Duration::from_secs(30), "no {words:?} in the log:\n{log}");
            std::thread::sleep(Duration::from_millis(10));
        }
    }

    /// The port of the address that follows `words` in the log.
    pub fn port(&self, words: &str) -> u16 {
        let rest = self.logged(words);
        let port = rest.split_once("127.0.0.1:").and_then(|(_, port)| port.split(' ').next());
        port.and_then(|port| port.parse().ok()).unwrap_or_else(|| panic!("no port in {rest:?}"))
    }

    /// The proportional set size of it and its descendants, in KiB.
    pub fn memory(&self) -> f64 {
        let parents =
            Vec::from_iter(fs::read_dir("/proc").expect("this is Linux").filter_map(|entry| {
                let process: u32 = entry.ok()?.file_name().to_str()?.parse().ok()?;
                Some((process, figure(process, "status", "PPid:")?))
            }));
        let (mut family, mut total) = (vec![self.child.id()], 0);
        while let Some(member) = family.pop() {
            total += figure(member, "smaps_rollup", "Pss:").unwrap_or(0);
            family.extend(parents.iter().filter(|it| it.1 == member).map(|it| it.0));
        }
        total.into()
    }

    /// The processor time of all its threads so far.
    pub fn processor_time(&self) -> Duration {
        let status = fs::read_to_string(format!("/proc/{}/stat", self.child.id()));
        let status = status.expect("the server runs");
        // proc_pid_stat(5): utime and stime are fields 14 and 15, and the name is field 2.
        let fields = status.rsplit_once(") ").expect("it has a name").1.split(' ');
        let ticks: u32 = fields.skip(11).take(2).filter_map(|it| it.parse::<u32>().ok()).sum();
        Duration::from_secs(ticks.into()) / rustix::param::clock_ticks_per_second() as u32
    }
}

fn figure(process: u32, file: &str, label: &str) -> Option<u32> {
    let text = fs::read_to_string(format!("/proc/{process}/{file}")).ok()?;
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
