//! Message sources, formatting, look-up and the commands, through the engine's interface.

mod catalog;
mod commands;
mod explanations;
mod folders;
mod formatting;
mod properties;
mod sources;
// The rest of it is for testing command definitions.
#[allow(dead_code)]
#[path = "../commands/support.rs"]
mod support;

use std::path::Path;
use std::sync::Arc;

use goldkey_engine::message::{Catalog, MessageTable, compile};
use goldkey_engine::source::{Files, Reader};

/// The table, and each diagnostic as `LINE E ID`.
fn compiled(source: &str) -> (MessageTable, Vec<String>) {
    let mut reader = Reader::new(Files::Memory(&[]));
    let file = reader.add(Path::new("test.msg"), source.into());
    let table = compile(&mut reader, &[file]).table;
    let faults = reader.diagnostics(file).into_iter().map(|fault| {
        assert!(fault.mend.is_some(), "{}", reader.render(fault));
        let identifier = fault.identifier().replace("%MESSAGE-", "").replace('-', " ");
        format!("{} {identifier}", reader.line(fault.span))
    });
    (table, faults.collect())
}

#[track_caller]
fn table(source: &str) -> MessageTable {
    let (table, faults) = compiled(source);
    assert_eq!(faults, [""; 0], "in {source}");
    table
}

#[track_caller]
fn catalog(source: &str) -> Catalog {
    Catalog::default().with([Arc::new(table(source))])
}
