//! The decision log. Each run has a file of its own, which it keeps locked while it lives.
//!
//! A line is eight hex digits of CRC-32, a blank, and one of `goldkey-decisions VERSION`,
//! `party NAME` and `commit NUMBER...`.

use std::collections::BTreeSet;
use std::fs::{self, DirBuilder, File, TryLockError};
use std::io::{self, ErrorKind, Read, Write};
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::{Path, PathBuf};

use super::coordinator::Party;

const HEADING: &str = "goldkey-decisions";
const VERSION: &str = "1";
const NAME_DIGITS: usize = 12;
/// When this much has been added, the log is written afresh with only what is unfinished.
const MOST_APPENDED: usize = 64 << 10;

#[derive(Debug, Default, PartialEq)]
pub struct Contents {
    pub parties: BTreeSet<Party>,
    pub committed: BTreeSet<u64>,
}

#[derive(Debug, PartialEq)]
pub enum Found {
    Nothing,
    Running,
    Ended(Contents),
}

pub struct Log {
    path: PathBuf,
    file: Option<File>,
    appended: usize,
}

impl Log {
    /// There is no file until the first [`Log::rewrite`].
    pub fn new(path: PathBuf) -> Log {
        Log { path, file: None, appended: 0 }
    }

    pub fn can_grow(&self) -> bool {
        self.file.is_some() && self.appended < MOST_APPENDED
    }

    /// As one line, so that a crash can tear only the last.
    pub fn append(&mut self, numbers: &[u64]) -> io::Result<()> {
        let (file, line) = (self.file.as_mut().ok_or(ErrorKind::NotFound)?, commit(numbers));
        let before = std::mem::replace(&mut self.appended, MOST_APPENDED);
        file.write_all(line.as_bytes())?;
        file.sync_data()?;
        self.appended = before + line.len();
        Ok(())
    }

    /// The new file is locked before it has the name, so the log never looks abandoned.
    pub fn rewrite(&mut self, contents: &Contents) -> io::Result<()> {
        let mut text = line(&format!("{HEADING} {VERSION}"));
        text.extend(contents.parties.iter().map(|party| line(&format!("party {party}"))));
        text.push_str(&commit(&contents.committed));
        self.appended = MOST_APPENDED;
        let draft = self.path.with_extension("new");
        let mut file = File::create(&draft)?;
        file.lock()?;
        file.write_all(text.as_bytes())?;
        file.sync_all()?;
        fs::rename(&draft, &self.path)?;
        self.file = Some(file);
        File::open(self.path.parent().unwrap_or(Path::new(".")))?.sync_all()?;
        self.appended = 0;
        Ok(())
    }
}

fn line(text: &str) -> String {
    format!("{:08x} {text}\n", crc32fast::hash(text.as_bytes()))
}

fn commit<'a>(numbers: impl IntoIterator<Item = &'a u64>) -> String {
    line(
        &numbers
            .into_iter()
            .fold(String::from("commit"), |text, number| text + &format!(" {number}")),
    )
}

pub fn read(path: &Path) -> io::Result<Found> {
    loop {
        let mut file = match File::open(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Found::Nothing),
            opened => opened?,
        };
        match file.try_lock_shared() {
            Err(TryLockError::WouldBlock) => return Ok(Found::Running),
            Err(TryLockError::Error(error)) => return Err(error),
            // Its run has just put another in its place.
            Ok(()) if file.metadata()?.ino() != fs::metadata(path).map_or(0, |it| it.ino()) => {}
            Ok(()) => {
                let mut bytes = Vec::new();
                file.read_to_end(&mut bytes)?;
                // What a killed run wrote but did not flush must not vanish once it is acted on.
                file.sync_data()?;
                return parse(&bytes).map(Found::Ended).map_err(io::Error::other);
            }
        }
    }
}

pub fn parse(bytes: &[u8]) -> Result<Contents, String> {
    let mut contents = Contents::default();
    let mut lines = bytes.split_inclusive(|byte| *byte == b'\n').map(|bytes| {
        let whole = str::from_utf8(bytes).ok()?;
        let text = whole.get(9..)?.strip_suffix('\n')?;
        (line(text) == whole).then(|| text.split_once(' ').unwrap_or((text, "")))
    });
    match lines.next().flatten() {
        Some((HEADING, VERSION)) => {}
        Some((HEADING, other)) => {
            return Err(format!("it is version {other}, and this Goldkey reads {VERSION}"));
        }
        _ => return Err("it is not a decision log".into()),
    }
    let mut lines = lines.zip(2..).peekable();
    while let Some((entry, at)) = lines.next() {
        let damaged = || format!("line {at} is damaged");
        match entry {
            Some(("party", name)) => drop(contents.parties.insert(name.into())),
            Some(("commit", numbers)) => {
                for number in numbers.split_whitespace() {
                    contents.committed.insert(number.parse().map_err(|_| damaged())?);
                }
            }
            // A write that a crash cut short. Nobody was told of it.
            None if lines.peek().is_none() && is_torn(bytes) => {}
            _ => return Err(damaged()),
        }
    }
    Ok(contents)
}

/// Blocks that never reached the disk read as zeros.
fn is_torn(bytes: &[u8]) -> bool {
    let last = bytes.split_inclusive(|byte| *byte == b'\n').next_back().unwrap_or_default();
    !last.ends_with(b"\n") || last.contains(&0)
}

pub fn path(folder: &Path, run: &str) -> PathBuf {
    folder.join(format!("{run}.log"))
}

pub fn runs(folder: &Path) -> io::Result<Vec<String>> {
    let mut runs = Vec::new();
    for entry in folder.read_dir()? {
        let name = entry?.file_name();
        let run = name.to_str().and_then(|name| name.strip_suffix(".log"));
        runs.extend(run.filter(|run| is_name(run)).map(String::from));
    }
    Ok(runs)
}

/// Makes the folder, and its name, if it has none yet.
pub fn site(folder: &Path) -> io::Result<String> {
    DirBuilder::new().recursive(true).mode(0o700).create(folder)?;
    let (lock, path) = (File::open(folder)?, folder.join("site"));
    lock.lock()?;
    if !path.exists() {
        goldkey_engine::library::replace_file(&path, format!("{}\n", fresh_name()?).as_bytes())?;
        File::open(folder.join(".."))?.sync_all()?;
    }
    let name = fs::read_to_string(&path)?.trim().to_owned();
    is_name(&name).then_some(name).ok_or_else(|| io::Error::other("the file `site` is damaged"))
}

pub fn fresh_name() -> io::Result<String> {
    let mut bytes = [0; NAME_DIGITS / 2];
    File::open("/dev/urandom")?.read_exact(&mut bytes)?;
    Ok(bytes.iter().map(|byte| format!("{byte:02x}")).collect())
}

pub fn is_name(text: &str) -> bool {
    text.len() == NAME_DIGITS && text.bytes().all(|byte| byte.is_ascii_hexdigit())
}
