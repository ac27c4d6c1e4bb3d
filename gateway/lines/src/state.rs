//! Private files in the state folder.

use std::fs::{self, DirBuilder, File, OpenOptions, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::{
    DirBuilderExt, FileExt, MetadataExt, OpenOptionsExt, PermissionsExt, fchown,
};
use std::path::{Path, PathBuf};

#[derive(Debug, thiserror::Error)]
#[error("cannot {action} {}: {cause}", path.display())]
pub struct StateError {
    action: &'static str,
    path: PathBuf,
    cause: io::Error,
}

fn failed(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> StateError {
    move |cause| StateError { action, path: path.to_owned(), cause }
}

/// The file's text, or `None` if there is no such file. Readers need no lock.
pub(crate) fn read(path: &Path) -> Result<Option<String>, StateError> {
    match fs::read_to_string(path) {
        Ok(text) => Ok(Some(text.trim_start_matches('\u{feff}').to_owned())),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) => Err(failed("read", path)(error)),
    }
}

/// Shuts other accounts out of the files that hold secrets, which a restored backup may have opened.
pub fn make_private(folder: &Path) {
    if fs::metadata(folder).is_ok_and(|folder| folder.mode() & 0o022 != 0) {
        tracing::warn!(?folder, "other accounts can change the state folder, and so add users");
    }
    for name in
        ["users.toml", "cluster.toml", "ssh_host_ed25519_key", "ssh_host_rsa_key", "audit.jsonl"]
    {
        let path = folder.join(name);
        if fs::metadata(&path).is_ok_and(|file| file.is_file() && file.mode() & 0o077 != 0) {
            match fs::set_permissions(&path, Permissions::from_mode(0o600)) {
                Ok(()) => {
                    tracing::warn!(?path, "this file was open to other accounts; it is not now")
                }
                Err(error) => tracing::warn!(?path, %error, "this file is open to other accounts"),
            }
        }
    }
}

/// Replaces a whole file, which only the folder's owner can then read.
pub fn write_private(folder: &Path, name: &str, text: &str) -> Result<(), StateError> {
    Writer::lock(folder)?.replace(name, text)
}

/// The sole right, among all processes, to change the folder's files.
pub(crate) struct Writer<'a> {
    folder: &'a Path,
    _lock: File,
}

impl Writer<'_> {
    /// Makes the folder if it is absent, and waits for any other writer.
    pub(crate) fn lock(folder: &Path) -> Result<Writer<'_>, StateError> {
        let folder = make_folder(folder)?;
        let path = folder.join("write.lock");
        let lock = open_private(folder, &path, OpenOptions::new().create(true))
            .and_then(|file| file.lock().map(|()| file))
            .map_err(failed("lock", &path))?;
        Ok(Writer { folder, _lock: lock })
    }

    /// A reader, or a restart after a crash, finds the whole old text or the whole new one.
    pub(crate) fn replace(&self, name: &str, text: &str) -> Result<(), StateError> {
        let path = self.folder.join(name);
        let draft = self.folder.join(format!("{name}.new"));
        let write = || {
            let _ = fs::remove_file(&draft);
            let mut file = open_private(self.folder, &draft, OpenOptions::new().create_new(true))?;
            file.write_all(text.as_bytes())?;
            file.sync_all()?;
            fs::rename(&draft, &path)?;
            File::open(self.folder)?.sync_all()
        };
        write().inspect_err(|_| _ = fs::remove_file(&draft)).map_err(failed("write", &path))
    }
}

/// Adds all of the lines or none. The file is opened each time, so it can be rotated by renaming.
pub(crate) fn append_lines(folder: &Path, name: &str, lines: &str) -> Result<(), StateError> {
    let folder = make_folder(folder)?;
    let path = folder.join(name);
    let append = || {
        let mut options = OpenOptions::new();
        let mut file = open_private(folder, &path, options.read(true).append(true).create(true))?;
        file.lock()?;
        let (length, mut last) = (file.metadata()?.len(), *b"\n");
        if length > 0 {
            file.read_exact_at(&mut last, length - 1)?;
        }
        // A crash may have left half a line.
        let text = [if last == *b"\n" { "" } else { "\n" }, lines].concat();
        let written = file.write_all(text.as_bytes()).and_then(|()| file.sync_data());
        written.inspect_err(|_| _ = file.set_len(length))
    };
    append().map_err(failed("write", &path))
}

fn make_folder(folder: &Path) -> Result<&Path, StateError> {
    let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    let made = DirBuilder::new().recursive(true).mode(0o700).create(folder);
    made.map(|()| folder).map_err(failed("make the state folder", folder))
}

fn open_private(folder: &Path, path: &Path, options: &mut OpenOptions) -> io::Result<File> {
    let no_links = rustix::fs::OFlags::NOFOLLOW.bits().cast_signed();
    let file = options.write(true).mode(0o600).custom_flags(no_links).open(path)?;
    // `sudo goldkey user add` must not leave files that the gateway's own account cannot read.
    if rustix::process::geteuid().is_root() && file.metadata()?.nlink() == 1 {
        let owner = fs::metadata(folder)?;
        // Some file systems have no owners to change.
        let _ = fchown(&file, Some(owner.uid()), Some(owner.gid()));
    }
    Ok(file)
}
