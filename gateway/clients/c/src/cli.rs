//! The CLI$ routines, and lines that scroll.

use goldkey_calls::{Error, Status, cli};

use crate::argument::Arguments;
use crate::ast::DONE;
use crate::descriptor::Answer;
use crate::{Outcome, routine};

routines! {
    CLI_24DCL_PARSE => dcl_parse,
    CLI_24PRESENT => |arguments| cli::present(arguments.all::<1>()?[0].text()?.trim()),
    CLI_24GET_VALUE => get_value,
    CLI_24DISPATCH => dispatch,
    LIB_24PUT_OUTPUT => |arguments| cli::put_output(&arguments.all::<1>()?[0].text()?).map(|()| DONE),
    LIB_24GET_INPUT => get_input,
}

/// CLI$_NORMAL.
const PARSED: Status = Status(0x30001);

fn dcl_parse(arguments: &Arguments) -> Outcome {
    let [command, table, for_parameters, for_lines, prompt] = arguments.all()?;
    let prompts = for_parameters.given().or(for_lines.given()).is_some();
    let prompt = prompt.optional_text()?.unwrap_or_else(|| "COMMAND> ".into());
    let (table, command) = (table.text()?, command.optional_text()?);
    cli::dcl_parse(table.trim(), command.as_deref(), prompts.then_some(&prompt))?;
    Ok(PARSED)
}

fn get_value(arguments: &Arguments) -> Outcome {
    let [entity, buffer, length] = arguments.all()?;
    let answer = Answer::new(buffer, length)?;
    let (value, status) =
        cli::get_value(entity.text()?.trim())?.unwrap_or((String::new(), Status::ABSENT));
    answer.write(&value);
    Ok(status)
}

/// There is no linker to bind the table to its routines, so they are looked for by name.
fn dispatch(arguments: &Arguments) -> Outcome {
    let ([parameter], name) = (arguments.all()?, cli::dispatch()?);
    let lower = name.to_lowercase();
    let routine = match arguments.is_cobol {
        true => routine::in_cobol(&name).or_else(|| routine::in_cobol(&name.replace('_', "-"))),
        // gfortran adds an underscore.
        false => [name.clone(), format!("{lower}_"), lower].into_iter().find_map(routine::own),
    };
    let missing = format!("the program has no routine {name}; link it with -rdynamic");
    let routine = routine.ok_or_else(|| Error::new(Status::INVROUT, missing))?;
    Ok(Status(routine(&[parameter.opaque()])))
}

fn get_input(arguments: &Arguments) -> Outcome {
    let [buffer, prompt, length] = arguments.all()?;
    let answer = Answer::new(buffer, length)?;
    let line = cli::get_input(&prompt.optional_text()?.unwrap_or_default())?;
    answer.write(line.as_deref().unwrap_or_default());
    Ok(if line.is_some() { DONE } else { Status::EOF })
}
