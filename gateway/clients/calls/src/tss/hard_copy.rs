//! The file that TSS$COPY_SCREEN writes.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

/// A file that is not appended to is kept as `NAME;1`, `NAME;2` and so on, as VMS would keep it.
pub fn write(path: &str, screen: &str, append: bool) -> io::Result<()> {
    if !append && fs::symlink_metadata(path).is_ok_and(|old| old.is_file()) {
        let mut versions = (1_u64..).map(|version| format!("{path};{version}"));
        fs::rename(path, versions.find(|old| !Path::new(old).exists()).unwrap_or_default())?;
    }
    let mut file = File::options().append(true).create(true).open(path)?;
    let page_break = if file.metadata()?.len() > 0 { "\x0c" } else { "" };
    file.write_all(format!("{page_break}{}\n", screen.trim_end()).as_bytes())
}
