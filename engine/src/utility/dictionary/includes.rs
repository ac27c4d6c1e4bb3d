//! `%INCLUDE` looks beside the file that holds it, so text that moves must not lose what it
//! includes.

use std::path::Path;

use super::Folder;
use crate::request::SYNTAX;
use crate::source::{
    Files, LEAST_COST, Locator, MAX_DEPTH, MAX_FILE_BYTES, Parser, Reader, Syntax,
};

impl Folder {
    /// `text`, which was written in `from`, to be kept in `to`. A file that would not be found from
    /// there takes the place of its `%INCLUDE`.
    pub fn carried(&self, text: &str, from: &Path, to: &Path) -> String {
        self.carry(text, (from, Some(to)), 0, &mut { MAX_FILE_BYTES })
    }

    /// `text`, with every file that it includes in place.
    pub fn flattened(&self, text: &str, from: &Path) -> String {
        self.carry(text, (from, None), 0, &mut { MAX_FILE_BYTES })
    }

    fn carry(
        &self,
        text: &str,
        folders: (&Path, Option<&Path>),
        depth: usize,
        room: &mut usize,
    ) -> String {
        let (files, (from, to)) = (Files::Store(&self.files), folders);
        let (mut reader, mut locator) = (Reader::new(files), Locator::new(files));
        let file = reader.add(from, text.into());
        let mut parser = Parser::new(&mut reader, file, &Syntax { includes: false, ..SYNTAX });
        let (mut carried, mut at) = (String::new(), 0);
        while !parser.at_end() && depth < MAX_DEPTH && *room > 0 {
            let (is_include, start) = (parser.at_words("%INCLUDE"), parser.advance().start);
            if !is_include || !parser.at_text() {
                continue;
            }
            let Ok((spec, span)) = parser.text("a file") else { continue };
            // RDU looked in the user's default directory.
            let found = [from, Path::new("")].map(|folder| locator.locate(folder, &spec, "COM"));
            let found = found.into_iter().flatten().next();
            let found = found.filter(|path| {
                to.and_then(|to| locator.locate(to, &spec, "COM")).as_ref() != Some(path)
            });
            let Some((path, Ok(included))) =
                found.map(|it| (it.clone(), self.files.read_text(&it)))
            else {
                continue;
            };
            *room = room.saturating_sub(included.len() + LEAST_COST);
            let inner = (path.parent().unwrap_or(from), to);
            carried += &text[at..start as usize];
            carried += &format!("! From {spec}\n{}", self.carry(&included, inner, depth + 1, room));
            if !carried.ends_with('\n') {
                carried.push('\n');
            }
            at = span.end as usize;
        }
        carried + &text[at..]
    }
}
