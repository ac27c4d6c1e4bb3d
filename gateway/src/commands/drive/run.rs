//! Carries out a script's step.

use std::path::Path;

use goldkey_client::drive::{Condition, Field, Screen, Session};

use super::Failure;
use super::script::{Format, Step, Verb};
use crate::commands::{self, table};
use crate::error::Error;
use crate::site::read_file;

/// With `update`, a snapshot is written instead of compared.
pub fn step(session: &mut Session, step: Step, update: bool) -> Result<(), Failure> {
    match step {
        Step::Ready => drop(session.wait_ready()?),
        Step::End => drop(session.wait_end()?),
        Step::Exit(status) => session.expect_exit(status)?,
        Step::Check(verb, condition) => check(session, verb, &condition)?,
        Step::Snapshot(_, path, area) if update => {
            let text = session.screen()?.without(&area.except).text_in(area.within);
            write(&path, format!("{}\n", text.trim_end()))?;
        }
        Step::Snapshot(_, path, _) if !path.exists() => {
            return Err(Failure::new(format!(
                "{} is not there; --update writes it",
                path.display()
            )));
        }
        Step::Snapshot(verb, path, area) => {
            let text = read_file(&path).map_err(Failure::new)?;
            check(session, verb, &area.limit(Condition::snapshot(&text)))?;
        }
        Step::Type(text) => session.type_text(&text)?,
        Step::Password(password) => session.type_password(&password.read()?)?,
        Step::Keys(keys) => {
            for (name, times) in keys {
                session.press(&format!("{name} ").repeat(times))?;
            }
        }
        Step::Screen(format) => print(render(&session.screen()?, format))?,
        Step::PrintFields => {
            print(table(session.wait_ready()?.fields().iter().map(describe)))?;
        }
        Step::PrintField(name) => print(session.field(&name)?.text + "\n")?,
        Step::PrintMessage => print(session.screen()?.message() + "\n")?,
        Step::PrintRegion(region) => print(session.screen()?.text_in(region) + "\n")?,
        Step::Save(format, path) => write(&path, render(&session.screen()?, format))?,
        Step::Timeout(timeout) => session.set_timeout(timeout),
        Step::Resize(rows, columns) => session.resize(rows, columns)?,
        Step::Break => session.send_break()?,
        Step::BarriersOff => session.stop_barriers(),
    }
    Ok(())
}

fn check(session: &mut Session, verb: Verb, condition: &Condition) -> Result<(), Failure> {
    match verb {
        Verb::Wait => session.wait(condition)?,
        Verb::Expect => session.expect(condition)?,
    };
    Ok(())
}

fn describe(field: &Field) -> [String; 3] {
    [field.full_name(), format!("{},{}", field.row, field.column), field.text.clone()]
}

fn render(screen: &Screen, format: Format) -> String {
    match format {
        Format::Text => screen.text(),
        Format::Json => screen.to_json() + "\n",
        Format::Svg => screen.to_svg(),
    }
}

fn print(text: String) -> Result<(), Failure> {
    commands::print(text).map_err(Failure::new)
}

fn write(path: &Path, text: String) -> Result<(), Failure> {
    (path.parent().map_or(Ok(()), std::fs::create_dir_all))
        .and_then(|()| std::fs::write(path, text))
        .map_err(|cause| Failure::new(Error::writing(path)(cause)))
}
