//! Where the cursor can go on a form, and where each movement takes it.

use std::collections::HashMap;
use std::ops::Range;

use super::keymap::Action;
use super::transfer::Target;
use super::view::{EntryId, View};
use crate::form::Refusal;
use crate::message::system::operator;

pub struct Stop {
    /// `None` on a line of a region that is only there to be read.
    pub entry: Option<EntryId>,
    /// The region, and the line of it.
    pub line: Option<(usize, usize)>,
    pub targets: Vec<Target>,
    pub modified: bool,
}

/// The stops in the form's order. Those of a region stand together, line by line.
pub struct Route {
    pub stops: Vec<Stop>,
    /// Which stops have an entry to type in, in order.
    typed: Vec<usize>,
    /// Each region's stops.
    regions: Vec<Range<usize>>,
}

impl Route {
    pub fn new(view: &View, inputs: &[(EntryId, Target)]) -> Route {
        let mut targets: HashMap<EntryId, Vec<Target>> = HashMap::new();
        for (id, target) in inputs {
            targets.entry(*id).or_default().push(*target);
        }
        Route::through(view, targets)
    }

    /// Through these entries, each with whatever it is mapped to.
    pub fn through(view: &View, mut targets: HashMap<EntryId, Vec<Target>>) -> Route {
        let mut stop = |id| {
            Some(Stop {
                targets: targets.remove(&id)?,
                entry: Some(id),
                line: view.line_of(id),
                modified: false,
            })
        };
        let form = &view.form;
        let mut stops = Vec::new();
        let mut regions = vec![0..0; form.regions.len()];
        let mut visited = vec![false; form.regions.len()];
        for &(field, entry) in &form.order {
            let Some(region) = form.fields[field].region else {
                stops.extend(stop(EntryId { field, entry }));
                continue;
            };
            if std::mem::replace(&mut visited[region], true) {
                continue;
            }
            let across: Vec<_> =
                form.order.iter().filter(|(f, _)| form.fields[*f].region == Some(region)).collect();
            let (first, lines) = (stops.len(), view.regions[region].lines);
            for line in 0..lines {
                let before = stops.len();
                stops.extend(across.iter().filter_map(|&&(field, entry)| {
                    stop(EntryId { field, entry: line * form.fields[field].places.len() + entry })
                }));
                if stops.len() == before {
                    stops.push(Stop {
                        entry: None,
                        line: Some((region, line)),
                        targets: Vec::new(),
                        modified: false,
                    });
                }
            }
            if lines <= form.regions[region].len()
                && stops[first..].iter().all(|stop| stop.entry.is_none())
            {
                stops.truncate(first);
            }
            regions[region] = first..stops.len();
        }
        let typed = (0..stops.len()).filter(|stop| stops[*stop].entry.is_some()).collect();
        Route { stops, typed, regions }
    }

    pub fn first(&self) -> usize {
        self.typed.first().copied().unwrap_or(0)
    }

    /// The stop that `action` leads to from `at`.
    pub fn step(&self, view: &View, at: usize, action: Action) -> Result<usize, Refusal> {
        let line = self.stops[at].line;
        let rows = line.map_or(0, |(region, _)| view.form.regions[region].len());
        match (action, line) {
            (Action::Up | Action::Down, Some((region, line))) => {
                // With nothing to type in, there is no point in walking the cursor to the edge.
                let (top, reading) = (view.regions[region].top, self.is_for_reading(region));
                let (up, down) = if reading { (top, top + rows - 1) } else { (line, line) };
                match action {
                    Action::Up => {
                        self.on_line(view, at, up.checked_sub(1).ok_or(operator::LISTTOP)?)
                    }
                    _ => self.on_line(view, at, down + 1),
                }
            }
            (Action::PreviousPage, Some((region, line)))
                if line > 0 || view.regions[region].top > 0 =>
            {
                self.on_line(view, at, line.saturating_sub(rows))
            }
            (Action::PreviousPage, Some(_)) => Err(operator::LISTTOP),
            (Action::NextPage, Some((region, line))) => {
                let last = view.regions[region].lines - 1;
                self.on_line(view, at, if line == last { last + 1 } else { last.min(line + rows) })
            }
            (Action::PreviousPage | Action::NextPage, None) => Err(operator::NOTINLIST),
            (Action::LeaveDown, Some((region, _))) => self.next(self.regions[region].end - 1),
            (Action::LeaveUp, Some((region, _))) => self.previous(self.regions[region].start),
            (Action::NextField | Action::Down | Action::LeaveDown, _) => self.next(at),
            _ => self.previous(at),
        }
    }

    /// Moving by fields passes over lines that are only read, but stops once in a region of them.
    fn next(&self, at: usize) -> Result<usize, Refusal> {
        let typed = self.typed.get(self.typed.partition_point(|stop| *stop <= at)).copied();
        let lists = self.lists().map(|list| list.start).filter(|start| *start > at);
        lists.chain(typed).min().ok_or(operator::NONEXT)
    }

    fn previous(&self, at: usize) -> Result<usize, Refusal> {
        let typed = self.typed[..self.typed.partition_point(|stop| *stop < at)].last().copied();
        let lists = self.lists().map(|list| list.end - 1).filter(|last| *last < at);
        lists.chain(typed).max().ok_or(operator::NOPREVIOUS)
    }

    /// The stops of each region that is only read.
    fn lists(&self) -> impl Iterator<Item = &Range<usize>> {
        let regions = (0..self.regions.len()).filter(|region| self.is_for_reading(*region));
        regions.map(|region| &self.regions[region]).filter(|stops| !stops.is_empty())
    }

    fn is_for_reading(&self, region: usize) -> bool {
        let Range { start, end } = self.regions[region];
        let first = self.typed.get(self.typed.partition_point(|stop| *stop < start));
        first.is_none_or(|first| *first >= end)
    }

    /// The stop on `line` of the same region that is nearest to being under `at`.
    fn on_line(&self, view: &View, at: usize, line: usize) -> Result<usize, Refusal> {
        let column = |stop: &Stop| {
            stop.entry.map_or(0, |id| {
                let places = &view.field(id).places;
                places[id.entry % places.len()].column
            })
        };
        let from = &self.stops[at];
        let (region, _) = from.line.unwrap_or_default();
        let Range { start, end } = self.regions[region];
        let wanted = Some((region, line));
        let first = start + self.stops[start..end].partition_point(|stop| stop.line < wanted);
        (first..end)
            .take_while(|to| self.stops[*to].line == wanted)
            .min_by_key(|to| column(&self.stops[*to]).abs_diff(column(from)))
            .ok_or(operator::LISTEND)
    }
}
