//! Laying out one record. Places are in bits from its start, since BIT fields share bytes.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use super::elementary::unplaced;
use super::walks::{assign_keys, collect_names, shift};
use super::{Compiler, Site, Template, diagnostic};
use crate::dictionary::PathName;
use crate::record::syntax::{Body, Clauses, Member};
use crate::record::{Dialect, Dimension, Field, FieldKind, MAX_RECORD_BYTES, Record};
use crate::source::{MAX_DEPTH, Name, Severity, Span};

const MOST_FIELDS: usize = 1 << 16;
/// What a value costs beside its bytes.
const VALUE_WEIGHT: usize = 8;
/// Variants and empty structures multiply values without adding bytes, so size is no bound.
const MOST_WEIGHT: usize = 32 * MAX_RECORD_BYTES;

/// What it takes to copy some fields, and to visit all of their values.
#[derive(Clone, Copy, Default)]
pub struct Cost {
    pub fields: usize,
    weight: usize,
    depth: usize,
}

impl Cost {
    fn beside(self, other: Cost) -> Cost {
        Cost {
            fields: self.fields + other.fields,
            weight: self.weight.saturating_add(other.weight),
            depth: self.depth.max(other.depth),
        }
    }
}

/// Something laid out, and the place that follows it.
struct Laid<T> {
    item: T,
    end: usize,
    cost: Cost,
}

pub struct Builder<'c, 'a, 'f> {
    compiler: &'c mut Compiler<'a, 'f>,
    site: Site<'a>,
    tags: Vec<Name>,
}

impl<'c, 'a, 'f> Builder<'c, 'a, 'f> {
    pub(super) fn build(compiler: &'c mut Compiler<'a, 'f>, site: Site<'a>) -> Option<Template> {
        let mut builder = Builder { compiler, site, tags: Vec::new() };
        let declaration = &site.definition;
        let name = declaration.path.given_name().to_owned();
        let mut laid = builder.members(declaration.members.as_ref()?, 0)?;
        if declaration.clauses.array.is_some() {
            let mut whole = unplaced(FieldKind::Structure(laid.item), laid.end.div_ceil(8));
            whole.name = Some(name.clone());
            let span = declaration.path.span;
            let array = builder.repeat(whole, 0, laid.cost, &declaration.clauses, span)?;
            laid = Laid { item: vec![array.item], end: array.end, cost: array.cost };
        }
        builder.check_tags(&laid.item)?;
        assign_keys(&mut laid.item, &mut HashMap::new());
        let record = Record { name, size: laid.end.div_ceil(8), fields: laid.item };
        Some(Template { record: Arc::new(record), cost: laid.cost })
    }

    fn members(&mut self, members: &[Member], start: usize) -> Option<Laid<Vec<Field>>> {
        let mut all = Laid { item: Vec::new(), end: start, cost: Cost::default() };
        let mut names = BTreeSet::new();
        for member in members {
            let Some(laid) = self.member(member, all.end) else { continue };
            if let Some(name) = laid.item.name.clone().and_then(|name| names.replace(name)) {
                let text = format!("there is already a field {name} at this level");
                self.warn("DUPNAME", member.span, text, "rename one, or no request can map either");
            }
            all.item.push(laid.item);
            (all.end, all.cost) = (laid.end, all.cost.beside(laid.cost));
            self.check_cost(all.cost, member.span)?;
        }
        (all.item.len() == members.len()).then_some(all)
    }

