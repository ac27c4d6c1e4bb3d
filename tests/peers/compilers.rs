//! Builds programs against the client libraries, with gcc, GnuCOBOL and gfortran.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use crate::support::{BINARY, Folder, fixture};

const CLIENTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/clients");

/// The interpreter itself, since a version manager's wrapper can take longer to start than it does.
static PYTHON: LazyLock<String> = LazyLock::new(|| {
    let asked = Command::new("python3").args(["-Sc", "import sys; print(sys.executable)"]).output();
    String::from_utf8(asked.expect("tests/run installs python3").stdout).unwrap().trim_end().into()
});

/// Where Cargo has put `libgoldkey.so`.
fn library_folder() -> PathBuf {
    Path::new(BINARY).with_file_name("deps")
}

/// Copies the files of a fixture into the top of `folder`.
pub fn copy_fixture(folder: &Folder, name: &str) {
    for file in std::fs::read_dir(fixture(name)).unwrap().map(Result::unwrap) {
        std::fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
    }
}

/// Writes `records.ddl` for the language of `source`, as `records.h` and so on.
pub fn export(folder: &Folder, source: &str, format: &str) {
    export_from(folder, "records.ddl", source, format);
}

pub fn export_from(folder: &Folder, file: &str, source: &str, format: &str) {
    let (language, kind) = match source.rsplit('.').next().unwrap() {
        "c" => ("c", "h"),
        "cob" => ("cobol", "cpy"),
        "f" | "f90" => ("fortran", "inc"),
        _ => ("python", "py"),
    };
    let ran = folder.run(&["export", "--language", language, "--format", format, file]);
    folder.write(Path::new(file).with_extension(kind).to_str().unwrap(), ran.succeeds());
}

/// Compiles `source`, which is in `folder`, and gives the words that run it from there. The
/// compiler must have nothing to warn of.
#[track_caller]
pub fn build(folder: &Folder, source: &str) -> Vec<String> {
    build_with(folder, source, "")
}

#[track_caller]
pub fn build_with(folder: &Folder, source: &str, options: &str) -> Vec<String> {
    let (name, kind) = source.rsplit_once('.').unwrap();
    let (include, program) = (format!("{CLIENTS}/c/include"), format!("./{name}-{kind}"));
    let compiler = match kind {
        "c" => "gcc -std=gnu11 -pedantic -Wall -Wextra -rdynamic",
        "cob" => "cobc -x -fstatic-call -Wno-unfinished",
        "f90" => "gfortran -fdollar-ok -fpack-derived -rdynamic",
        "f" => "gfortran -fdollar-ok -fdefault-integer-8 -fdefault-real-8",
        _ => {
            let path = format!("PYTHONPATH={CLIENTS}/python/src");
            return ["env", &path, &PYTHON, "-BS", source].map(String::from).into();
        }
    };
    let mut words = compiler.split(' ').chain(options.split_whitespace());
    let mut command = Command::new(words.next().unwrap());
    command.args(words).args(["-I", &include, "-o", &program]).current_dir(folder.path());
    command.args(kind.starts_with('f').then(|| format!("{include}/goldkey.f90")));
    command.args((kind == "f").then(|| format!("{include}/goldkey_fdp.f90")));
    command.args([source, "-L"]).arg(library_folder()).arg("-lgoldkey");
    let output = command.env("LD_RUN_PATH", library_folder()).output();
    let output =
        output.unwrap_or_else(|error| panic!("{compiler}: {error}; tests/run installs it"));
    assert_eq!(String::from_utf8_lossy(&output.stderr), "", "{command:?}");
    assert!(output.status.success(), "{command:?}");
    vec![program]
}

/// As a person would start it, with no gateway.
pub fn by_hand(folder: &Folder, words: &[String]) -> Command {
    let mut command = Command::new("env");
    command.args(words).current_dir(folder.path());
    command.env("GOLDKEY_BINARY", BINARY).env("XDG_STATE_HOME", folder.join("state"));
    command
}
