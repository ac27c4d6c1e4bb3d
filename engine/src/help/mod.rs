//! Help: `.HLP` sources, finding a topic, and the `Topic?` dialogue.

mod browser;
mod hints;
mod line;
mod page;
mod search;
mod source;
mod system;
mod topic;
pub(crate) mod verb;

use std::collections::BTreeMap;
use std::sync::Arc;

use serde_json::Value;

pub use browser::{Browser, Reply};
pub(crate) use source::modules;

use crate::library::{FormatError, Kind, Library};
use crate::source::{FileId, Reader};
use topic::Topic;

/// Topics that can be searched. A clone shares them.
#[derive(Clone, Debug, Default)]
pub struct Help {
    /// Nameless; its subtopics are the modules, in the order of a library's index.
    top: Arc<Topic>,
}

impl Help {
    /// Reports the faults of a `.HLP` file to `reader`, and makes what it can of it.
    pub fn compile(reader: &mut Reader, file: FileId) -> Help {
        Help::of(modules(reader, file).iter().flat_map(|module| Topic::parse(&module.text)))
    }

    pub fn from_library(library: &Library) -> Result<Help, FormatError> {
        if library.kind() != Kind::Help {
            return Err(FormatError::WrongKind { found: library.kind(), wanted: Kind::Help });
        }
        let texts = library.modules().map(|module| String::from_utf8_lossy(&module.data));
        Ok(Help::of(texts.flat_map(|text| Topic::parse(&text))))
    }

    /// The topics of all of `libraries`. A topic hides any later one of its name.
    pub(crate) fn merged<'a>(libraries: impl IntoIterator<Item = &'a Help>) -> Help {
        Help::of(libraries.into_iter().flat_map(|help| help.top.subtopics.iter().cloned()))
    }

    fn of(topics: impl Iterator<Item = Arc<Topic>>) -> Help {
        let mut index = BTreeMap::new();
        for topic in topics {
            index.entry(topic.names.concat().to_uppercase()).or_insert(topic);
        }
        let subtopics = index.into_values().collect();
        Help { top: Arc::new(Topic { subtopics, ..Topic::default() }) }
    }

    pub fn is_empty(&self) -> bool {
        self.top.subtopics.is_empty()
    }

    /// The level-1 keys, in the order of the index.
    pub fn modules(&self) -> impl Iterator<Item = &str> {
        self.top.subtopics.iter().flat_map(|topic| topic.names.iter().map(String::as_str))
    }

    /// Each module's tree of keys.
    pub(crate) fn describe(&self) -> impl Iterator<Item = Value> {
        self.top.subtopics.iter().map(|topic| topic.describe())
    }
}
