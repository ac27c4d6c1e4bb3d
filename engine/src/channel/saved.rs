//! A channel's saved form, in two parts: the backdrop, which is written once for a call, and the
//! typing since, which is small. Neither has anything of a hidden field.

use std::sync::Arc;

use goldkey_termdb::{LineSize, Position, Screen, Size, Video};
use jiff::civil::DateTime;

use super::filling::Filling;
use super::view::{EntryId, View};
use super::{Activity, Channel};
use crate::form::{Contents, Editor, Field, Form};
use crate::library::FormatError;
use crate::library::wire::{Input, MALFORMED, Output};
use crate::request::Request;

const VIDEOS: [Video; 4] = [Video::BOLD, Video::UNDERLINE, Video::BLINK, Video::REVERSE];
const LINE_SIZES: [LineSize; 4] =
    [LineSize::Single, LineSize::DoubleWidth, LineSize::DoubleTop, LineSize::DoubleBottom];

pub struct SavedChannel {
    /// As the operator last saw it, without the message line.
    pub screen: Screen,
    /// What had been typed at a scrolling prompt.
    pub line: String,
    /// Whether a hidden field had something in it.
    pub had_secret: bool,
    signal_by_reverse: bool,
    /// Otherwise the form is only left over from an earlier call.
    is_request: bool,
    view: Option<SavedView>,
    /// Once [`SavedChannel::bind`] has found it.
    form: Option<Arc<Form>>,
    /// Whether the screen and the fields that were not typed in are still to be trusted.
    has_backdrop: bool,
    typing: Typing,
}

struct SavedView {
    name: String,
    digest: u32,
    offset: u16,
    lines: Vec<usize>,
    /// By field, then entry.
    entries: Vec<Vec<(String, Video)>>,
}

#[derive(Default)]
struct Typing {
    message: String,
    insert: Option<bool>,
    tops: Vec<usize>,
    stop: usize,
    editor: Option<Editor>,
    /// By stop. A prompt has one.
    modified: Vec<(usize, String)>,
}

impl Channel {
    /// Gives the screen that [`Channel::save_typing`] is reckoned from.
    pub(crate) fn save_backdrop(&self, out: &mut Output) -> Screen {
        let screen = self.bare_screen();
        out.word(screen.size().rows);
        out.word(screen.size().columns);
        save_rows(out, screen, (0..screen.size().rows).collect());
        for flag in screen.lights.into_iter().chain([screen.application_keypad]) {
            out.flag(flag);
        }
        out.option(screen.light_background, Output::flag);
        out.flag(self.signal_by_reverse);
        out.flag(matches!(self.activity, Activity::Request(_)));
        out.option(self.view.as_ref(), save_view);
        screen.clone()
    }

    pub(crate) fn save_typing(&self, out: &mut Output, since: &Screen, line: &str) {
        let screen = self.bare_screen();
        let differs = |row: &u16| {
            let (now, then) = (screen.cells(*row), since.cells(*row));
            !std::ptr::eq(now, then) && now != then
        };
        save_rows(out, screen, (0..screen.size().rows).filter(differs).collect());
        out.text(line);
        out.text(self.line.beneath());
        out.option(self.insert, Output::flag);
        let regions = self.view.as_ref().map_or(&[][..], |view| &view.regions);
        out.list(regions.iter(), |out, region| out.count(region.top));

        let (mut modified, mut had_secret) = (Vec::new(), false);
        let mut note = |stop, field: &Field, contents: &Contents| {
            had_secret |= field.attributes.hidden && !contents.is_blank();
            modified.push((stop, contents.saved(field)));
        };
        let (stop, editor) = match (&self.activity, &self.view) {
            (Activity::Prompt(prompt), _) => {
                note(0, &prompt.field, &prompt.contents);
                (0, Some(prompt.editor).filter(|_| !prompt.field.attributes.hidden))
            }
            (Activity::Request(call), Some(view)) if let Some(filling) = &call.filling => {
                for (stop, id) in filling.modified() {
                    note(stop, view.field(id), &view.entry(id).contents);
                }
                let is_shown = filling.entry().is_some_and(|id| !view.field(id).attributes.hidden);
                (filling.position(), filling.editor().filter(|_| is_shown))
            }
            _ => (0, None),
        };
        out.flag(had_secret);
        out.count(stop);
        out.option(editor, |out, editor| editor.save(out));
        out.list(modified.iter(), |out, (stop, text)| {
            out.count(*stop);
            out.text(text);
        });
    }

