//! The cheapest way to move the cursor.

use super::line::{self, Line};
use super::moves::{Journey, Route};
use super::pen::{Pen, State, Style};
use crate::Position;
use crate::cell::Rendition;
use crate::definition::Action;

/// No sequence is longer than printing this many characters again.
const LONGEST_REPRINT: u16 = 8;
const TAB_WIDTH: u16 = 8;

/// How a move begins. Steps along the column and the row finish it.
#[derive(Clone, Copy)]
pub(super) enum Start {
    Address,
    Here,
    Return,
    AddressRow,
    Home,
}

#[derive(Clone, Copy)]
enum Step {
    Stride(Stride),
    Reprint,
    Tabs,
}

/// A move in one direction.
#[derive(Clone, Copy)]
enum Stride {
    Singly(Action, u16),
    Counted(Action, u16),
}

/// Where to go, and how to be ready to print there.
#[derive(Clone, Copy)]
struct Goal<'a> {
    to: Position,
    line: Option<&'a Line>,
    style: Style,
}

impl Pen<'_> {
    /// Moves to `to` and takes on `style`. `line` is what that row shows to the left of `to`.
    pub fn go(&mut self, to: Position, line: Option<&Line>, style: Style) {
        if (self.state.row, self.state.column) == (Some(to.row), Some(to.column)) {
            return self.set_style(style);
        }
        if !self.canvas.device.definition.properties.moves_in_video {
            self.set_rendition(Rendition::PLAIN);
        }
        // Nothing costs less than the one byte of the blank between two words.
        if let Some(line) = line
            && let Some(column) = self.state.column.filter(|column| column + 1 == to.column)
            && self.state.row == Some(to.row)
            && self.print_plainly([line.at(column)].into_iter(), line.size) == 1
        {
            return self.set_style(style);
        }
        let goal = Goal { to, line, style };
        let journey = Journey { from: self.state, to, has_line: line.is_some(), style };
        match self.canvas.moves.route(journey, || self.cheapest_route(goal)) {
            Some(route) if self.only_counts() => {
                (self.cost, self.state) = (self.cost + route.cost, route.end);
            }
            Some(route) => _ = self.travel(route.start, goal),
            None => {}
        }
    }

    fn cheapest_route(&self, goal: Goal) -> Option<Route> {
        let to = goal.to;
        let starts = [
            Some(Start::Address),
            Some(Start::Here),
            self.state.column.is_none_or(|column| column > to.column).then_some(Start::Return),
            (to.column <= 2).then_some(Start::AddressRow),
            (to.row <= 2).then_some(Start::Home),
        ];
        let mut best: Option<Route> = None;
        for start in starts.into_iter().flatten() {
            let mut pen = Pen::counting(self.canvas, self.state);
            pen.limit = best.map_or(usize::MAX, |best| best.cost.saturating_sub(1));
            if pen.travel(start, goal).is_some() && pen.cost <= pen.limit {
                best = Some(Route { start, cost: pen.cost, end: pen.state });
            }
        }
        best
    }

    fn travel(&mut self, start: Start, goal: Goal) -> Option<()> {
        self.begin(start, goal.to)?;
        self.along_column(goal.to.row)?;
        self.along_row(goal)
    }

    /// Goes back to the place and the video of `start`, where this paint began. Each restoring
    /// has its own saving, because some emulators keep saved cursors on a stack.
    pub fn restore(&mut self, start: State) -> Option<()> {
        let State { row, column, rendition, .. } = start;
        let (at, _) = row.zip(column)?;
        let is_within_margins =
            self.state.region.is_none_or(|(top, bottom)| (top..=bottom).contains(&at));
        (self.state.is_restorable && is_within_margins).then_some(())?;
        self.send_first(Action::SaveCursor)?;
        // Not every emulator restores the shift.
        self.set_graphics(false);
        self.state = State { row, column, rendition, ..self.state };
        self.send(Action::RestoreCursor)
    }

    fn begin(&mut self, start: Start, to: Position) -> Option<()> {
        let (action, row, column) = match start {
            Start::Here => return self.state.column.map(drop),
            Start::Address => (Action::Move, to.row, to.column),
            Start::Return => (Action::Return, self.state.row?, 0),
            Start::AddressRow => (Action::MoveToRow, to.row, 0),
            Start::Home => (Action::Home, 0, 0),
        };
        (self.state.row, self.state.column) = (Some(row), Some(column));
        self.send_with(action, [row, column])
    }

    fn along_column(&mut self, to: u16) -> Option<()> {
        let from = self.state.row?;
        if from == to {
            return Some(());
        }
        // A margin stops the cursor, or scrolls.
        let crosses_margin = (self.state.region)
            .is_some_and(|(top, bottom)| from <= bottom && to > bottom || from >= top && to < top);
        let may_be_pulled_left = self.canvas.has_double_lines
            && self.state.column? >= self.canvas.geometry.size.columns / 2;
        if crosses_margin || may_be_pulled_left {
            return None;
        }
        self.state.row = Some(to);
        let actions =
            if to > from { [Action::Down, Action::DownBy] } else { [Action::Up, Action::UpBy] };
        let (_, stride) = self.cheaper_stride(actions, from.abs_diff(to))?;
        self.stride(stride)
    }

    fn along_row(&mut self, goal: Goal) -> Option<()> {
        let (from, to) = (self.state.column?, goal.to.column);
        if from == to {
            self.set_style(goal.style);
            return Some(());
        }
        if to < from && from >= self.canvas.geometry.sure_columns {
            return None;
        }
        let actions = match to > from {
            true => [Action::Right, Action::RightBy],
            false => [Action::Left, Action::LeftBy],
        };
        let stride = self.cheaper_stride(actions, from.abs_diff(to));
        let may_reprint = to > from
            && to - from <= LONGEST_REPRINT
            && stride.is_none_or(|(cost, _)| usize::from(to - from) < cost);
        let may_tab = to > from && self.can(Action::Tab);
        let take = |pen: &mut Pen, step| {
            match step {
                Step::Stride(stride) => pen.stride(stride)?,
                Step::Reprint => pen.reprint(from, to, goal.line?)?,
                Step::Tabs => return pen.tab(from, goal),
            }
            pen.state.column = Some(to);
            pen.set_style(goal.style);
            Some(())
        };
        let stride = stride.map(|(_, stride)| Step::Stride(stride));
        if !may_reprint && !may_tab {
            return take(self, stride?);
        }
        let steps = [stride, may_reprint.then_some(Step::Reprint), may_tab.then_some(Step::Tabs)];
        self.cheapest(steps.into_iter().flatten(), take)
    }

    fn cheaper_stride(&self, [single, by]: [Action; 2], count: u16) -> Option<(usize, Stride)> {
        let singly = self.price(single, [0, 0]).map(|each| each * usize::from(count));
        match (singly, self.price(by, [count, 0])) {
            (_, Some(cost)) if singly.is_none_or(|singly| cost < singly) => {
                Some((cost, Stride::Counted(by, count)))
            }
            _ => Some((singly?, Stride::Singly(single, count))),
        }
    }

    fn stride(&mut self, stride: Stride) -> Option<()> {
        match stride {
            Stride::Singly(action, count) => self.repeat(action, count),
            Stride::Counted(action, count) => self.send_with(action, [count, 0]),
        }
    }

    fn reprint(&mut self, from: u16, to: u16, line: &Line) -> Option<()> {
        let is_whole = |column| line.at(column).character().is_some();
        (is_whole(from) && is_whole(to)).then_some(())?;
        let rest = from + self.print_plainly((from..to).map(|column| line.at(column)), line.size);
        (rest..to).for_each(|column| self.print(line.at(column), line.size));
        Some(())
    }

    /// Tabs to the stop before the goal or the one after it, and goes on from there.
    fn tab(&mut self, from: u16, goal: Goal) -> Option<()> {
        let to = goal.to.column;
        let margin = line::width(goal.line?.size, self.canvas.geometry.size.columns);
        let stops = [to / TAB_WIDTH, to / TAB_WIDTH + 1].into_iter();
        let reachable = stops.filter(|stop| *stop > from / TAB_WIDTH && stop * TAB_WIDTH < margin);
        self.cheapest(reachable, |pen, stop| {
            pen.repeat(Action::Tab, stop - from / TAB_WIDTH)?;
            pen.state.column = Some(stop * TAB_WIDTH);
            pen.along_row(goal)
        })
    }
}
