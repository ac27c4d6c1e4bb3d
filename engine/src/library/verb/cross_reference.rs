//! /CROSS_REFERENCE: which module defines each symbol, and which refer to it.

use std::collections::BTreeMap;

use super::listing::object;
use super::{Job, Opened};
use crate::library::ObjectModule;
use crate::message::Message;

impl Job<'_> {
    pub(super) fn cross_reference(&mut self, opened: &Opened) -> Result<(), Message> {
        let command = self.command;
        let option = |name: &str| command.has(&format!("CROSS_REFERENCE.{name}"));
        if option("NONE") {
            return Ok(());
        }
        let modules = self.chosen("ONLY", opened).into_iter().map(|module| object(opened, module));
        let modules = modules.collect::<Result<Vec<_>, _>>()?;

        let by_default = command.values("CROSS_REFERENCE").is_empty();
        let mut lines = vec![self.title("Cross reference", opened)];
        if by_default || option("ALL") || option("SYMBOL") {
            lines.extend(table(
                "Symbols by name",
                ["Symbol", "Value", "Defined by", "Referred to by"],
                by_name(&modules),
            ));
        }
        if by_default || option("ALL") || option("VALUE") {
            lines.extend(table("Symbols by value", ["Value", "Symbol"], by_value(&modules)));
        }
        if option("ALL") || option("MODULE") {
            lines.extend(table(
                "Symbols by module",
                ["Module", "Symbol", "Value"],
                by_module(&modules),
            ));
        }
        // With /COMPRESS or /DATA, /OUTPUT names the library.
        let spec = command.value("OUTPUT").filter(|_| !self.has_any(&["COMPRESS", "DATA"]));
        self.print(spec.unwrap_or_default(), opened, &lines)
    }
}

fn hexadecimal(value: u32) -> String {
    format!("{value:08X}")
}

fn by_name(modules: &[ObjectModule]) -> Vec<[String; 4]> {
    let mut symbols = BTreeMap::<&str, [Vec<String>; 3]>::new();
    for module in modules {
        for symbol in &module.symbols {
            let [values, definers, _] = symbols.entry(&symbol.name).or_default();
            values.push(hexadecimal(symbol.value));
            definers.push(module.name.clone());
        }
        for name in &module.references {
            let [_, _, users] = symbols.entry(name).or_default();
            users.push(module.name.clone());
        }
    }
    let row = |(name, [values, definers, users]): (&str, [Vec<String>; 3])| {
        [name.into(), values.join(" "), definers.join(" "), users.join(" ")]
    };
    symbols.into_iter().map(row).collect()
}

fn by_value(modules: &[ObjectModule]) -> Vec<[String; 2]> {
    let symbols = modules.iter().flat_map(|module| &module.symbols);
    let mut rows =
        Vec::from_iter(symbols.map(|symbol| [hexadecimal(symbol.value), symbol.name.clone()]));
    rows.sort();
    rows.dedup();
    rows
}

fn by_module(modules: &[ObjectModule]) -> Vec<[String; 3]> {
    let mut rows = Vec::new();
    for module in modules {
        let defined = module.symbols.iter().map(|symbol| (&symbol.name, hexadecimal(symbol.value)));
        let needed = module.references.iter().map(|name| (name, "(referred to)".into()));
        rows.extend(
            defined.chain(needed).map(|(name, value)| [module.name.clone(), name.clone(), value]),
        );
    }
    rows.sort();
    rows
}

fn table<const N: usize>(title: &str, headings: [&str; N], rows: Vec<[String; N]>) -> Vec<String> {
    /// One crowded cell must not widen every row.
    const WIDEST_COLUMN: usize = 64;
    let widths: [usize; N] = std::array::from_fn(|column| {
        let cells = rows.iter().map(|row| row[column].chars().count());
        cells.filter(|width| *width <= WIDEST_COLUMN).fold(headings[column].len(), usize::max)
    });
    let line = |row: [String; N]| {
        let cells = row.iter().zip(widths).map(|(cell, width)| format!("{cell:<width$}  "));
        String::from_iter(cells).trim_end().to_owned()
    };
    let head = [headings.map(String::from), headings.map(|heading| "-".repeat(heading.len()))];
    let mut lines = vec![String::new(), title.into(), String::new()];
    lines.extend(head.into_iter().chain(rows).map(line));
    lines
}
