//! What follows the attention key.

use goldkey_termdb::Key;

const LONGEST_KEY_NAME: usize = 24;

#[derive(Debug, PartialEq, Eq)]
pub enum Order {
    /// For the host.
    Send(Key),
    Menu,
    MoreMenu,
    /// The name of a key, as far as it has been typed.
    Naming(String),
    NoSuchKey(String),
    Leave,
    Break,
    TakeOver,
    Watch,
    Users,
    Repaint,
    Recall,
    HardCopy,
    Nothing,
}

enum Mode {
    Passing,
    Command,
    Naming(String),
}

pub struct Attention {
    pub key: Key,
    mode: Mode,
}

impl Attention {
    pub fn new(key: Key) -> Attention {
        Attention { key, mode: Mode::Passing }
    }

    pub fn press(&mut self, key: Key) -> Order {
        match std::mem::replace(&mut self.mode, Mode::Passing) {
            Mode::Passing if key == self.key => self.then(Mode::Command, Order::Menu),
            Mode::Passing => Order::Send(key),
            Mode::Command if key == self.key => Order::Send(key),
            Mode::Command => self.command(key),
            Mode::Naming(name) => self.name(name, key),
        }
    }

    fn command(&mut self, key: Key) -> Order {
        let Key::Char(letter) = key else { return Order::Nothing };
        match letter.to_ascii_uppercase() {
            'L' | 'Q' => Order::Leave,
            'B' => Order::Break,
            'T' => Order::TakeOver,
            'W' => Order::Watch,
            'U' => Order::Users,
            'R' => Order::Repaint,
            'M' => Order::Recall,
            'H' => Order::HardCopy,
            'K' => self.then(Mode::Naming(String::new()), Order::Naming(String::new())),
            '?' => self.then(Mode::Command, Order::MoreMenu),
            _ => Order::Nothing,
        }
    }

    fn name(&mut self, mut name: String, key: Key) -> Order {
        match key {
            Key::RETURN | Key::Enter if !name.is_empty() => {
                return name.parse().map_or(Order::NoSuchKey(name), Order::Send);
            }
            Key::Char(c) | Key::Keypad(c) => {
                name.extend((name.len() < LONGEST_KEY_NAME).then_some(c))
            }
            Key::Delete | Key::BACKSPACE => drop(name.pop()),
            _ => return Order::Nothing,
        }
        self.then(Mode::Naming(name.clone()), Order::Naming(name))
    }

    fn then(&mut self, mode: Mode, order: Order) -> Order {
        self.mode = mode;
        order
    }
}
