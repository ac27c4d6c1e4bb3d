//! Finds one form in a file, and puts it back between the others.

use std::sync::Arc;

use super::encoding::encode_like;
use super::spell;
use super::statement::{self, Statement, Statements, render};
use crate::dcl::Context;
use crate::form::{self, SYNTAX};
use crate::form_editor::Draft;
use crate::message::Message;
use crate::message::system::fed;
use crate::source::{FileId, FileName, Files, Parser, Reader, Token};

/// A form is compiled again as it is changed, so its size bounds the work of a key.
const MOST_KIB: usize = 256;

pub struct SourceFile {
    stored: Vec<u8>,
    text: String,
    before: String,
    after: String,
    /// The name of a form that has no FORM statement.
    pub stem: String,
}

impl SourceFile {
    /// Also gives the form's statements. Errors in the file are shown.
    pub fn open(draft: Draft, context: &mut Context) -> Result<(SourceFile, Statements), Message> {
        let Draft { name, path, file, afresh } = draft;
        let (name, stem) = (name.to_uppercase(), FileName::of(&path).stem);
        let (stored, shown) = (file.unwrap_or_default(), path.display().to_string());
        let mut reader = Reader::new(Files::Memory(&[]));
        let file = reader.add_bytes(&path, &stored);
        let file = file.map_err(|why| fed::UNREADABLE.with(&shown).with(why.to_string()))?;
        let text = reader.text(file).to_owned();
        let tokens = tokens(&mut reader, file);
        let forms = if tokens.is_empty() { vec![] } else { form::parse(&mut reader, file, &stem) };
        let found = forms.iter().position(|form| form.name.given_name() == name);
        // A form that has a file to itself answers to the file's name too.
        let found = found.or((forms.len() == 1 && stem == name).then_some(0));
        if let Some(found) = found.filter(|_| !afresh) {
            form::compile(&mut reader, &forms[found]);
        }
        let mut whole =
            SourceFile { stored, text, before: String::new(), after: String::new(), stem };
        if reader.error_mark() > 0 {
            if afresh && found.is_some() && forms.len() == 1 {
                return Ok((whole, blank(&spell::name(&name), None)));
            }
            context.report(&reader);
            return Err(fed::FAULTY.with(&shown));
        }

        let (all, tail) = statement::read(&whole.text, &tokens);
        let all: Statements = all.into_iter().map(Arc::new).collect();
        let Some(found) = found else {
            if !whole.text.trim().is_empty() {
                let gap = if whole.text.ends_with('\n') { "\n" } else { "\n\n" };
                whole.before = whole.text.clone() + gap;
            }
            return Ok((whole, blank(&spell::name(&name), None)));
        };
        let mut starts = (0..all.len()).filter(|at| *at == 0 || all[*at].is(&["FORM"])).skip(found);
        let (start, end) = (starts.next().unwrap_or(0), starts.next().unwrap_or(all.len()));
        (whole.before, whole.after) = (render(&all[..start]), render(&all[end..]) + &tail);
        if afresh {
            let known = all[start].value("NAME").filter(|_| all[start].is(&["FORM"]));
            return Ok((whole, blank(&known.unwrap_or(spell::name(&name)), Some(&all[start]))));
        }
        if render(&all[start..end]).len() > MOST_KIB << 10 {
            return Err(fed::TOOBIG.with(MOST_KIB));
        }
        Ok((whole, all[start..end].to_vec()))
    }

    /// The whole file with this text for the form.
    pub fn with(&self, form: &str) -> Vec<u8> {
        let text = format!("{}{form}{}", self.before, self.after);
        if text == self.text {
            self.stored.clone()
        } else {
            encode_like(&self.stored, &self.text, &text)
        }
    }
}

pub(super) fn tokens(reader: &mut Reader, file: FileId) -> Vec<Token> {
    let (mut parser, mut tokens) = (Parser::new(reader, file, &SYNTAX), Vec::new());
    while !parser.at_end() {
        tokens.push(parser.token(0).clone());
        parser.advance();
    }
    tokens
}

/// A form with nothing on it, under the comments that stood above the one that it replaces.
fn blank(name: &str, replaced: Option<&Statement>) -> Statements {
    let mut heading = Statement::new("FORM");
    heading.set("NAME", Some(name));
    if let Some(replaced) = replaced {
        heading = heading.before(&mut replaced.clone());
    }
    vec![Arc::new(heading), Arc::new(Statement::new("END_OF_FORM").after_blank_line())]
}
