//! The work of an exchange step (section 3.5).

use super::state::{Frame, Phase, Trouble};
use super::{Effect, Reply, Turn};
use crate::acms::model::{
    Exchange, FormExchange, FormOptions, Io, Operand, Panel, StepKind, Transfer, WorkspaceId,
};
use crate::record::{Record, RecordData};
use crate::request::{CONTROL_ITEM, SENT_ITEMS};

impl<'a> Turn<'_, 'a> {
    fn clause(&self, branch: usize) -> &'a Exchange {
        match &self.step().kind {
            StepKind::Exchange(work) => work.branch(branch).unwrap_or(&Exchange::None),
            _ => &Exchange::None,
        }
    }

    pub(super) fn exchange(
        &mut self,
        branch: usize,
        panel: usize,
    ) -> Result<Option<Effect<'a>>, Trouble> {
        let effect = self.exchange_effect(branch, panel)?;
        let using = match self.clause(branch) {
            Exchange::Request { using, .. } => using,
            Exchange::Form(exchange) => &exchange.panels[panel].using,
            _ => return Ok(effect),
        };
        if let Some(Effect::Request { request, records, .. }) = &effect {
            for (record, slot) in request.hidden_slots(records) {
                let Some(id) = using.get(record) else { continue };
                self.frame_mut().workspaces[*id].set_secret(slot.span(), true);
            }
        }
        Ok(effect)
    }

    fn exchange_effect(
        &mut self,
        branch: usize,
        panel: usize,
    ) -> Result<Option<Effect<'a>>, Trouble> {
        let (frame, is_stream) = (self.frame(), self.task().io == Io::Stream);
        Ok(Some(match self.clause(branch) {
            Exchange::None => {
                self.end_work();
                return Ok(None);
            }
            Exchange::Request { request, using } => Effect::Request {
                request,
                records: frame.copies(using),
                fresh: false,
                timeout: None,
            },
            Exchange::Read { prompt, .. } => {
                let prompt = prompt.as_ref().map(|it| frame.line(it, " ")).unwrap_or_default();
                Effect::Read { prompt, is_stream }
            }
            Exchange::Write(text) => Effect::Write { text: frame.line(text, ""), is_stream },
            Exchange::Form(exchange) => {
                let (Panel { request, using, .. }, options) =
                    (&exchange.panels[panel], &exchange.options);
                let mut records = frame.copies(using);
                records.extend(request.records().last().map(|(_, it)| frame.control(it, options)));
                let seconds = options.timeout.as_ref().map(|seconds| frame.number(seconds));
                let timeout = seconds.filter(|seconds| *seconds > 0).map(i32::cast_unsigned);
                Effect::Request { request, records, fresh: !frame.has_shown_form, timeout }
            }
        }))
    }

    pub(super) fn take_exchange(
        &mut self,
        branch: usize,
        panel: usize,
        reply: Reply,
    ) -> Result<(), Trouble> {
        match (self.clause(branch), reply) {
            (Exchange::Request { using, .. }, Reply::Records(records)) => {
                self.frame_mut().take_back(using, records)
            }
            (Exchange::Read { into, .. }, Reply::Text(text)) => {
                let frame = self.frame_mut();
                frame.put(frame.whole(*into), &text);
            }
            (Exchange::Form(exchange), Reply::Records(records)) => {
                self.take_panel(exchange, &exchange.panels[panel], records);
                if panel + 1 < exchange.panels.len() {
                    self.go(Phase::Work { branch, panel: panel + 1 });
                    return Ok(());
                }
            }
            _ => {}
        }
        self.end_work();
        Ok(())
    }

    fn take_panel(&mut self, exchange: &FormExchange, panel: &Panel, mut records: Vec<RecordData>) {
        let (workspaces, frame) = (&self.task().workspaces, self.frame_mut());
        frame.has_shown_form = true;
        for &Transfer { workspace, shadow } in &panel.sent {
            let says_no = |id: WorkspaceId| {
                frame.workspaces[id]
                    .bytes()
                    .first()
                    .is_some_and(|it| it.eq_ignore_ascii_case(&b'N'))
            };
            if shadow.is_some_and(says_no) {
                frame.known(workspace, || RecordData::initial(&workspaces[workspace].record));
            } else {
                frame.last_known.retain(|(id, _)| *id != workspace);
            }
        }
        let shadowed = || panel.received.iter().filter_map(|it| Some((it.workspace, it.shadow?)));
        for (workspace, _) in shadowed() {
            let before = frame.workspaces[workspace].clone();
            frame.known(workspace, || before);
        }

        let key = records.pop().map(|control| control.piece(0..CONTROL_ITEM));
        frame.take_back(&panel.using, records);
        for (workspace, shadow) in shadowed() {
            let Some(at) = frame.last_known.iter().position(|(id, _)| *id == workspace) else {
                continue;
            };
            let now = frame.workspaces[workspace].clone();
            let before = std::mem::replace(&mut frame.last_known[at].1, now);
            let marks = marks(&workspaces[workspace].record, &before, &frame.workspaces[workspace]);
            frame.workspaces[shadow].overlay(0, &marks);
        }
        if let (Some((workspace, count)), Some(key)) = (exchange.options.receive_control, key) {
            frame.put(frame.whole(workspace), "");
            frame.workspaces[workspace].splice(0, &key);
            let items = i32::from(key.bytes().iter().any(|byte| *byte != b' '));
            count.into_iter().for_each(|count| frame.set_number(count, items));
        }
    }
}

impl Frame {
    /// A workspace's padding gives way to `gap`; a literal stays as it is.
    fn line(&self, operand: &Operand, gap: &str) -> String {
        let text = self.text(operand);
        match (operand, text.trim_end_matches([' ', '\0'])) {
            (Operand::Field(_), "") => String::new(),
            (Operand::Field(_), trimmed) => format!("{trimmed}{gap}"),
            _ => text,
        }
    }

    /// A panel's last record: room for the item that is received, and then those that are sent.
    fn control(&self, record: &Record, options: &FormOptions) -> RecordData {
        let mut control = RecordData::initial(record);
        if let Some((workspace, count)) = &options.send_control {
            let items = &self.workspaces[*workspace];
            let count = count.as_ref().map_or(SENT_ITEMS, |count| {
                usize::try_from(self.number(count)).unwrap_or(0).min(SENT_ITEMS)
            });
            let size = items.bytes().len().min(count * CONTROL_ITEM);
            control.splice(CONTROL_ITEM, &items.piece(0..size));
        }
        control
    }

    /// Notes a workspace's last known values, unless it has some.
    fn known(&mut self, workspace: WorkspaceId, values: impl FnOnce() -> RecordData) {
        if self.last_known.iter().all(|(id, _)| *id != workspace) {
            self.last_known.push((workspace, values()));
        }
    }
}

/// A receive shadow: `1` or `0` for whether anything changed, and then for each field in turn.
fn marks(record: &Record, before: &RecordData, after: &RecordData) -> Vec<u8> {
    let mark = |span: std::ops::Range<usize>| {
        if before.piece(span.clone()).holds_same(&after.piece(span)) { b'0' } else { b'1' }
    };
    let mut marks = vec![mark(0..record.size)];
    record.each_element(&mut |_, slot| marks.push(mark(slot.offset..slot.offset + slot.size)));
    marks
}
