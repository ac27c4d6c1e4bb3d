//! The list from which a user picks a host.

use goldkey_engine::message::system::bridge;
use goldkey_termdb::{Key, Position, Screen, Size, Video, text};

use crate::session::{Console, End};

const FIRST_ROW: u16 = 3;
const PAGE: usize = 18;
const CTRL_C: Key = Key::Control(0x03);
const CTRL_R: Key = Key::Control(0x12);

/// `hosts` are names and descriptions. Gives true with `at` on the one picked, or false to leave.
pub async fn pick(
    console: &mut Console,
    hosts: &[(&str, &str)],
    at: &mut usize,
) -> Result<bool, End> {
    let words = [bridge::HOSTS, bridge::PICK].map(|message| console.channel().words(message));
    let mut typed = String::new();
    loop {
        console.channel().cover(draw(hosts, *at, &words));
        let key = console.key().await?;
        let mut so_far = std::mem::take(&mut typed);
        match key {
            Key::RETURN | Key::Enter => return Ok(true),
            CTRL_C => return Ok(false),
            CTRL_R => console.link().repaint(),
            Key::Up => *at = (*at + hosts.len() - 1) % hosts.len(),
            Key::Down | Key::TAB => *at = (*at + 1) % hosts.len(),
            Key::Char(c) | Key::Keypad(c) => {
                so_far.push(c.to_ascii_lowercase());
                let found = [so_far, c.to_ascii_lowercase().into()]
                    .into_iter()
                    .find_map(|text| Some((find(hosts, &text)?, text)));
                match found {
                    Some(found) => (*at, typed) = found,
                    None => console.link().ring(1),
                }
            }
            _ => console.link().ring(1),
        }
    }
}

/// By its number, or the start of its name.
fn find(hosts: &[(&str, &str)], typed: &str) -> Option<usize> {
    let by_number = typed.parse::<usize>().ok().filter(|number| (1..=hosts.len()).contains(number));
    let by_name =
        || hosts.iter().position(|(name, _)| name.to_ascii_lowercase().starts_with(typed));
    by_number.map(|number| number - 1).or_else(by_name)
}

fn draw(hosts: &[(&str, &str)], at: usize, [title, hint]: &[String; 2]) -> Screen {
    let mut screen = Screen::new(Size::STANDARD);
    screen.write(Position::new(1, 2), title, Video::BOLD);
    screen.write(Position::new(22, 2), hint, Video::PLAIN);
    let width = hosts.iter().map(|(name, _)| text::width(name)).max().unwrap_or(0);
    let page = hosts.iter().enumerate().skip(at / PAGE * PAGE).take(PAGE);
    for (row, (number, (name, description))) in (FIRST_ROW..).zip(page) {
        let (mark, video) = if number == at { ('>', Video::REVERSE) } else { (' ', Video::PLAIN) };
        let end = screen.write(
            Position::new(row, 2),
            &format!("{mark}{:3}  {name:width$} ", number + 1),
            video,
        );
        screen.write(Position::new(row, end + 1), description, Video::PLAIN);
    }
    screen.cursor = Position::new(FIRST_ROW + (at % PAGE) as u16, 1);
    screen
}
