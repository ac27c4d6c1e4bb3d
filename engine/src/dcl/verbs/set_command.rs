//! SET COMMAND (Command Definition Utility manual, "CDU Qualifiers").

use std::fmt::Write;
use std::path::{Path, PathBuf};

use crate::command::{Command, Origin, Presence, Table};
use crate::dcl::{Context, FileError, Step};
use crate::library::{write_result, write_text};
use crate::message::system::cdu;
use crate::message::{Condition, Message};
use crate::source::spec::{self, shown};
use crate::source::{Diagnostic, FileId, FileName, Files, Reader};

/// What VMS calls the table that every user starts with.
const SYSTEM_TABLE: &str = "DCLTABLES";

pub fn set_command(command: &Command, context: &mut Context) -> Step {
    Step::Done(obey(command, context).unwrap_or_else(|message| context.signal(message)))
}

fn obey(command: &Command, context: &mut Context) -> Result<Condition, Message> {
    let paths = sources(command, context)?;
    if command.has("OBJECT") {
        return object(command, context, &paths);
    }
    let (input, output) = (command.value("TABLE"), command.value("OUTPUT"));
    if output.is_some() && input.is_none() && command.has("TABLE") {
        return Err(cdu::NEEDTABLE.into());
    }
    if paths.is_empty() && input.is_none() && output.is_none() && !command.has("DELETE") {
        return Err(cdu::NOINPUT.into());
    }
    let stem = input.map(|input| FileName::of(Path::new(input)).stem).unwrap_or_default();
    let output = output.map(|spec| target(context, spec, &stem, "EXE")).transpose()?;
    let _lock = output
        .as_ref()
        .map(|path| context.files.lock(path).map_err(unwritable(path)))
        .transpose()?;

    let mut table = match input {
        Some(spec) => load(context, spec)?,
        None if command.presence("TABLE") == Presence::Negated => Table::default(),
        None => context.commands.clone(),
    };
    let mut status = Condition::NORMAL;
    for name in command.values("DELETE") {
        if !table.remove(&name.text) {
            status = context.signal(cdu::NOSUCHVERB.with(&*name.text));
        }
    }
    let mut added = Table::default();
    compile(command, context, &paths)?.iter().for_each(|compiled| added.add(compiled));
    table.add(&added);
    if table.user_bytes() > Table::MOST_USER_BYTES {
        return Err(cdu::TABLEFULL.with(Table::MOST_USER_BYTES >> 20));
    }
    match output {
        Some(path) => store(context, &table, &FileName::of(&path).stem, &path)?,
        None if command.has("OUTPUT") => {
            context.commands = table.over(&context.system);
            announce(context, &added);
        }
        None => {}
    }
    Ok(status)
}

fn sources(command: &Command, context: &Context) -> Result<Vec<PathBuf>, Message> {
    let mut paths = Vec::new();
    for spec in command.values("FILE") {
        paths.extend(context.files.find(&spec.text, "CLD").map_err(unreadable(&spec.text))?);
    }
    Ok(paths)
}

fn object(
    command: &Command,
    context: &mut Context,
    paths: &[PathBuf],
) -> Result<Condition, Message> {
    let [source] = paths else { return Err(cdu::ONEFILE.into()) };
    let spec = command.value("OBJECT").unwrap_or_default();
    let path = target(context, spec, &FileName::of(source).stem, "OBJ")?;
    for table in compile(command, context, paths)? {
        store(context, &table, table.module().unwrap_or(&FileName::of(&path).stem), &path)?;
    }
    Ok(Condition::NORMAL)
}

