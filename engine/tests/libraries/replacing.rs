//! Replacing a file on a real disk.

use std::fs::{self, File, Permissions};
use std::io::ErrorKind;
use std::os::unix::fs::{PermissionsExt, symlink};

use goldkey_engine::library::replace_file;

#[test]
fn a_file_keeps_its_mode_and_a_link_stays_a_link() {
    let folder = tempfile::tempdir().unwrap();
    let [file, link] = ["a.tlb", "link.tlb"].map(|name| folder.path().join(name));
    replace_file(&file, b"old").unwrap();
    fs::set_permissions(&file, Permissions::from_mode(0o640)).unwrap();
    symlink("a.tlb", &link).unwrap();
    replace_file(&link, b"new").unwrap();
    assert_eq!(fs::read(&file).unwrap(), b"new");
    assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o640);
    assert!(link.is_symlink());
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}

#[test]
fn a_read_only_file_and_a_folder_are_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("a.tlb");
    fs::write(&file, "old").unwrap();
    fs::set_permissions(&file, Permissions::from_mode(0o444)).unwrap();
    assert_eq!(replace_file(&file, b"new").unwrap_err().to_string(), "it is read-only");
    let refused = replace_file(folder.path(), b"new").unwrap_err();
    assert_eq!(refused.to_string(), "it is not a regular file");
}

#[test]
fn a_draft_is_respected_while_its_writer_lives_and_cleared_afterwards() {
    let folder = tempfile::tempdir().unwrap();
    let [file, draft] = ["a.tlb", ".a.tlb.new"].map(|name| folder.path().join(name));
    let writer = File::create(&draft).unwrap();
    writer.lock().unwrap();
    assert_eq!(replace_file(&file, b"new").unwrap_err().kind(), ErrorKind::ResourceBusy);
    drop(writer);
    replace_file(&file, b"new").unwrap();
    assert_eq!((fs::read(&file).unwrap(), draft.exists()), (b"new".into(), false));
}

#[test]
fn a_reader_sees_one_whole_version_however_writers_race() {
    let folder = tempfile::tempdir().unwrap();
    let file = &folder.path().join("a.tlb");
    replace_file(file, &[0; 9000]).unwrap();
    std::thread::scope(|scope| {
        for byte in 1..=4 {
            scope.spawn(move || {
                for _ in 0..25 {
                    let written = replace_file(file, &[byte; 9000]).map_err(|error| error.kind());
                    assert!(
                        matches!(written, Ok(()) | Err(ErrorKind::ResourceBusy)),
                        "{written:?}"
                    );
                    let read = fs::read(file).unwrap();
                    assert!(read == [read[0]; 9000]);
                }
            });
        }
    });
}
