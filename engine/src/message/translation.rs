//! Checks a message file against those that it will stand in front of.

use super::{Compiled, Definition, MessageTable, fao, system};
use crate::source::{Diagnostic, Reader, Severity};

/// Warns where `compiled` cannot replace Goldkey's own messages, or those of `originals`, as its
/// writer must have meant it to.
pub fn check<'a>(
    reader: &mut Reader,
    compiled: &Compiled,
    originals: impl IntoIterator<Item = &'a MessageTable> + Clone,
) {
    for (message, span) in compiled.table.definitions().iter().zip(&compiled.definitions) {
        let Definition { facility, name, condition, .. } = message;
        let warning = |id, text| Diagnostic::error("MESSAGE", id, *span, text);
        let built_in = system::tables().find(|table| table.has_facility(facility));
        let original = match built_in {
            Some(table) => table.named(facility, name),
            None => originals.clone().into_iter().find_map(|table| table.named(facility, name)),
        };
        let fault = match (original, built_in) {
            (None, Some(table)) => warning(
                "NOORIGINAL",
                format!("Goldkey's facility {facility} has no message {name}"),
            )
            .mend(format!("remove it, or give your facility a name other than {facility}"))
            .suggest(name, table.definitions().iter().map(|known| known.name.as_str())),
            (Some(original), None) if original.condition.code() != condition.code() => {
                let (wanted, found) = (original.condition, condition);
                warning(
                    "RENUMBERED",
                    format!("{name} is {wanted} in the original, but {found} here"),
                )
                .mend(match wanted.facility() == found.facility() {
                    true => format!("put .BASE {} above it", wanted.number()),
                    false => "copy the original's .FACILITY line".into(),
                })
            }
            (Some(original), _) if arguments(message) > arguments(original) => {
                warning("MOREARGS", format!("{name} is not given so many arguments"))
                    .mend(format!("the original is <{}>", original.text))
            }
            _ => continue,
        };
        reader.report(fault.severity(Severity::Warning));
    }
}

fn arguments(message: &Definition) -> usize {
    fao::needs(&message.text).arguments.unwrap_or(message.fao_count.into())
}

/// Whether `message` replaces one of Goldkey's own. If so, its number means nothing.
pub fn is_one(message: &Definition) -> bool {
    system::tables().any(|table| table.named(&message.facility, &message.name).is_some())
}
