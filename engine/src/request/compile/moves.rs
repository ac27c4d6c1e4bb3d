//! INPUT, OUTPUT and RETURN, of named fields or of %ALL.

use goldkey_termdb::Video;

use super::{Compiler, Scope};
use crate::message::system::rdu;
use crate::record::RecordData;
use crate::request::mapping::Mapper;
use crate::request::syntax::{Direction, Operand, Reference};
use crate::request::{Instruction, Output, ReturnText, Source, fault};
use crate::source::Span;

impl Compiler<'_, '_> {
    pub(super) fn mapping(
        &mut self,
        scope: &Scope,
        direction: Direction,
        (from, to): (&Operand, &Reference),
        video: &[(Video, bool)],
        by_all: bool,
    ) -> Option<Instruction> {
        let records = self.records;
        let output =
            |from, to| Instruction::Output(Output { from, to, video: video.to_vec(), by_all });
        self.map(scope, by_all, |mapper, trials| match (direction, from) {
            (Direction::Output, Operand::Text(text, span)) => mapper
                .text_to_form(text, *span, to)
                .map(|(text, to)| output(Source::Text(text), to)),
            (Direction::Output, Operand::Field(from)) => {
                mapper.pair(direction, to, from).map(|(to, from)| output(Source::Record(from), to))
            }
            (_, Operand::Text(text, span)) => {
                let trial = move |n: usize| {
                    let trials = trials;
                    trials.entry(n).or_insert_with(|| RecordData::initial(&records[n].1))
                };
                let to = mapper.text_to_record(text, *span, to, trial)?;
                Ok(Instruction::ReturnText(ReturnText { text: text.clone(), to }))
            }
            (_, Operand::Field(from)) => {
                mapper.pair(direction, from, to).map(|(from, to)| match direction {
                    Direction::Input => Instruction::Input { from, to, by_all },
                    _ => Instruction::Return { from, to, by_all },
                })
            }
        })
    }

    pub(super) fn map_all(
        &mut self,
        scope: &Scope,
        direction: Direction,
        video: &[(Video, bool)],
        span: Span,
    ) -> Vec<Instruction> {
        let names = |mapper: &mut Mapper, _: &mut _| {
            Ok(mapper.form(span)?.fields.iter().map(|field| field.name.clone()).collect::<Vec<_>>())
        };
        let Some(names) = self.map(scope, false, names) else { return Vec::new() };
        let mappings: Vec<_> = (names.into_iter())
            .filter_map(|name| {
                let both = Reference { qualifiers: Vec::new(), name, subscripts: Vec::new(), span };
                self.mapping(scope, direction, (&Operand::Field(both.clone()), &both), video, true)
            })
            .collect();
        if mappings.is_empty() && !self.records_in_doubt {
            self.reader.report(fault(rdu::NOMAPCRE, span));
        }
        mappings
    }
}
