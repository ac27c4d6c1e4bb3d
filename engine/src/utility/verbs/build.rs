//! VALIDATE and BUILD LIBRARY.

use super::order::Order;
use crate::application::{Compiled, Depth, RequestLibrary};
use crate::command::Command;
use crate::library::{Kind, Library};
use crate::message::Message;
use crate::message::system::rdu;
use crate::source::FileName;
use crate::source::spec::shown;
use crate::utility::files::unwritable;
use crate::utility::work::{Outcome, Then, Work};

pub fn validate(command: &Command, work: &mut Work) -> Outcome {
    let order = Order::new(command, "PATH", work)?;
    order.attempt(work, |work| {
        let found = work.folder()?.0.find(order.object, &order.path)?;
        order.check(&found, Depth::Whole, work)?;
        order.finish(&found, order.success(), work)
    })?;
    Ok(Then::Done)
}

pub fn build(command: &Command, work: &mut Work) -> Outcome {
    let order = Order::new(command, "PATH", work)?;
    order.attempt(work, |work| {
        let found = work.folder()?.0.find(order.object, &order.path)?;
        let compilation = order.check(&found, Depth::Whole, work)?;
        let (Some(Compiled::Library(library)), [(home, _), ..]) =
            (&compilation.compiled, &compilation.files[..])
        else {
            return Err(order.failure());
        };
        let spec = command.value("FILE").or(library.file.as_deref()).ok_or(rdu::NODEFRLB)?;
        let refused = |why: Message| Message::from(rdu::ERRRLBFIL).then(why);
        let path = work.target(spec, order.name(), "RLB").map_err(refused)?;
        let may_replace = |old: Vec<u8>| {
            FileName::of(&path).kind == "RLB"
                || Library::from_bytes(&old).is_ok_and(|old| old.kind() == Kind::Request)
        };
        if !work.context.files.read(&path).map_or(true, may_replace) {
            return Err(refused(rdu::NOTOVER.with(shown(&path))));
        }
        let bytes = RequestLibrary::to_bytes(&found.outline().path, home, &compilation.files);
        // What a program could not open is not written.
        let bytes = bytes.and_then(|bytes| RequestLibrary::from_bytes(&bytes).map(|_| bytes));
        let bytes = bytes.map_err(|why| refused(unwritable(shown(&path), why)))?;
        work.write(&path, bytes).map_err(refused)?;
        order.finish(&found, order.success().with(shown(&path)), work)
    })?;
    Ok(Then::Done)
}