    fn member(&mut self, member: &Member, free: usize) -> Option<Laid<Field>> {
        let (site, span) = (self.site, member.span);
        let mut clauses = member.clauses.clone();
        self.tags.extend(clauses.tag.clone());
        let template = self.template_named(&clauses);
        let is_elementary = matches!(member.body, Body::Simple) && template.is_none();
        if is_elementary {
            clauses = self.compiler.inherit(site, &clauses)?;
        }
        let natural = clauses.storage.filter(|_| is_elementary).map_or(8, |s| s.alignment);
        let start = free.next_multiple_of(clauses.alignment.unwrap_or(1).max(natural));

        let (mut field, cost) = match (&member.body, template) {
            (Body::Faulty, _) => return None,
            (Body::Simple, None) => {
                let field = self.compiler.elementary(site, &clauses, span)?;
                let cost = Cost { weight: field.size, ..Cost::default() };
                (field, cost)
            }
            (Body::Simple, Some(path)) if clauses.storage.is_none() => {
                self.copy(path, start, clauses.array.is_some())?
            }
            (Body::Structure(members), None) if clauses.based_on.is_none() => {
                self.structure(members, start, &clauses, span)?
            }
            (Body::Variants(variants), _) => self.variants(variants, start, span)?,
            _ => {
                let text = "a field that is taken from elsewhere cannot also be described here";
                let mend = "remove COPY or BASED ON, or else DATATYPE or STRUCTURE";
                return self.compiler.error(site, "BADCLAUSE", span, text, mend);
            }
        };
        if let Some((_, span)) = clauses.initial.as_ref().filter(|_| !is_elementary) {
            let text = "only an elementary field takes an initial value; this one is ignored";
            self.warn("IGNORED", *span, text.into(), "give it to the fields inside");
        }
        field.name = member.name.clone().filter(|_| !clauses.filler);
        self.repeat(field, start, cost, &clauses, span)
    }

    /// The record that a member copies. CDO writes no COPY, so a name may be either kind.
    fn template_named(&self, clauses: &Clauses) -> Option<PathName> {
        let known = self.compiler.declarations;
        let is_record = |path: &PathName| {
            !known.fields.knows(path.given_name()) && known.records.knows(path.given_name())
        };
        clauses.copy_from.clone().or_else(|| clauses.based_on.clone().filter(is_record))
    }

    fn nested(&mut self, members: &[Member], start: usize, span: Span) -> Option<Laid<Vec<Field>>> {
        let (site, tags) = (self.site, &mut self.tags);
        self.compiler.deeper(site, span, |compiler| {
            let mut inner = Builder { compiler, site, tags: Vec::new() };
            let laid = inner.members(members, start);
            tags.append(&mut inner.tags);
            laid
        })
    }

    fn structure(
        &mut self,
        members: &[Member],
        start: usize,
        clauses: &Clauses,
        span: Span,
    ) -> Option<(Field, Cost)> {
        let laid = self.nested(members, start, span)?;
        let needed = (laid.end - start).div_ceil(8);
        let size = clauses.storage.map_or(needed, |storage| storage.bits.div_ceil(8));
        if size < needed {
            let text = format!("its fields take {needed} bytes, but its data type only {size}");
            let mend = "enlarge the structure's DATATYPE, or remove it";
            return self.compiler.error(self.site, "STRUCSIZE", span, text, mend);
        }
        let cost = Cost { depth: laid.cost.depth + 1, ..laid.cost };
        Some((unplaced(FieldKind::Structure(laid.item), size), cost))
    }

    fn variants(
        &mut self,
        variants: &[Vec<Member>],
        start: usize,
        span: Span,
    ) -> Option<(Field, Cost)> {
        let (mut all, mut end, mut cost) = (Vec::new(), start, Cost::default());
        for members in variants {
            let Some(laid) = self.nested(members, start, span) else { continue };
            all.push(laid.item);
            let itself = Cost { fields: 1, weight: VALUE_WEIGHT, depth: 0 };
            (end, cost) = (end.max(laid.end), cost.beside(laid.cost).beside(itself));
            self.check_cost(cost, span)?;
        }
        cost.depth += 1;
        (all.len() == variants.len())
            .then(|| (unplaced(FieldKind::Variants(all), (end - start).div_ceil(8)), cost))
    }

