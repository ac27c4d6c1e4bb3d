//! Terminal definitions, in TOML or imported from NOS/VE or terminfo. One that loads is written
//! out and read back, painted on, typed at and emulated.

use std::sync::Arc;
use std::time::Instant;

use goldkey_engine::source::decode;
use goldkey_termdb::{
    Catalog, Colour, Definition, Emulator, Import, LineSize, Link, LinkSettings, Position, Screen,
    Video,
};

use super::desk::{catalog, drain};
use super::folder::assert_printable;

pub fn run(input: &[u8]) -> bool {
    let text = decode(input).map(|decoded| decoded.text).unwrap_or_default();
    let import = Import::from_compiled(input, None);
    let definitions = match import.unwrap_or_else(|| Import::from_source(&text, None)) {
        Ok(import) => vec![Arc::new(import.definition)],
        Err(why) => {
            assert_printable(&why.to_string());
            load(text)
        }
    };
    for definition in &definitions {
        let source = definition.to_source();
        let again = Catalog::with_site(&[(String::new(), source.clone())]).expect(&source);
        assert_eq!(again.find(definition.name()).unwrap().to_source(), source);
        exercise(definition);
    }
    !definitions.is_empty()
}

/// What a site's file adds to the built-in definitions.
fn load(text: String) -> Vec<Arc<Definition>> {
    match Catalog::with_site(&[("site.toml".into(), text)]) {
        Ok(site) => {
            let is_new = |it: &&Arc<Definition>| {
                !catalog().definitions().any(|built_in| Arc::ptr_eq(built_in, it))
            };
            site.definitions().filter(is_new).cloned().collect()
        }
        Err(faults) => {
            faults.iter().for_each(|fault| assert_printable(&fault.to_string()));
            Vec::new()
        }
    }
}

fn exercise(definition: &Arc<Definition>) {
    let settings = LinkSettings { baud: Some(9600), ..LinkSettings::default() };
    let (mut link, mut now) = (Link::new(definition.clone(), settings), Instant::now());
    let (size, mut sent) = (definition.size(), Vec::new());
    let mut screen = Screen::new(size);
    for shift in 0..2 {
        screen.clear_to(size);
        for row in 0..size.rows.min(6) {
            let video = [Video::PLAIN, Video::BOLD | Video::REVERSE][usize::from(row + shift) % 2];
            screen.write(Position::new(row, 3), &format!("┌─é日 row {}", row + shift), video);
        }
        screen.put(Position::new(size.rows - 1, size.columns - 1), 'x', Video::UNDERLINE);
        screen.set_colours(Position::new(0, 4), Colour::Indexed(200), Colour::Rgb(1, 2, 3));
        screen.set_line_size(shift, LineSize::DoubleWidth);
        (screen.application_keypad, screen.lights[0]) = (shift == 0, shift == 0);
        link.show(screen.clone());
        link.flash();
        sent.extend(drain(&mut link, &mut now));
    }
    link.print("printed\n");
    link.close(true);
    sent.extend(drain(&mut link, &mut now));

    link.receive(now, b"a\x1b[A\x1bOP\x1bA\x1b[28~\x9bB\x01@\r\x1b");
    if let Ok(mut emulator) = Emulator::new(definition.clone(), size) {
        emulator.feed(&sent);
        definition.key_labels().keys().for_each(|key| _ = emulator.press(*key));
        link.receive(now, &emulator.take_output());
    }
}