/// Every file is compiled, so that one run shows every error.
fn compile(
    command: &Command,
    context: &mut Context,
    paths: &[PathBuf],
) -> Result<Vec<Table>, Message> {
    let mut reader = Reader::new(Files::Memory(&[]));
    let (mut tables, mut size) = (Vec::new(), 0);
    for path in paths {
        let opened = context.files.open(&mut reader, path);
        let file = opened.map_err(unreadable(&path.to_string_lossy()))?;
        size += reader.text(file).len();
        if size > Table::MOST_USER_BYTES {
            return Err(cdu::TABLEFULL.with(Table::MOST_USER_BYTES >> 20));
        }
        tables.extend(Table::compile(&mut reader, file, Origin::User));
    }
    for image in tables.iter().flat_map(Table::images).filter(|_| command.has("OBJECT")) {
        let text = "a table for a program cannot name an image";
        reader.report(Diagnostic::error("CDU", "IMGINOBJ", image, text).mend("use ROUTINE"));
    }
    context.page();
    context.report(&reader);
    if let Some(first) = paths.first().filter(|_| command.has("LISTING")) {
        let spec = command.value("LISTING").unwrap_or_default();
        let text = String::from_iter(reader.files().map(|file| listing(&reader, file, context)));
        write_text(context, spec, &FileName::of(first).stem, &text)?;
    }
    match reader.error_mark() {
        0 => Ok(tables),
        errors => Err(cdu::ERRORS.with(errors)),
    }
}

/// The numbered source, with each diagnostic under its line.
fn listing(reader: &Reader, file: FileId, context: &Context) -> String {
    let now = context.now.strftime("%d-%b-%Y %H:%M:%S").to_string().to_uppercase();
    let mut out = format!("Command definitions in {}  {now}\n\n", reader.path(file).display());
    let mut faults = reader.diagnostics(file).into_iter().peekable();
    for (number, line) in (1..).zip(reader.text(file).lines()) {
        let _ = writeln!(out, "{}", format!("{number:6}  {line}").trim_end());
        while let Some(fault) = faults.next_if(|fault| reader.line(fault.span) <= number) {
            let mend = fault.mend.as_ref().map_or(String::new(), |mend| format!("; {mend}"));
            let _ = writeln!(out, "{}, {}{mend}", fault.identifier(), fault.text);
        }
    }
    out + "\n"
}

fn announce(context: &mut Context, added: &Table) {
    let names: Vec<_> = added.names().collect();
    if !context.interactive || names.is_empty() {
        return;
    }
    context.signal(cdu::DEFINED.with(names.len()));
    let is_built_in = |name: &&str| context.system.origin(name) == Some(Origin::System);
    let hidden: Vec<_> = names.iter().copied().filter(is_built_in).collect();
    context.write(crate::dcl::in_columns(&names, context.columns).join("\n"));
    if let Some(last) = hidden.last() {
        context.signal(cdu::HIDDEN.with(hidden.join(", ")).with(*last));
    }
}

fn load(context: &Context, spec: &str) -> Result<Table, Message> {
    let bytes = match context.files.find_one(spec, "EXE") {
        Err(_) if spec::stem(spec) == SYSTEM_TABLE => {
            return Ok(context.system.clone());
        }
        found => found.and_then(|path| context.files.read(&path)).map_err(unreadable(spec))?,
    };
    Table::from_file(&bytes, &context.system)
        .map_err(|why| cdu::OPENIN.with(spec).with(why.to_string()))
}

fn store(context: &Context, table: &Table, name: &str, path: &Path) -> Result<(), Message> {
    let bytes = table.to_file(name).map_err(|why| FileError::Io(std::io::Error::other(why)));
    write_result(context, path, &bytes.map_err(unwritable(path))?)
}

fn target(context: &Context, spec: &str, stem: &str, kind: &str) -> Result<PathBuf, Message> {
    let named = if spec.is_empty() { format!("{stem}.{kind}") } else { spec.into() };
    context.files.target(spec, stem, kind).map_err(unwritable(Path::new(&named)))
}

fn unreadable(spec: &str) -> impl FnOnce(FileError) -> Message {
    move |why| cdu::OPENIN.with(spec).with(why.to_string())
}

fn unwritable(path: &Path) -> impl FnOnce(FileError) -> Message {
    move |why| cdu::OPENOUT.with(shown(path)).with(why.to_string())
}
