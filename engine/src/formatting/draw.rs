//! Draws the scheduled forms, the event menu, and help or an error.

use std::collections::HashMap;

use goldkey_termdb::{Cell, Conventions, Key, Look, Position, Screen, Size, Video};

use super::definition::{Heading, Object};
use super::display::colour;
use super::formatter::{Formatter, POPUP};
use super::instance::{Instance, SlotId};
use super::menu::{self, Item};
use super::text_box::Flow;
use super::{Area, Display, FormId, ObjectKind, Response};
use crate::form::{JOINTS, TAIL, outline};

/// One form's way onto the screen.
struct Pen<'a> {
    screen: &'a mut Screen,
    terminal: &'a Conventions,
    origin: (u16, u16),
    form: Display,
    /// The arms that each cell has been given, so that lines which meet are joined.
    arms: HashMap<Position, usize>,
}

impl Formatter {
    /// Leaves the lights and the background as they were.
    pub(crate) fn draw(&self, screen: &mut Screen) {
        let size = self.screen_size().unwrap_or(Size::STANDARD);
        screen.clear_to(size);
        let own_menu = self.handler().and_then(|id| self.instance(id)).and_then(|form| {
            form.menu.filter(|_| form.definition.heading.event_form != Response::System)
        });
        let layers = self.stack.iter().map(|entry| entry.form).chain(own_menu).chain([POPUP]);
        for form in layers.filter_map(|id| self.instance(id)) {
            self.pen(screen, form.origin, form.definition.heading.display).form(form);
        }
        let (objects, height) = self.menu(size.columns);
        let top = size.rows.saturating_sub(height);
        screen.clear_rows(top..size.rows);
        let mut pen = self.pen(screen, (1, top + 1), Display::NONE);
        for object in &objects {
            pen.text(object, &Flow::new(object, &object.text, 0), 0, object.display);
        }
        let mut keys = self.listeners().flat_map(|(_, form)| form.keys.iter().flatten());
        screen.application_keypad =
            keys.any(|key| matches!(key.chord.key, Key::Keypad(_) | Key::Enter));
        screen.cursor =
            Position::new(self.cursor.1.min(size.rows) - 1, self.cursor.0.min(size.columns) - 1);
    }

    fn pen<'a>(&'a self, screen: &'a mut Screen, origin: (u16, u16), form: Display) -> Pen<'a> {
        Pen { origin, form, ..Pen::at_corner(screen, &self.terminal.conventions) }
    }

    /// The forms whose events are on, those that hear a key at the cursor coming first.
    fn listeners(&self) -> impl Iterator<Item = (FormId, &Instance)> {
        let mut ids = self.hearers();
        let added = self.active().rev().filter(|entry| entry.parent.is_none()).map(|it| it.form);
        ids.extend(Vec::from_iter(added.filter(|id| !ids.contains(id))));
        ids.into_iter().filter_map(|id| Some((id, self.instance(id)?)))
    }

    fn menu(&self, columns: u16) -> (Vec<Object>, u16) {
        let mut items = Vec::new();
        for (_, form) in self.listeners() {
            let heading = &form.definition.heading;
            let labels = form.menu.and_then(|id| self.instance(id));
            let events = heading.events.iter().zip(&form.keys).enumerate();
            for (variable, (event, key)) in
                events.filter(|_| heading.event_form == Response::System)
            {
                let label = labels.map(|menu| &menu.slot(SlotId { variable, index: 0 }).shown);
                let look = labels.and_then(|menu| menu.looks.get(&(event.name.clone(), 1)));
                let display = look.copied().unwrap_or(Display::INVERSE);
                items.push(Item {
                    event,
                    key: *key,
                    label: label.unwrap_or(&event.label),
                    display,
                });
            }
        }
        menu::lay_out(&items, &self.terminal, columns)
    }
}

/// Adds a form's border and `objects` to the form editor's page. Lines go behind what is there,
/// and a variable is filled with X, as a field's picture is.
pub(crate) fn sketch(page: &mut Screen, heading: &Heading, objects: &[&Object]) {
    let (terminal, mut lines) = (&Conventions::default(), Screen::new(page.size()));
    let (graphics, texts): (Vec<&Object>, _) = objects.iter().partition(|it| it.kind.is_graphic());
    let mut behind = Pen::at_corner(&mut lines, terminal);
    behind.border(behind.visible(heading), heading.display);
    graphics.into_iter().for_each(|it| behind.graphic(it, it.display));
    for row in 0..lines.size().rows {
        let taken = Vec::from_iter(page.cells(row).iter().map(|it| *it != Cell::BLANK));
        let is_taken = |at: usize| taken.get(at) == Some(&true);
        // The blank between two words is part of their constant.
        let is_free = |at| !(is_taken(at) || (at > 0 && is_taken(at - 1) && is_taken(at + 1)));
        for (column, cell) in (0..).zip(lines.cells(row)).filter(|(_, it)| **it != Cell::BLANK) {
            if let Some(c) = cell.character()
                && is_free(usize::from(column))
            {
                page.put(Position::new(row, column), c, cell.video());
            }
        }
    }
    let mut over = Pen::at_corner(page, terminal);
    for it in texts {
        match it.kind.is_variable() {
            true => over.fill(it.area(), 'X', Look { video: Video::UNDERLINE, ..Look::default() }),
            false => over.text(it, &Flow::new(it, &it.text, 0), 0, it.display),
        }
    }
}

