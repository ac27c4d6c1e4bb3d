//! Which definitions a file holds, where each one's text lies, and what each refers to.

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use crate::acms::syntax::group::MemberTask;
use crate::acms::syntax::menu::Choice;
use crate::acms::syntax::task::Workspace;
use crate::acms::syntax::{self, At, Language};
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
    Acms(Language),
}

impl Object {
    pub fn noun(self) -> &'static str {
        match self {
            Object::Form => "form",
            Object::Record => "record",
            Object::Request => "request",
            Object::Library => "library",
            Object::Acms(language) => language.noun(),
        }
    }

    pub fn file_type(self) -> &'static str {
        match self {
            Object::Form => "flg",
            Object::Record => "ddl",
            Object::Request => "rdf",
            Object::Library => "ldf",
            Object::Acms(language) => ["tdf", "gdf", "adf", "mdf"][language as usize],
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
    /// Where an ACMS definition says that it is to be built.
    pub file: Option<String>,
    /// Given names, perhaps more than it really uses. An application has its groups' files.
    pub mentions: Arc<[(Object, String)]>,
}

pub fn outline(files: Files, path: &Path, text: &str, kind: &str) -> Vec<Outline> {
    let mut reader = Reader::new(files);
    let (file, stem) = (reader.add(path, text.into()), FileName::of(path).stem);
    if let Some(language) = Language::of_source_type(&kind.to_uppercase()) {
        return acms(&mut reader, file, (&stem, language), text);
    }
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
            file: None,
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
        file: None,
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
        let declared = [
            (Object::Form, &source.forms),
            (Object::Record, &source.records),
            (Object::Request, &source.requests),
        ];
        let mentions = declared.into_iter().flat_map(|(object, all)| {
            all.iter().map(move |declared| (object, declared.path.given_name().into()))
        });
        let object = if kind == Definition::Request { Object::Request } else { Object::Library };
        let bounds = (source.heading, source.last);
        Outline { mentions: mentions.collect(), ..placed(object, &source.name, bounds, file, text) }
    };
    request::parse(reader, file, stem, default).into_iter().map(outline).collect()
}

fn acms(
    reader: &mut Reader,
    file: FileId,
    (stem, default): (&str, Language),
    text: &str,
) -> Vec<Outline> {
    type Mentions = Vec<(Object, String)>;
    fn each<T>(
        all: Vec<syntax::Definition<T>>,
        (language, file, text): (Language, FileId, &str),
        parts: impl Fn(T) -> (Option<At<String>>, Mentions),
    ) -> impl Iterator<Item = Outline> {
        all.into_iter().map(move |it| {
            let outline =
                placed(Object::Acms(language), &it.name, (it.heading, it.last), file, text);
            let (built_as, mentions) = parts(it.body);
            Outline { file: built_as.map(|it| it.value), mentions: mentions.into(), ..outline }
        })
    }
    let named = |object, path: &PathName| (object, path.given_name().to_owned());
    let records = |workspaces: &[Workspace]| -> Mentions {
        workspaces
            .iter()
            .flat_map(|it| &it.record)
            .map(|path| named(Object::Record, path))
            .collect()
    };
    let all = syntax::parse(reader, file, stem, default);
    let tasks =
        each(all.tasks, (Language::Task, file, text), |task| (None, records(&task.workspaces)));
    let groups = each(all.groups, (Language::Group, file, text), |group| {
        let tasks = group.tasks.iter().filter_map(|member| match &member.task {
            MemberTask::Named(path) => Some(named(Object::Acms(Language::Task), path)),
            MemberTask::Inline(_) => None,
        });
        (group.file, tasks.chain(records(&group.workspaces)).collect())
    });
    let applications = each(all.applications, (Language::Application, file, text), |it| {
        let groups = it.groups.into_iter().map(|it| (Object::Acms(Language::Group), it.file.value));
        (it.file, groups.collect())
    });
    let menus = each(all.menus, (Language::Menu, file, text), |menu| {
        let below = menu.entries.iter().filter_map(|entry| match &entry.choice {
            Choice::Menu(path) => Some(named(Object::Acms(Language::Menu), path)),
            _ => None,
        });
        (menu.file, below.collect())
    });
    let mut outlines = Vec::from_iter(tasks.chain(groups).chain(applications).chain(menus));
    outlines.sort_by_key(|outline| outline.whole.start);
    outlines
}

/// A definition that runs from its heading, if it has one, to the token `last`.
fn placed(
    object: Object,
    path: &PathName,
    (heading, last): (Option<Span>, Span),
    file: FileId,
    text: &str,
) -> Outline {
    let is_included = heading.iter().chain([&last]).any(|it| it.file != file);
    let start = heading.map_or(0, |it| it.start);
    let whole = match is_included {
        true => 0..text.len(),
        false => lines(text, start as usize..last.end.max(start) as usize),
    };
    let body = match heading.filter(|heading| heading.file == file) {
        Some(heading) => lines(text, heading.start as usize..heading.end as usize).end,
        None => 0,
    };
    Outline {
        object,
        path: path.clone(),
        body: body.clamp(whole.start, whole.end),
        whole,
        is_included,
        names: Vec::new(),
        file: None,
        mentions: Arc::default(),
    }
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