    /// To be called once the call that was open has been made again. What no longer fits is left
    /// as that call has set it.
    pub fn take_up(&mut self, saved: SavedChannel) {
        let SavedChannel { screen, form, view, typing, has_backdrop, .. } = saved;
        let is_request = matches!(self.activity, Activity::Request(_));
        match (&self.view, &form) {
            (Some(shown), Some(form)) if Arc::ptr_eq(&shown.form, form) => {}
            (None, Some(form)) if !is_request => {
                self.view = Some(View::new(form.clone(), DateTime::default()))
            }
            (None, None) => {}
            _ => return,
        }
        if has_backdrop {
            self.view.iter_mut().zip(view).for_each(|(view, saved)| saved.fill(view));
            (self.screen, self.signal_by_reverse) = (screen, saved.signal_by_reverse);
            self.line.set(&typing.message);
        }
        self.insert = typing.insert;
        match (&mut self.activity, &mut self.view) {
            (Activity::Prompt(prompt), _) => {
                let typed = typing.modified.first();
                if let Some(contents) =
                    typed.and_then(|it| Contents::restored(&prompt.field, &it.1))
                {
                    prompt.contents = contents;
                    let editor = typing.editor.filter(|it| it.suits(&prompt.field));
                    prompt.editor = editor.unwrap_or(prompt.editor);
                }
            }
            (Activity::Request(call), Some(view)) => {
                call.filling = Filling::begin(view, &mut self.screen, &call.mappings.inputs);
                for (region, top) in (0..view.regions.len()).zip(&typing.tops) {
                    let (rows, scroll) =
                        (view.form.regions[region].len(), &mut view.regions[region]);
                    scroll.top = (*top).min(scroll.lines.saturating_sub(rows));
                    view.draw_region(&mut self.screen, region);
                }
                if let Some(filling) = &mut call.filling {
                    let Typing { modified, stop, editor, .. } = typing;
                    filling.take_up(view, &mut self.screen, modified, stop, editor);
                }
            }
            _ => {}
        }
    }
}

impl SavedChannel {
    pub(crate) fn read(
        backdrop: &mut Input,
        typed: Option<&mut Input>,
    ) -> Result<Self, FormatError> {
        let mut screen = Screen::new(Size { rows: backdrop.word()?, columns: backdrop.word()? });
        read_rows(backdrop, &mut screen)?;
        for flag in screen.lights.iter_mut().chain([&mut screen.application_keypad]) {
            *flag = backdrop.flag()?;
        }
        screen.light_background = backdrop.option(Input::flag)?;
        let mut saved = SavedChannel {
            screen,
            line: String::new(),
            had_secret: false,
            signal_by_reverse: backdrop.flag()?,
            is_request: backdrop.flag()?,
            view: backdrop.option(SavedView::read)?,
            form: None,
            has_backdrop: true,
            typing: Typing::default(),
        };
        let Some(input) = typed else { return Ok(saved) };
        read_rows(input, &mut saved.screen)?;
        saved.line = input.text()?;
        let (message, insert) = (input.text()?, input.option(Input::flag)?);
        let tops = input.list(Input::count)?;
        saved.had_secret = input.flag()?;
        let (stop, editor) = (input.count()?, input.option(Editor::read_saved)?);
        let modified = input.list(|input| Ok((input.count()?, input.text()?)))?;
        saved.typing = Typing { message, insert, tops, stop, editor, modified };
        Ok(saved)
    }

    /// Looks for its form among those that `requests` show, and says whether it can be taken up.
    pub fn bind<'a>(&mut self, requests: impl IntoIterator<Item = &'a Request>) -> bool {
        let Some(view) = &self.view else { return true };
        let mut forms = requests.into_iter().flat_map(Request::shown_forms);
        self.form = forms.find(|it| it.name == view.name && digest(it) == view.digest).cloned();
        self.form.is_some() || !self.is_request
    }

    /// Only what was typed will be taken up, for a call whose output may be different now.
    pub fn drop_backdrop(&mut self) {
        self.has_backdrop = false;
    }
}

