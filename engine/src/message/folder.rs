//! An application's messages: every `.msg` file in its folder, and those of each language.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::{Compiled, MessageTable, translation};
use crate::source::{Diagnostic, FileId, Reader, Severity, Span};

/// `languages/fr/` holds the files that replace the others where the language is `fr`.
const LANGUAGES: &str = "LANGUAGES";

#[derive(Clone, Debug, Default)]
pub struct Messages {
    own: Vec<Arc<MessageTable>>,
    languages: BTreeMap<String, Vec<Arc<MessageTable>>>,
}

impl Messages {
    /// Each file comes with the steps, in upper case, from the application's folder to its own.
    /// Also gives back each file's table.
    pub(crate) fn gather(
        reader: &mut Reader,
        files: Vec<(FileId, Vec<String>, Compiled)>,
    ) -> (Messages, Vec<(FileId, Arc<MessageTable>)>) {
        let mut groups: BTreeMap<Option<String>, (Vec<FileId>, Vec<Compiled>)> = BTreeMap::new();
        for (file, folder, compiled) in files {
            let language = match &folder[..] {
                [top, language, ..] if top == LANGUAGES => Some(language.to_lowercase()),
                _ => None,
            };
            groups.entry(language).or_default().extend([(file, compiled)]);
        }
        let (mut messages, mut all) = (Messages::default(), Vec::new());
        // The application's own sort first.
        for (language, (ids, files)) in groups {
            warn_of_twins(reader, &files);
            for file in &files {
                translation::check(reader, file, messages.own.iter().map(Arc::as_ref));
            }
            let tables: Vec<_> = files.into_iter().map(|file| Arc::new(file.table)).collect();
            all.extend(ids.into_iter().zip(tables.clone()));
            match language {
                Some(language) => _ = messages.languages.insert(language, tables),
                None => messages.own = tables,
            }
        }
        (messages, all)
    }

    pub fn own(&self) -> &[Arc<MessageTable>] {
        &self.own
    }

    /// Each language's name, in lower case, and its tables.
    pub fn languages(&self) -> &BTreeMap<String, Vec<Arc<MessageTable>>> {
        &self.languages
    }
}

/// Files that were linked into different programs on VMS meet here, and may share a value.
fn warn_of_twins(reader: &mut Reader, files: &[Compiled]) {
    let mut codes: HashMap<u32, Span> = HashMap::new();
    for file in files {
        let messages = file.table.definitions().iter().zip(&file.definitions);
        let mut twin = None;
        for (message, span) in messages.filter(|(message, _)| !translation::is_one(message)) {
            let first = *codes.entry(message.condition.code()).or_insert(*span);
            twin = twin.or((first.file != span.file).then_some((first, *span)));
        }
        if let Some((first, span)) = twin {
            let text = format!("the message at {} has this value too", reader.place(first));
            let mend = "give the two files different facility numbers, or put a translation in \
                        languages/NAME/";
            let twin = Diagnostic::error("MESSAGE", "DUPNUMBER", span, text).mend(mend);
            reader.report(twin.severity(Severity::Warning));
        }
    }
}