    /// A copy keeps its template's layout, whatever boundary it lands on.
    fn copy(&mut self, path: PathName, start: usize, is_array: bool) -> Option<(Field, Cost)> {
        let (entry, Template { record, cost }) = self.compiler.template(self.site, &path)?;
        let mut fields = record.fields.clone();
        shift(&mut fields, start / 8);
        // A CDDL record is one field, and the copy is that field under a new name.
        let is_one_field =
            entry.definition.dialect == Dialect::Cddl || entry.definition.clauses.array.is_some();
        if let [only] = &fields[..]
            && is_one_field
            && only.bits.is_none()
            && (only.dimensions.is_empty() || !is_array)
            && !matches!(only.kind, FieldKind::Variants(_))
        {
            return Some((fields.pop()?, Cost { fields: cost.fields - 1, ..cost }));
        }
        let cost = Cost { depth: cost.depth + 1, ..cost };
        Some((unplaced(FieldKind::Structure(fields), record.size), cost))
    }

    /// Puts `field` at `start`, with its dimensions. `cost` is that of one element's contents.
    fn repeat(
        &mut self,
        mut field: Field,
        start: usize,
        mut cost: Cost,
        clauses: &Clauses,
        span: Span,
    ) -> Option<Laid<Field>> {
        let mut extent = field.bits.as_ref().map_or(8 * field.size, |bits| bits.length);
        // A copy may have brought dimensions of its own.
        extent *= field.dimensions.iter().map(|dimension| dimension.count).product::<usize>();
        cost.fields += 1;
        cost.weight += VALUE_WEIGHT;
        let array = clauses.array.clone().unwrap_or_default();
        let mut strides = vec![0; array.bounds.len()];
        for turn in 0..strides.len() {
            let at = if array.column_major { turn } else { strides.len() - 1 - turn };
            strides[at] = extent;
            extent = extent.saturating_mul(array.bounds[at].1);
            cost.weight =
                cost.weight.saturating_mul(array.bounds[at].1).saturating_add(VALUE_WEIGHT);
        }
        let end = start.saturating_add(extent);
        if end > 8 * MAX_RECORD_BYTES {
            let text = format!("this takes the record past {} MiB", MAX_RECORD_BYTES >> 20);
            return self.compiler.error(self.site, "TOOBIG", span, text, "make the field smaller");
        }
        self.check_cost(cost, span)?;
        let dimensions = array.bounds.iter().zip(&strides);
        field.dimensions.extend(dimensions.map(|(&(lower, count), bits)| Dimension {
            lower,
            count,
            stride: bits / 8,
        }));
        field.offset = start / 8;
        if let Some(bits) = &mut field.bits {
            (bits.first, bits.strides) = (start % 8, strides);
            field.size = (bits.first + bits.length).div_ceil(8);
        }
        Some(Laid { item: field, end, cost })
    }

    fn check_cost(&mut self, cost: Cost, span: Span) -> Option<()> {
        let text = match cost {
            _ if cost.depth > MAX_DEPTH => return self.compiler.too_deep(self.site, span),
            _ if cost.fields > MOST_FIELDS => format!("the record has over {MOST_FIELDS} fields"),
            _ if cost.weight > MOST_WEIGHT => {
                format!("the record's values come to over {} MiB", MOST_WEIGHT >> 20)
            }
            _ => return Some(()),
        };
        self.compiler.error(self.site, "TOOCOMPLEX", span, text, "split the record")
    }

    fn check_tags(&mut self, fields: &[Field]) -> Option<()> {
        let mut names = BTreeSet::new();
        collect_names(fields, &mut names);
        let mut sound = Some(());
        for Name { text, span } in self.tags.iter().filter(|tag| !names.contains(&*tag.text)) {
            let fault = diagnostic(
                self.site,
                "NOSUCHFLD",
                *span,
                format!("the record has no field {text}"),
            );
            let fault = fault.mend("name a field of this record");
            self.compiler.reader.report(fault.suggest(text, names.iter().copied()));
            sound = None;
        }
        sound
    }

    fn warn(&mut self, id: &'static str, span: Span, text: String, mend: &str) {
        let fault = diagnostic(self.site, id, span, text).severity(Severity::Warning);
        self.compiler.reader.report(fault.mend(mend));
    }
}
