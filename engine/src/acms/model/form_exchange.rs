//! SEND, RECEIVE and TRANSCEIVE, bound to forms by the names of their fields.

use std::sync::Arc;

use super::{Operand, Place, Workspace, WorkspaceId, system};
use crate::request::{self, LinkedForm, Request};
use crate::source::{Reader, Span};

#[derive(Debug)]
pub struct FormExchange {
    /// One, or two if a TRANSCEIVE's records are different forms.
    pub panels: Vec<Panel>,
    pub options: FormOptions,
}

/// One form's part in an exchange.
#[derive(Debug)]
pub struct Panel {
    pub request: Arc<Request>,
    /// The request's records, but for the last, which holds the control text.
    pub using: Vec<WorkspaceId>,
    pub sent: Vec<Transfer>,
    pub received: Vec<Transfer>,
}

/// The WITH options.
#[derive(Clone, Debug, Default)]
pub struct FormOptions {
    /// With the field that takes the count.
    pub receive_control: Option<(WorkspaceId, Option<Place>)>,
    pub send_control: Option<(WorkspaceId, Option<Operand>)>,
    pub timeout: Option<Operand>,
}

/// An item of SENDING or RECEIVING.
#[derive(Clone, Copy, Debug)]
pub struct Transfer {
    pub(crate) workspace: WorkspaceId,
    pub(crate) shadow: Option<WorkspaceId>,
}

/// The sending or the receiving half of a clause.
pub struct FormRecord {
    /// The form that has the record's name or, if none has, the one that the label stands for.
    pub form: Arc<LinkedForm>,
    pub transfers: Vec<Transfer>,
    pub span: Span,
}

impl FormExchange {
    /// `workspaces` are the task's. `None` means that an error has been reported.
    pub fn bind(
        reader: &mut Reader,
        workspaces: &[Workspace],
        (send, receive): (Option<FormRecord>, Option<FormRecord>),
        options: FormOptions,
    ) -> Option<FormExchange> {
        let listens = options.receive_control.is_some();
        let mut panel = |send: Option<&FormRecord>, receive: Option<&FormRecord>, waits| {
            let FormRecord { form, span, .. } = receive.or(send)?;
            let transfers =
                |half: Option<&FormRecord>| half.map_or(Vec::new(), |half| half.transfers.clone());
            let (sent, received) = (transfers(send), transfers(receive));
            let mut using = Vec::from_iter(sent.iter().chain(&received).map(|it| it.workspace));
            using.sort_unstable();
            using.dedup();
            let has = |list: &[Transfer], id| list.iter().any(|it| it.workspace == id);
            let records = using.iter().map(|&id| request::Bound {
                name: workspaces[id].name.clone(),
                record: workspaces[id].record.clone(),
                sent: has(&sent, id),
                received: has(&received, id),
            });
            let control = system::record("ACMS$FORM_CONTROL").map(|record| request::Bound {
                name: record.name.clone(),
                record,
                sent: false,
                received: false,
            });
            let records = records.chain(control).collect();
            let request = request::by_name(reader, *span, form, records, waits)?;
            Some(Panel { request: Arc::new(request), using, sent, received })
        };
        let panels = match (&send, &receive) {
            (Some(first), Some(second)) if !Arc::ptr_eq(&first.form.form, &second.form.form) => {
                vec![panel(Some(first), None, false), panel(None, Some(second), true)]
            }
            _ => vec![panel(send.as_ref(), receive.as_ref(), listens || receive.is_some())],
        };
        Some(FormExchange { panels: panels.into_iter().collect::<Option<_>>()?, options })
    }
}
