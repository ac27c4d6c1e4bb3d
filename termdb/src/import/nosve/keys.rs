//! NOS/VE names a key by its use, and Goldkey by its place on DEC's keyboard.

use std::sync::Arc;

use super::{Converter, Outcome};
use crate::definition::{Action, STANDARD_TRIGGERS, is_usable_key, seven_bit_form};
use crate::import::UNCLEAR;
use crate::{Catalog, Key};

const EDITING: [(&str, Key, &str); 8] = [
    ("cursor_up", Key::Up, "Up"),
    ("cursor_down", Key::Down, "Down"),
    ("cursor_left", Key::Left, "Left"),
    ("cursor_right", Key::Right, "Right"),
    ("cursor_home", Key::Home, "Home"),
    ("tab_backward", Key::BackTab, "Back Tab"),
    ("insert_char", Key::Insert, "Insert"),
    ("delete_char", Key::Remove, "Delete"),
];

impl<'a> Converter<'a> {
    pub(super) fn keys(&mut self) -> Outcome {
        let mut addressing = Vec::new();
        let definition = &mut self.import.definition;
        definition
            .sequence(Action::Move)
            .inspect(|it| it.expand([0, 0], &mut |b| addressing.push(b)));
        if seven_bit_form(&addressing).starts_with(b"\x1b[") {
            definition.keys.clone_from(&Catalog::built_in().fallback().keys);
        }
        for (name, key, label) in EDITING {
            let sent = self.input(name)?;
            if is_usable_key(&sent) {
                self.take(name);
                self.import.definition.keys.insert(sent, key);
                self.label(key, label);
            } else if !sent.is_empty() {
                self.import.leave_out(&format!("{name} as a key"), UNCLEAR);
            }
        }
        if self.input("backspace")? == b"\x08" {
            self.take("backspace");
            self.import.definition.properties.backspace_erases = true;
        }
        if self.input("tab_forward")? == b"\t" {
            self.take("tab_forward");
        }
        self.triggers()?;
        for (key, label) in [(Key::TAB, "Tab"), (Key::RETURN, "Return"), (Key::Delete, "DEL")] {
            self.label(key, label);
        }
        let triggers = Arc::make_mut(&mut self.import.definition.triggers);
        triggers.entry("next".into()).or_insert(Key::RETURN);
        Ok(())
    }

    /// Unshifted keys come first, since GOLD can stand for the shift if the names run out.
    fn triggers(&mut self) -> Outcome {
        let functions = (1..=16).map(|number| format!("f{number}"));
        let plain = Vec::from_iter(functions.chain(STANDARD_TRIGGERS.map(String::from)));
        let shifted = Vec::from_iter(plain.iter().map(|name| format!("{name}_s")));
        let mut unnamed = Vec::new();
        for name in [plain, vec!["undo".into(), "redo".into()], shifted].concat() {
            let Some(statement) = self.find(&name) else { continue };
            let (name, sent) = (statement.name.as_str(), self.input(name.as_str())?);
            let label = String::from_utf8_lossy(&statement.bytes("label")?).into_owned();
            let label = label.replace(char::is_control, "").trim().to_owned();
            let known = self.import.definition.keys.get(&sent).copied();
            match (&sent[..], known) {
                ([], _) => {}
                _ if label.is_empty() => self.leave_out(name, "a key with no label is absent"),
                (b"\r", _) => self.assign(name, Key::RETURN, &label),
                _ if !is_usable_key(&sent) => self.leave_out(name, UNCLEAR),
                (_, Some(Key::Pf(1))) | ([0x03 | 0x07 | 0x19], _) => {
                    self.label(Key::Pf(1), known.map_or("", |_| &label));
                    self.leave_out(name, "Goldkey keeps that key for GOLD, or to interrupt");
                }
                (_, Some(key)) => self.assign(name, key, &label),
                ([code], _) => self.assign(name, Key::Control(*code), &label),
                _ => unnamed.push((name, sent, label)),
            }
        }
        // The keys that suit a name go before the others take what is left.
        for takes_any in [false, true] {
            for (name, sent, label) in &unnamed {
                let definition = &mut self.import.definition;
                let others = (5..=20).map(Key::F).chain([Key::Find, Key::Select, Key::Pf(4)]);
                let spare = (usual_key(name).into_iter().chain(others.filter(|_| takes_any)))
                    .find(|key| !definition.labels.contains_key(key));
                match definition.keys.get(sent).copied().or(spare) {
                    _ if definition.triggers.contains_key(*name) => {}
                    Some(key) => {
                        definition.keys.insert(sent.clone(), key);
                        self.assign(name, key, label);
                    }
                    None if takes_any => self.leave_out(name, "Goldkey has no more function keys"),
                    None => {}
                }
            }
        }
        Ok(())
    }

    fn input(&self, name: &str) -> Outcome<Vec<u8>> {
        self.find(name).map_or(Ok(Vec::new()), |it| Ok(seven_bit_form(&it.bytes("in")?)))
    }

    fn assign(&mut self, trigger: &'a str, key: Key, label: &str) {
        self.settled.insert(trigger);
        self.label(key, label);
        Arc::make_mut(&mut self.import.definition.triggers).insert(trigger.into(), key);
    }

    /// A key that has several uses keeps its first label.
    fn label(&mut self, key: Key, label: &str) {
        if !label.is_empty() {
            let labels = Arc::make_mut(&mut self.import.definition.labels);
            labels.entry(key).or_insert_with(|| label.into());
        }
    }
}

fn usual_key(trigger: &str) -> Option<Key> {
    match trigger {
        "help" => Some(Key::HELP),
        "fwd" => Some(Key::NextScreen),
        "bkw" => Some(Key::PrevScreen),
        _ => trigger.parse().ok().filter(|key| matches!(key, Key::F(5..=14))),
    }
}
