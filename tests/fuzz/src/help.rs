//! HLP. Whatever is made of a source, even one with errors, is browsed.

use std::path::Path;

use goldkey_engine::help::{Browser, Help};
use goldkey_engine::source::{Files, Reader};
use goldkey_termdb::text;

use super::folder::{Folder, assert_printable};

pub fn run(input: &[u8]) -> bool {
    let folder = Folder::new("input.hlp", input);
    let mut reader = Reader::new(Files::Store(&folder));
    let Ok(file) = reader.open(Path::new("input.hlp")) else { return false };
    let help = Help::compile(&mut reader, file);
    reader.diagnostics(file).into_iter().for_each(|it| assert_printable(&reader.render(it)));
    browse(&help, &folder.lines("*...\n?\n"));
    !help.is_empty()
}

pub(crate) fn browse(help: &Help, lines: &[String]) {
    for columns in [24, 80] {
        let mut browser = Browser::new(help.clone());
        let mut replies = vec![browser.open("", true, columns)];
        for line in lines {
            replies.extend(browser.answer(line, columns));
            assert_printable(&browser.prompt(columns));
        }
        for line in replies.iter().flat_map(|reply| &reply.lines) {
            assert!(!line.contains(char::is_control), "{line:?}");
            assert!(text::width(line) <= columns.into(), "{line:?} is wider than {columns}");
        }
    }
}
