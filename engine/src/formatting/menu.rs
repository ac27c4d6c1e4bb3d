//! The event menu: each key's own label, beside what it does.

use std::collections::BTreeMap;

use goldkey_termdb::{Size, text};

use super::definition::{Definition, Event, Heading, Object, Variable};
use super::keys::{self, Binding};
use super::{Area, Display, IoMode, ObjectKind, Response, Trigger};
use crate::channel::{Action, Terminal};

const MOST_KEYS: usize = 16;
const LABEL_COLUMNS: u16 = 6;
const KEY_COLUMNS: usize = 20;
const LONGEST_LABEL: u16 = 31;

pub struct Item<'a> {
    pub event: &'a Event,
    pub key: Option<Binding>,
    pub label: &'a str,
    pub display: Display,
}

/// The objects of a menu this wide, from line 1, and how many lines they take.
pub fn lay_out(items: &[Item], terminal: &Terminal, columns: u16) -> (Vec<Object>, u16) {
    let mut bands: Vec<Vec<(u16, u16, Cell)>> = Vec::new();
    let mut x = u16::MAX;
    for cell in cells(items, terminal).into_iter().take(MOST_KEYS) {
        let key_width = cell.iter().map(|(key, _)| text::width(key) as u16).max().unwrap_or(0);
        let width = key_width + 1 + LABEL_COLUMNS;
        if x.saturating_add(width) > columns + 1 {
            bands.push(Vec::new());
            x = 1;
        }
        bands.last_mut().into_iter().for_each(|band| band.push((x, key_width, cell.clone())));
        x += width + 2;
    }
    let (mut objects, mut bottom) = (Vec::new(), 0);
    for band in bands {
        bottom += band.iter().map(|(.., cell)| cell.len() as u16).max().unwrap_or(0);
        for (x, key_width, cell) in band {
            for (y, (key, item)) in (1..=bottom).rev().zip(cell) {
                objects.push(Object::constant(x + key_width - text::width(&key) as u16, y, &key));
                let area = Area { x: x + key_width + 1, y, width: LABEL_COLUMNS, height: 1 };
                let (name, text) = (item.event.name.clone(), item.label.into());
                let label = Object::new(ObjectKind::VariableText, area);
                objects.push(Object { name, text, display: item.display, ..label });
            }
        }
    }
    (objects, bottom)
}

/// What one key does, and above that what it does shifted, each with the words for its key.
type Cell<'a> = Vec<(String, &'a Item<'a>)>;

fn cells<'a>(items: &'a [Item], terminal: &Terminal) -> Vec<Cell<'a>> {
    let gold = terminal.keys_for(Action::Gold).next().unwrap_or("GOLD".into());
    let cut = |words: String| text::cut(&words, KEY_COLUMNS).to_owned();
    let mut by_key = BTreeMap::<Trigger, [Option<(Binding, &Item)>; 2]>::new();
    let (mut by_initial, mut initials) = (Vec::new(), Vec::new());
    for item in items {
        let initial = keys::initial(&item.event.label).filter(|it| !initials.contains(it));
        initials.extend(initial.filter(|_| item.event.trigger.wants_key()));
        match (item.key, initial) {
            _ if item.label.trim().is_empty() || !item.event.trigger.wants_key() => {}
            (Some(key), _) => {
                let pair = by_key.entry(key.trigger.unshifted()).or_default();
                pair[usize::from(key.trigger.is_shifted())].get_or_insert((key, item));
            }
            (None, Some(initial)) => {
                by_initial.push(vec![(cut(format!("{gold}+{initial}")), item)])
            }
            (None, None) => {}
        }
    }
    let cell = |pair: [Option<(Binding, &'a Item)>; 2]| {
        let words = |(line, (key, item)): (usize, (Binding, _))| {
            let cap = terminal.labels.get(&key.chord.key).cloned().unwrap_or_default();
            let words = match (key.chord.gold, line) {
                (false, _) => cap,
                (true, 0) => format!("{gold}+{cap}"),
                (true, _) => format!("{gold}+"),
            };
            (cut(words), item)
        };
        pair.into_iter().flatten().enumerate().map(words).collect()
    };
    by_key.into_values().map(cell).chain(by_initial).collect()
}

/// A form at the foot of the screen, with a variable that holds each event's label.
pub fn form(heading: &Heading, keys: &[Option<Binding>], terminal: &Terminal) -> Definition {
    let items = heading.events.iter().zip(keys).map(|(event, key)| Item {
        event,
        key: *key,
        label: &event.label,
        display: Display::INVERSE,
    });
    let Size { rows, columns } = Size::STANDARD;
    let (objects, height) = lay_out(&Vec::from_iter(items), terminal, columns);
    let variable = |event: &Event| {
        let is_shown = objects.iter().any(|object| object.name == event.name);
        let io_mode = if is_shown { IoMode::Output } else { IoMode::Program };
        Variable { io_mode, length: Some(LONGEST_LABEL), ..Variable::new(event.name.clone()) }
    };
    let height = height.max(1);
    let area =
        Some(Area { x: 1, y: (rows + 1).saturating_sub(height).max(1), width: columns, height });
    let mut form = Definition {
        heading: Heading {
            area,
            events: Vec::new(),
            event_form: Response::None,
            ..heading.clone()
        },
        variables: heading.events.iter().map(variable).collect(),
        objects,
        ..Definition::default()
    };
    form.end();
    form
}
