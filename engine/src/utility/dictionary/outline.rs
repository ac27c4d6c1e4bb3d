//! Which definitions a file holds, where each one's text lies, and what each refers to.

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use crate::dictionary::PathName;
use crate::form;
use crate::record::{self, Dialect};
use crate::request::{self, Definition};
use crate::source::{FileId, FileName, Files, Reader, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Object {
    Form,
    Record,
    Request,
    Library,
}

impl Object {
    pub fn noun(self) -> &'static str {
        match self {
            Object::Form => "form",
            Object::Record => "record",
            Object::Request => "request",
            Object::Library => "library",
        }
    }

    pub fn file_type(self) -> &'static str {
        match self {
            Object::Form => "flg",
            Object::Record => "ddl",
            Object::Request => "rdf",
            Object::Library => "ldf",
        }
    }
}

#[derive(Clone)]
pub struct Outline {
    pub object: Object,
    pub path: PathName,
    /// With its CREATE or REPLACE line, and any comment on its last line.
    pub whole: Range<usize>,
    /// Where the text after that line starts.
    pub body: usize,
    /// Whether it starts or ends in an included file, so that `whole` is the whole file.
    pub is_included: bool,
    /// Where a form says its own name.
    pub names: Vec<Range<usize>>,
    /// Given names, perhaps more than it really uses.
    pub mentions: Arc<[(Object, String)]>,
}

pub fn outline(files: Files, path: &Path, text: &str, kind: &str) -> Vec<Outline> {
    let mut reader = Reader::new(files);
    let (file, stem) = (reader.add(path, text.into()), FileName::of(path).stem);
    match kind.to_uppercase().as_str() {
        "FLG" => forms(&mut reader, file, &stem, text),
        "DDL" => records(&mut reader, file, Dialect::Cddl, text),
        "CDO" => records(&mut reader, file, Dialect::Cdo, text),
        "LDF" => requests(&mut reader, file, (&stem, Definition::Library), text),
        _ => requests(&mut reader, file, (&stem, Definition::Request), text),
    }
}

fn forms(reader: &mut Reader, file: FileId, stem: &str, text: &str) -> Vec<Outline> {
    let range = |span: &Span| span.start as usize..span.end as usize;
    let outline = |form: form::FormSource| {
        let whole = lines(text, range(&form.extent));
        let help = form.help_form.iter().map(|help| (Object::Form, help.given_name().into()));
        Outline {
            object: Object::Form,
            body: whole.start,
            whole,
            is_included: false,
            names: form.names.iter().map(range).collect(),
            mentions: help.collect(),
            path: form.name,
        }
    };
    form::parse(reader, file, stem).into_iter().map(outline).collect()
}

/// No command changes a record, so a file of them is taken whole.
fn records(reader: &mut Reader, file: FileId, dialect: Dialect, text: &str) -> Vec<Outline> {
    let words = text.split(|c: char| !(c.is_alphanumeric() || c == '_' || c == '$'));
    let words = BTreeSet::from_iter(words.map(str::to_uppercase));
    let mentions = Arc::from_iter(words.into_iter().map(|word| (Object::Record, word)));
    let declarations = record::parse(reader, file, dialect);
    let outline = |path: &PathName| Outline {
        object: Object::Record,
        path: path.clone(),
        whole: 0..text.len(),
        body: 0,
        is_included: false,
        names: Vec::new(),
        mentions: Arc::clone(&mentions),
    };
    declarations.iter().map(|declaration| outline(declaration.path())).collect()
}

fn requests(
    reader: &mut Reader,
    file: FileId,
    (stem, default): (&str, Definition),
    text: &str,
) -> Vec<Outline> {
    let outline = |(kind, source): (Definition, request::DefinitionSource)| {
        let is_included = source.heading.iter().chain([&source.last]).any(|it| it.file != file);
        let (start, end) = (source.heading.map_or(0, |it| it.start), source.last.end);
        let whole = match is_included {
            true => 0..text.len(),
            false => lines(text, start as usize..end.max(start) as usize),
        };
        let body = match source.heading.filter(|heading| heading.file == file) {
            Some(heading) => lines(text, heading.start as usize..heading.end as usize).end,
            None => 0,
        };
        let declared = [
            (Object::Form, &source.forms),
            (Object::Record, &source.records),
            (Object::Request, &source.requests),
        ];
        let mentions = declared.into_iter().flat_map(|(object, all)| {
            all.iter().map(move |declared| (object, declared.path.given_name().into()))
        });
        Outline {
            object: if kind == Definition::Request { Object::Request } else { Object::Library },
            path: source.name.clone(),
            body: body.clamp(whole.start, whole.end),
            whole,
            is_included,
            names: Vec::new(),
            mentions: mentions.collect(),
        }
    };
    request::parse(reader, file, stem, default).into_iter().map(outline).collect()
}

/// `range`, out to the ends of its lines where nothing else is on them but a comment.
fn lines(text: &str, range: Range<usize>) -> Range<usize> {
    let before = text[..range.start].trim_end_matches([' ', '\t']);
    let start =
        if before.is_empty() || before.ends_with('\n') { before.len() } else { range.start };
    let after = text[range.end..].trim_start_matches([' ', '\t']);
    let end = match after.chars().next() {
        None | Some('\n' | '!') => text.len() - after.split_once('\n').map_or(0, |it| it.1.len()),
        Some(_) => range.end,
    };
    start..end
}