fn save_view(out: &mut Output, view: &View) {
    out.text(&view.form.name);
    out.long(digest(&view.form));
    out.word(view.offset);
    out.list(view.regions.iter(), |out, region| out.count(region.lines));
    out.count(view.form.fields.len());
    for (field, definition) in view.form.fields.iter().enumerate() {
        out.count(view.entry_count(field));
        for entry in (0..view.entry_count(field)).map(|entry| view.entry(EntryId { field, entry }))
        {
            out.text(&entry.contents.saved(definition));
            save_video(out, entry.video);
        }
    }
}

impl SavedView {
    fn read(input: &mut Input) -> Result<SavedView, FormatError> {
        Ok(SavedView {
            name: input.text()?,
            digest: input.long()?,
            offset: input.word()?,
            lines: input.list(Input::count)?,
            entries: input.list(|it| it.list(|it| Ok((it.text()?, read_video(it)?))))?,
        })
    }

    fn fill(self, view: &mut View) {
        let most = self.entries.iter().map(Vec::len).max().unwrap_or(0);
        view.offset = self.offset.min(Size::LARGEST.rows);
        for (region, lines) in view.regions.iter_mut().zip(self.lines) {
            region.lines = region.lines.max(lines.min(most));
        }
        view.grow();
        for (field, entries) in self.entries.into_iter().enumerate().take(view.form.fields.len()) {
            for (entry, (text, video)) in (0..view.entry_count(field)).zip(entries) {
                let (field, entry) = view.entry_mut(EntryId { field, entry });
                entry.video = video;
                // What the call has just put in a hidden field is better than nothing.
                if let Some(contents) = Contents::restored(field, &text)
                    && !field.attributes.hidden
                {
                    entry.contents = contents;
                }
            }
        }
    }
}

/// Of all that gives a saved entry or stop its meaning.
fn digest(form: &Form) -> u32 {
    let mut out = Output::default();
    for field in &form.fields {
        out.text(&field.name);
        [field.picture.length(), field.pivot(), field.places.len()]
            .into_iter()
            .for_each(|it| out.count(it));
        out.option(field.region, Output::count);
    }
    form.order.iter().flat_map(|(field, entry)| [field, entry]).for_each(|it| out.count(*it));
    crc32fast::hash(&out.0)
}

/// Each as runs of one video.
fn save_rows(out: &mut Output, screen: &Screen, rows: Vec<u16>) {
    out.count(rows.len());
    for row in rows {
        let cells = screen.cells(row);
        let used = cells.iter().rposition(|it| *it != goldkey_termdb::Cell::BLANK);
        let cells = &cells[..used.map_or(0, |last| last + 1)];
        let runs = Vec::from_iter(cells.chunk_by(|one, next| one.video() == next.video()));
        out.word(row);
        out.byte(LINE_SIZES.iter().position(|it| *it == screen.line_size(row)).unwrap_or(0) as u8);
        out.list(runs.into_iter(), |out, run| {
            save_video(out, run[0].video());
            out.text(&String::from_iter(run.iter().filter_map(|cell| cell.character())));
        });
    }
}

fn read_rows(input: &mut Input, screen: &mut Screen) -> Result<(), FormatError> {
    input.list(|input| {
        let mut at = Position::new(input.word()?, 0);
        screen.clear_rows(at.row..at.row.saturating_add(1));
        screen.set_line_size(at.row, *LINE_SIZES.get(usize::from(input.byte()?)).ok_or(MALFORMED)?);
        input.list(|input| {
            let video = read_video(input)?;
            at.column = screen.write(at, &input.text()?, video);
            Ok(())
        })
    })
}

fn save_video(out: &mut Output, video: Video) {
    out.byte((0..).zip(VIDEOS).map(|(bit, it)| u8::from(video.contains(it)) << bit).sum());
}

fn read_video(input: &mut Input) -> Result<Video, FormatError> {
    let bits = input.byte()?;
    Ok((0..).zip(VIDEOS).fold(Video::PLAIN, |all, (bit, it)| all.with(it, bits >> bit & 1 == 1)))
}
