//! `goldkey messages`.

use goldkey_engine::message::{Catalog, Explanation, explanations, system};

use super::{print, table};
use crate::error::Error;

pub fn messages(words: &[String], source: bool) -> Result<(), Error> {
    let given = words.join(" ");
    let wanted = given.trim().to_uppercase();
    let files = system::files().iter();
    match files.clone().find(|file| file.facility() == wanted) {
        Some(file) if source => print(file.source),
        Some(file) => print(table(file.table().definitions().iter().map(|message| {
            [message.name.clone(), message.condition.to_string(), message.text.clone()]
        }))),
        None if source => {
            let known: Vec<_> = files.map(|file| file.facility()).collect();
            Err(Error::NoMessage(format!("no facility {given:?}, only {}", known.join(", "))))
        }
        None if wanted.is_empty() => {
            print(table(files.map(|file| [file.facility().into(), file.table().title.clone()])))
        }
        None => {
            let found: Vec<_> = search(&wanted).iter().map(Explanation::lines).collect();
            if found.is_empty() {
                return Err(Error::NoMessage(format!("no message like {given:?}")));
            }
            print(found.join("\n"))
        }
    }
}

/// By symbol or value, else by identifier, else by words of the text.
fn search(wanted: &str) -> Vec<Explanation> {
    let catalog = Catalog::default();
    let named = catalog.resolve(wanted).ok().and_then(|condition| catalog.find(condition));
    let head = wanted.split(',').next().unwrap_or_default().trim_start_matches(['%', '-']);
    let (facility, ident) = match (named, &head.split('-').collect::<Vec<_>>()[..]) {
        (Some(message), _) => (&*message.facility, &*message.ident),
        (None, [facility, _, ident]) => (*facility, *ident),
        (None, _) => ("", head),
    };
    let tests: [&dyn Fn(&Explanation) -> bool; 3] = [
        &|one| one.ident == ident && one.facility == facility,
        // A message may be shown under the name of the facility that met it.
        &|one| one.ident == ident,
        &|one| one.messages.iter().any(|message| says(&message.text.to_uppercase(), wanted)),
    ];
    let mut tries =
        tests.iter().map(|test| Vec::from_iter(explanations().into_iter().filter(test)));
    tries.find(|found| !found.is_empty()).unwrap_or_default()
}

/// Whether `wanted` is a part of `text`, or starts as `text` does before its first argument.
fn says(text: &str, wanted: &str) -> bool {
    let opening = text.split('!').next().unwrap_or_default();
    text.contains(wanted) || (opening.trim().contains(' ') && wanted.starts_with(opening))
}
