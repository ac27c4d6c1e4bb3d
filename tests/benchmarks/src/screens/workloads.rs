//! Six things that a clerk does with a forms application, each as a series of screens.

use std::ops::RangeInclusive;

use fastrand::Rng;
use goldkey_termdb::Position;

use super::frame::{Frame, Look};

const WORDS: [&str; 16] = [
    "oak", "pine", "birch", "elm", "walnut", "plank", "beam", "dowel", "veneer", "batten", "sawn",
    "planed", "dry", "rail", "post", "lath",
];

#[derive(Clone, Copy)]
enum Field {
    Number(usize),
    Text(usize),
}

const FIELDS: [(&str, Field); 8] = [
    ("Order", Field::Number(8)),
    ("Customer", Field::Text(30)),
    ("Goods", Field::Text(38)),
    ("Quantity", Field::Number(6)),
    ("Length", Field::Number(7)),
    ("Price", Field::Number(9)),
    ("Yard", Field::Text(18)),
    ("Van", Field::Number(5)),
];
const FIELD_COLUMN: u16 = 18;
const LISTED: usize = 16;

/// The first frame is set-up, and is not counted.
pub struct Workload {
    pub name: &'static str,
    pub frames: Vec<Frame>,
}

/// Five, from the number in `GOLDKEY_SEED`.
pub fn seeds() -> impl Iterator<Item = u64> {
    let given = std::env::var("GOLDKEY_SEED");
    (given.map_or(1, |seed| seed.parse().expect("GOLDKEY_SEED must be a number"))..).take(5)
}

pub fn workloads(seed: u64) -> [Workload; 6] {
    let random = &mut Rng::with_seed(seed);
    let orders = Vec::from_iter((0..12 * LISTED).map(|_| order_line(random)));
    let down_and_back = (0..=15).chain((5..15).rev());
    [
        ("typing", typing(random)),
        ("browse", (0..=20).map(|_| form(&record(random))).collect()),
        ("switch", switching(random, &orders)),
        ("scroll", down_and_back.map(|top| list(&orders[top..])).collect()),
        ("page", orders.chunks(LISTED).take(11).map(list).collect()),
        ("message", messages(random)),
    ]
    .map(|(name, frames)| Workload { name, frames })
}

pub fn words(random: &mut Rng, count: RangeInclusive<usize>) -> String {
    let words = (0..random.usize(count)).map(|_| WORDS[random.usize(..WORDS.len())]);
    Vec::from_iter(words).join(" ")
}

/// A character at a time, into each field of an empty form.
fn typing(random: &mut Rng) -> Vec<Frame> {
    let mut typed = <[String; 8]>::default();
    let mut frames = vec![form(&typed)];
    for (field, value) in record(random).iter().enumerate() {
        for c in value.trim().chars().take(12) {
            typed[field].push(c);
            let mut frame = form(&typed);
            frame.cursor = Position::new(row_of(field), FIELD_COLUMN + typed[field].len() as u16);
            frames.push(frame);
        }
    }
    frames
}

/// From a menu to a form, to a list, and back.
fn switching(random: &mut Rng, orders: &[String]) -> Vec<Frame> {
    let mut menu = framed("TIMBER YARD");
    for choice in 1..=6 {
        let entry = format!("{choice}  {}", Field::Text(30).value(random));
        menu.write(3 + 2 * choice, 14, Look::Plain, &entry);
    }
    menu.write(18, 14, Look::Bold, "Your choice:");
    menu.cursor = Position::new(18, 27);
    let round = |_| {
        let top = random.usize(..orders.len() - LISTED);
        [form(&record(random)), list(&orders[top..]), menu.clone()]
    };
    [menu.clone()].into_iter().chain((0..6).flat_map(round)).collect()
}

/// A message comes and goes on the bottom line.
fn messages(random: &mut Rng) -> Vec<Frame> {
    let quiet = form(&record(random));
    let mut frames = vec![quiet.clone(); 21];
    for frame in frames.iter_mut().skip(1).step_by(2) {
        frame.write(23, 0, Look::Reverse, Field::Text(50).value(random).trim());
    }
    frames
}

impl Field {
    fn width(self) -> usize {
        let (Field::Number(width) | Field::Text(width)) = self;
        width
    }

    fn value(self, random: &mut Rng) -> String {
        match self {
            Field::Number(width) => format!("{:width$}", random.u64(..10u64.pow(width as u32 - 2))),
            Field::Text(width) => format!("{:width$.width$}", words(random, 2..=5).to_uppercase()),
        }
    }
}

fn record(random: &mut Rng) -> [String; 8] {
    FIELDS.map(|(_, field)| field.value(random))
}

fn order_line(random: &mut Rng) -> String {
    let columns = [Field::Number(8), Field::Text(36), Field::Number(7)];
    columns.map(|column| column.value(random)).join("  ")
}

fn row_of(field: usize) -> u16 {
    4 + 2 * field as u16
}

fn form(values: &[String; 8]) -> Frame {
    let mut frame = framed("ORDER ENTRY");
    for (at, ((label, field), value)) in FIELDS.iter().zip(values).enumerate() {
        frame.write(row_of(at), 5, Look::Plain, &format!("{label}:"));
        let padded = format!("{value:width$}", width = field.width());
        frame.write(row_of(at), FIELD_COLUMN, Look::Underline, &padded);
    }
    frame.cursor = Position::new(row_of(0), FIELD_COLUMN);
    frame
}

fn list(orders: &[String]) -> Frame {
    let mut frame = framed("OPEN ORDERS");
    frame.write(3, 4, Look::Reverse, &format!("{:>8}  {:36}  {:>7}", "Order", "Goods", "Pieces"));
    for (row, order) in (4..).zip(&orders[..LISTED]) {
        frame.write(row, 4, Look::Plain, order);
    }
    frame.cursor = Position::new(3 + LISTED as u16, 4);
    frame
}

fn framed(title: &str) -> Frame {
    let (mut frame, rule) = (Frame::default(), "q".repeat(78));
    frame.write(0, 0, Look::Lines, &format!("l{rule}k"));
    for row in 1..21 {
        frame.write(row, 0, Look::Lines, "x");
        frame.write(row, 79, Look::Lines, "x");
    }
    frame.write(21, 0, Look::Lines, &format!("m{rule}j"));
    frame.write(1, (80 - title.len() as u16) / 2, Look::Bold, title);
    frame.write(22, 2, Look::Plain, "RETURN to go on, PF2 for help, GOLD Q to leave");
    frame
}
