//! CLD. Lines are parsed against a table that compiles, and against its stored copy.

use goldkey_engine::command::{Circumstances, Origin, Progress, Reading, Table};
use goldkey_engine::source::decode;

use super::desk::NOW;
use super::folder::{Folder, assert_printable};

const TYPED: Circumstances = Circumstances { now: NOW, batch: false };

pub fn run(input: &[u8]) -> bool {
    let folder = Folder::new("input.cld", input);
    let Ok(source) = decode(folder.first()) else { return false };
    let table = Table::from_source("input.cld", &source.text, Origin::User);
    let Ok(table) = table.inspect_err(|faults| assert_printable(faults)) else { return false };
    table.describe();
    let stored = Table::from_file(&table.to_file("T").unwrap(), &Table::default()).unwrap();

    let verbs = String::from_iter(table.names().map(|verb| format!("{verb} A,\"b\"\n")));
    let mut reading = Reading::default();
    for line in folder.lines(&verbs) {
        let command = |table: &Table| table.parse(&line, TYPED).map(|parse| parse.command);
        assert_eq!(command(&table), command(&stored));
        table.completions(&line, TYPED);
        if let Progress::Done(parsed) = reading.add(&line, &table, TYPED) {
            reading = Reading::default();
            match parsed {
                Ok(mut parse) => {
                    parse.command.describe();
                    for name in line.split(['/', ' ', '=']).take(4).chain(["P1", "$LINE"]) {
                        _ = (parse.get_value(name), parse.present(name), parse.get_value(name));
                    }
                }
                Err(why) => assert_printable(&why.to_string()),
            }
        }
    }
    true
}
