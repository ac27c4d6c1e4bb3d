//! DCL COMMAND, IMAGE and DATATRIEVE steps. A selection string is only ever their data.

use goldkey_engine::message::Message;
use goldkey_engine::message::system::server;
use goldkey_engine::source::stem;
use tokio::sync::mpsc;

use super::recipe::Recipe;
use super::{Failure, Seat, Surroundings, Work};
use crate::bridge::Parting;
use crate::program::Ended;
use crate::session::Console;

const MOST_PARAMETERS: usize = 8;

pub async fn run(
    around: &Surroundings,
    recipe: &Recipe,
    work: Work<'_>,
    selection: &str,
    Seat { console, listing, site }: Seat<'_>,
) -> Result<(), Failure> {
    let unusable = |why: &String| server::NOIMAGE.with(&recipe.server.name).with(why);
    let line = around.command_line.as_ref().map_err(unusable)?;
    let (_mail, mailbox) = mpsc::unbounded_channel();
    let mut nowhere = None;
    let console = match console {
        Some(console) => console,
        None => nowhere.insert(Console::detached(site, mailbox).await),
    };
    let mut parameters = split(selection);
    if parameters.len() > MOST_PARAMETERS {
        return Err(server::SELECTION.with(MOST_PARAMETERS).into());
    }
    let variables = |parameters: &[String]| {
        let value = |at: usize| parameters.get(at).cloned().unwrap_or_default();
        let numbered = (0..MOST_PARAMETERS).map(|at| (format!("P{}", at + 1), value(at)));
        Vec::from_iter(recipe.server.logicals.iter().cloned().chain(numbered))
    };
    let image = match work {
        Work::Image(spec) => stem(spec),
        Work::Datatrieve(command) => {
            parameters.insert(0, command.into());
            "DATATRIEVE".into()
        }
        Work::Command(text) => {
            let command = substitute(text.trim().trim_start_matches('$').trim(), &parameters);
            let (verb, rest) = command.split_once([' ', '\t']).unwrap_or((&command, ""));
            let is_mapped = line.has_image(verb) || site.hosts.check_name(verb).is_ok();
            if line.has_verb(verb) || !is_mapped {
                let variables = variables(&parameters);
                let done = line.run_step(console, listing, site, command, &variables).await?;
                return Ok(done.map_err(|why| failed(text, why))?);
            }
            parameters = split(rest);
            verb.to_uppercase()
        }
    };
    let variables = variables(&parameters);
    match line.run_image(console, listing, site, &image, &variables).await? {
        Some(Ended::Well) => return Ok(()),
        Some(Ended::NotStarted) => return Err(failed(&image, None).into()),
        Some(Ended::Badly(how)) => return Err(failed(&image, Some(how)).into()),
        None => {}
    }
    let demo = around.demo.as_ref().filter(|_| crate::demo::IMAGES.contains(&&*image));
    if demo.is_none() && site.hosts.check_name(&image).is_err() {
        return Err(server::UNMAPPED.with(image).into());
    } else if console.is_plain() {
        return Err(server::NOTERMINAL.with(image).into());
    }
    console.show_forms();
    if let Some(demo) = demo {
        let ended = demo.run(&image, console).await;
        console.forget_program();
        return Ok(ended?);
    }
    let parting = site.hosts.visit_with(console, listing, &image, &variables).await;
    console.uncover();
    match parting? {
        Parting::Ended(Some(status)) if !status.success() => {
            Err(failed(&image, Some(status.to_string())).into())
        }
        Parting::Left | Parting::Ended(_) => Ok(()),
        Parting::Refused(why) | Parting::Unreachable(why) => {
            Err(failed(&image, None).then(why).into())
        }
    }
}

fn failed(what: &str, how: Option<String>) -> Message {
    how.map(|how| server::EXITED.with(how))
        .into_iter()
        .fold(server::COMMAND.with(what), Message::then)
}

/// At blanks and tabs. What is not in quotes goes to upper case, and `""` in quotes is one mark.
fn split(selection: &str) -> Vec<String> {
    let (mut words, mut word, mut is_quoted) = (Vec::new(), None::<String>, false);
    let mut characters = selection.trim_end().chars().peekable();
    while let Some(c) = characters.next() {
        match c {
            ' ' | '\t' if !is_quoted => words.extend(word.take()),
            '"' if is_quoted && characters.next_if_eq(&'"').is_some() => {
                word.get_or_insert_default().push('"')
            }
            '"' => (is_quoted, _) = (!is_quoted, word.get_or_insert_default()),
            _ if c.is_control() && c != '\t' => {}
            _ if is_quoted => word.get_or_insert_default().push(c),
            _ => word.get_or_insert_default().extend(c.to_uppercase()),
        }
    }
    words.extend(word);
    words
}

/// `'P1'`, or `''P1'` in quotes. A value is never a qualifier, a list, a comment or a command file.
fn substitute(command: &str, parameters: &[String]) -> String {
    let (mut out, mut rest, mut is_quoted) = (String::new(), command, false);
    while let Some(c) = rest.chars().next() {
        let opening = if is_quoted { "''" } else { "'" };
        let Some(&[b'P' | b'p', digit @ b'1'..=b'8', b'\'', ..]) =
            rest.strip_prefix(opening).map(str::as_bytes)
        else {
            is_quoted ^= c == '"';
            out.push(c);
            rest = &rest[c.len_utf8()..];
            continue;
        };
        rest = &rest[opening.len() + 3..];
        let value = parameters.get(usize::from(digit - b'1')).map_or("", String::as_str);
        let is_plain = |c: char| c.is_ascii_uppercase() || c.is_ascii_digit() || "$_.".contains(c);
        let mark = if is_quoted || value.chars().all(is_plain) { "" } else { "\"" };
        out.extend([mark, &value.replace('"', "\"\""), mark]);
    }
    out
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_selection_string_splits_as_the_manual_says() {
        let words = split("  one\t\"Two  2\" it's! a\"b\"c \"say \"\"hi\"\"\" \"\"  ");
        assert_eq!(words, ["ONE", "Two  2", "IT'S!", "AbC", "say \"hi\"", ""]);
    }

    #[test]
    fn a_parameter_stays_one_value() {
        let given = split(r#"a.txt /delete "x"" y" @run 'p1'"#);
        assert_eq!(
            substitute(r#"TYPE 'P1' 'p2' 'P3' 'P4' 'P5' 'P6'"to ''P3' 'P1'" 'P9'"#, &given),
            r#"TYPE A.TXT "/DELETE" "x"" y" "@RUN" "'P1'" "to x"" y 'P1'" 'P9'"#
        );
    }
}
