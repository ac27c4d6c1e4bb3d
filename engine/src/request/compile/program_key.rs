//! PROGRAM KEY IS (TDMS Reference Manual, 3.17).

use super::{Compiler, Scope};
use crate::message::system::rdu;
use crate::request::syntax::{KeyName, Statement, StatementKind};
use crate::request::{Instruction, Output, ProgramKey, Source, fault};
use crate::source::Span;

impl Compiler<'_, '_> {
    pub(super) fn program_key(
        &mut self,
        scope: &Scope,
        (name, check): (KeyName, bool),
        actions: &[Statement],
        span: Span,
    ) -> ProgramKey {
        if matches!(name, KeyName::Keypad(_)) {
            self.keypad_key.get_or_insert(span);
        }
        let mut key = ProgramKey { name, check, output: None, message: None, returns: None };
        for action in actions {
            let instructions = self.statement(action, scope);
            self.charge(&instructions, scope, action.span);
            for instruction in instructions {
                let shows = key.output.is_some() || key.message.is_some();
                let refusal = match instruction {
                    Instruction::Output(_) | Instruction::Message(_) if shows => rdu::MULPRKOUT,
                    Instruction::ReturnText(_) if key.returns.is_some() => rdu::MULPRKINP,
                    Instruction::Output(output @ Output { from: Source::Text(_), .. }) => {
                        key.output = Some(output);
                        continue;
                    }
                    Instruction::Message(Source::Text(text)) => {
                        key.message = Some(text);
                        continue;
                    }
                    Instruction::ReturnText(returns) => {
                        key.returns = Some(returns);
                        continue;
                    }
                    _ => rdu::KEY_NOT_STRING,
                };
                self.reader.report(fault(refusal, action.span));
            }
            if matches!(action.kind, StatementKind::Show { .. }) {
                self.reader.report(fault(rdu::KEY_SHOWS_FORM, action.span));
            }
        }
        key
    }
}