impl<'a> Pen<'a> {
    fn at_corner(screen: &'a mut Screen, terminal: &'a Conventions) -> Pen<'a> {
        Pen { screen, terminal, origin: (1, 1), form: Display::NONE, arms: HashMap::new() }
    }

    /// As much of a form as the screen has room for.
    fn visible(&self, heading: &Heading) -> Area {
        let (whole, Size { rows, columns }) = (heading.bounds(), self.screen.size());
        let room = |size: u16, origin: u16| (size + 1).saturating_sub(origin).max(1);
        let (width, height) = (room(columns, self.origin.0), room(rows, self.origin.1));
        Area { width: whole.width.min(width), height: whole.height.min(height), ..whole }
    }

    fn border(&mut self, whole: Area, form: Display) {
        if form.has(Display::BORDERS) {
            let weight =
                if form.has(Display::BOLD_BORDER) { Display::BOLD_LINE } else { Display::NONE };
            self.graphic(&Object::new(ObjectKind::Box, whole), weight);
        }
    }

    fn form(&mut self, form: &Instance) {
        let definition = &form.definition;
        let whole = self.visible(&definition.heading);
        self.fill(whole, ' ', self.look(Display::NONE));
        self.border(whole, self.form);
        let mut order =
            Vec::from_iter((0..definition.objects.len()).filter(|at| form.is_shown(*at)));
        order.sort_by_key(|at| definition.layer(form.object(*at)));
        order.into_iter().for_each(|at| self.object(form, at));
        if let Some(mark) = form.mark {
            self.mark(mark);
        }
    }

    fn object(&mut self, form: &Instance, at: usize) {
        let (object, mut display) = (form.object(at), form.display_at(at));
        if object.kind.is_graphic() {
            return self.graphic(object, display);
        }
        if let Some(id) = form.slot_at(at).filter(|id| form.slot(*id).is_flagged) {
            display = form.variable(id).error_display;
        }
        let (mut flow, scroll) = form.flow(at);
        if form.is_hidden(at) {
            flow.cells.fill(' ');
        }
        // On a terminal that cannot mark a field in any way, underscores show where it is.
        let video = self.look(display).video;
        let is_lost = video != Video::PLAIN && video.without(self.terminal.video) == video;
        if is_lost && form.takes_input(at) {
            flow.cells.iter_mut().rev().take_while(|c| **c == ' ').for_each(|c| *c = '_');
        }
        self.text(object, &flow, scroll, display);
    }

    fn text(&mut self, object: &Object, flow: &Flow, scroll: usize, display: Display) {
        let look = self.look(display);
        self.fill(object.area(), ' ', look);
        for (y, row) in (object.y..).zip(flow.shown(scroll)) {
            let row = &flow.cells[row];
            for (x, c) in (object.x..=object.area().right()).zip(row) {
                let fits = x < object.area().right() || goldkey_termdb::text::char_width(*c) < 2;
                if *c != TAIL && !c.is_control() && fits {
                    self.put(x, y, *c, look);
                }
            }
        }
    }

    fn graphic(&mut self, object: &Object, display: Display) {
        let mut look = self.look(display);
        look.video = look
            .video
            .with(Video::BOLD, display.has(Display::BOLD_LINE) || look.video.contains(Video::BOLD));
        if display.has(Display::HIDDEN) {
            return;
        } else if object.kind == ObjectKind::Line && object.width > 1 && object.height > 1 {
            return object.path().for_each(|(x, y)| self.put(x, y, '\\', look));
        }
        let area = object.area();
        for (at, arms) in
            outline(Position::new(area.y, area.x), Position::new(area.bottom(), area.right()))
        {
            let joint = *self.arms.entry(at).and_modify(|known| *known |= arms).or_insert(arms);
            self.put(at.column, at.row, JOINTS[joint], look);
        }
    }

    fn mark(&mut self, area: Area) {
        for (x, y) in cells(area) {
            let at = self.position(x, y);
            if let Some(cell) = self.screen.cells(at.row).get(usize::from(at.column)).copied()
                && let Some(c) = cell.character()
            {
                let video =
                    cell.video().with(Video::REVERSE, !cell.video().contains(Video::REVERSE));
                self.screen.put(at, c, video);
                self.screen.set_colours(at, cell.foreground(), cell.background());
            }
        }
    }

    fn look(&self, display: Display) -> Look {
        display.look(self.form, self.terminal)
    }

    fn position(&self, x: u16, y: u16) -> Position {
        Position::new(self.origin.1 + y - 2, self.origin.0 + x - 2)
    }

    fn fill(&mut self, area: Area, c: char, look: Look) {
        cells(area).for_each(|(x, y)| self.put(x, y, c, look));
    }

    fn put(&mut self, x: u16, y: u16, c: char, look: Look) {
        let at = self.position(x, y);
        self.screen.put(at, c, look.video);
        if look.foreground.or(look.background).is_some() {
            self.screen.set_colours(at, colour(look.foreground), colour(look.background));
        }
    }
}

fn cells(area: Area) -> impl Iterator<Item = (u16, u16)> {
    (area.y..=area.bottom()).flat_map(move |y| (area.x..=area.right()).map(move |x| (x, y)))
}
