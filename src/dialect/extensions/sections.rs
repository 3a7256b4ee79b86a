//! `SECTION`: each pass measures the sections, and places them for the next.

use rustc_hash::FxHashMap;

use super::blocks::Body;
use super::{Host, STEADY_PASS};
use crate::assemble::placement::{Demand, place};
use crate::assemble::{Assembler, Berth};
use crate::diagnostic::{Diagnostic, Outcome, count, quote};
use crate::output::nex::{PAGE_COUNT, PAGE_SIZE};
use crate::program::{Layout, LineId, Place, Section, SectionKind};
use crate::syntax::{Expr, Extension, List, Name};

/// The pages below are the system's and the usual Layer 2 screens'.
const DEFAULT_POOL: (usize, usize) = (32, PAGE_COUNT - 1);
const DEFAULT_ADDRESS: u16 = 0xC000;

#[derive(Default)]
pub struct Sections {
    /// What the last pass asked for each name, and got.
    placed: FxHashMap<Name, (Demand, Option<usize>)>,
    last_pass: Layout,
    pass: Pass,
}

#[derive(Default)]
struct Pass {
    layout: Layout,
    alignments: Vec<usize>,
    indices: FxHashMap<Name, usize>,
    pool: Option<((usize, usize), LineId)>,
    /// Where in the stream the innermost open section last took over.
    part_start: usize,
}

impl Sections {
    pub fn finish(self) -> Layout {
        self.last_pass
    }
}

impl<D: Host> Assembler<'_, D> {
    pub(super) fn set_section_pages(&mut self, arguments: List) -> Outcome {
        let last_page = PAGE_COUNT as i64 - 1;
        let first = self.required_within(arguments, 0, 0..=last_page, "a page")?;
        let pool = (
            first as usize,
            self.required_within(arguments, 1, first..=last_page, "the last page")? as usize,
        );
        let &mut (known, line) =
            self.dialect.extensions().sections.pass.pool.get_or_insert((pool, self.pass.line));
        if known != pool {
            let error =
                Diagnostic::error("all sections share one pool, and that is already set to other pages");
            return Err(self.report(error.related(self.lines[line as usize].span, "set here")));
        }
        Ok(())
    }

    pub(super) fn open_section(&mut self, arguments: List) -> Outcome {
        match self.section_berth(arguments) {
            Ok((index, berth)) if !self.memory.is_dropping() => {
                self.end_section_part();
                self.open_own_block(Extension::Section, Body::Section(index, self.memory.emitted()))?;
                self.dialect.divert();
                let size = self.dialect.extensions().sections.pass.layout.sections[index].size;
                self.memory.divert_to_section(berth, size);
                Ok(())
            }
            Ok((_, berth)) => {
                self.open_dropped(Extension::Section, berth.address, (berth.ram / PAGE_SIZE) as i16)
            }
            // The block opens all the same, so that its end is no second error.
            Err(failed) => self
                .open_dropped(Extension::Section, DEFAULT_ADDRESS.into(), DEFAULT_POOL.0 as i16)
                .and(Err(failed)),
        }
    }

    /// The address and the kind, where they are given.
    fn section_shape(&mut self, arguments: List) -> Outcome<(Option<u16>, Option<SectionKind>)> {
        let is_word = |index| {
            self.tree()
                .argument(arguments, index)
                .is_some_and(|node| matches!(self.tree()[node].expr, Expr::Word(_)))
        };
        let kind_at = if is_word(1) { 1 } else { 2 };
        let kind = (arguments.len() > kind_at)
            .then(|| self.choose(arguments, kind_at, &SectionKind::NAMES))
            .transpose()?;
        let Some(node) = self.tree().argument(arguments, 1).filter(|_| kind_at == 2) else {
            return Ok((None, kind));
        };
        let (address, step) = (
            self.integer_within(node, 0..=0xFFFF, "an address")?,
            kind.map_or(PAGE_SIZE, SectionKind::window),
        );
        if address % step as i64 != 0 {
            let error = Diagnostic::error(format!(
                "this section can be mapped only at a multiple of ${step:04X}, but this is ${address:04X}"
            ));
            return Err(self
                .report(error.at(self.tree()[node].span).note("nexasm chooses the offset within the page")));
        }
        Ok((Some(address as u16), kind))
    }

    fn section_berth(&mut self, arguments: List) -> Outcome<(usize, Berth)> {
        self.refuse_in_block(
            |opener| opener == Extension::Compress,
            "a section has a place of its own, so it cannot be packed",
        )?;
        let node = self.required(arguments, 0)?;
        let Expr::Word(name) = self.tree()[node].expr else {
            return Err(self.error_at(node, "expected a name"));
        };
        let (address, kind) = self.section_shape(arguments)?;
        let Sections { placed, pass, .. } = &mut self.dialect.extensions().sections;
        let (demand, ram) = placed.get(&name).map_or((None, None), |&(demand, ram)| (Some(demand), ram));
        let index = *pass.indices.entry(name).or_insert_with(|| {
            let (address, kind) = (address.unwrap_or(DEFAULT_ADDRESS), kind.unwrap_or(SectionKind::Page));
            pass.layout.sections.push(Section { name, line: self.pass.line, kind, address, ram, size: 0 });
            pass.alignments.push(1);
            pass.alignments.len() - 1
        });
        let section = pass.layout.sections[index].clone();
        if address.is_some_and(|address| address != section.address)
            || kind.is_some_and(|kind| kind != section.kind)
        {
            let message = format!(
                "section {} is already `{}` at ${:04X}",
                quote(&self.tree()[name]),
                section.kind.name(),
                section.address
            );
            return Err(self.report(
                Diagnostic::error(message)
                    .related(self.lines[section.line as usize].span, "first opened here"),
            ));
        }
        let extent = ram.zip(demand).map_or(0..0, |(ram, demand)| ram..ram + demand.size);
        let place = self.dialect.section_place(extent).map_err(|reason| self.error(reason))?;
        let (ram, place) = ram.map_or((DEFAULT_POOL.0 * PAGE_SIZE, Place::Unbanked), |ram| (ram, place));
        Ok((index, Berth { kind: section.kind, address: section.address.into(), ram, place }))
    }

    fn innermost_section(&mut self) -> Option<usize> {
        self.dialect
            .extensions()
            .open
            .iter()
            .rev()
            .find_map(|block| if let Body::Section(index, _) = block.body { Some(index) } else { None })
    }

    fn end_section_part(&mut self) {
        let index = self.innermost_section();
        self.measure_section(index);
    }

    /// Before the bytes turn to another section, or to none.
    fn measure_section(&mut self, index: Option<usize>) {
        let (pass, end) = (&mut self.dialect.extensions().sections.pass, self.memory.emitted());
        let start = std::mem::replace(&mut pass.part_start, end);
        if let (Some(index), Some((size, alignment))) = (index, self.memory.section_extent()) {
            pass.layout.sections[index].size = size;
            pass.alignments[index] = pass.alignments[index].max(alignment);
            pass.layout.parts.extend((start < end).then_some((start..end, index)));
        }
    }

    /// `start` is how long the stream was when it opened.
    pub(super) fn close_section(&mut self, index: usize, start: usize) {
        self.measure_section(Some(index));
        D::come_back(self, self.memory.emitted() - start);
        self.memory.come_back();
        // The section around may have been opened again inside.
        if let Some(outer) = self.innermost_section() {
            let size = self.dialect.extensions().sections.pass.layout.sections[outer].size;
            self.memory.seek_in_section(size);
        }
    }

    /// The pages of the pool that hold no byte placed by hand.
    fn free_pages(&self, layout: &Layout, (first, last): (usize, usize)) -> Vec<usize> {
        let (entry_bank, barred) = self.dialect.banks_in_use();
        let mut is_free: Vec<bool> = (0..PAGE_COUNT).map(|page| barred >> (page / 2) & 1 == 0).collect();
        for run in self
            .memory
            .stream
            .runs()
            .filter(|run| !run.bytes.is_empty() && layout.section_at(run.bytes.start).is_none())
        {
            if let Some(start) = run.ram_offset(entry_bank) {
                is_free
                    .iter_mut()
                    .take((start + run.bytes.len()).div_ceil(PAGE_SIZE))
                    .skip(start / PAGE_SIZE)
                    .for_each(|is_free| *is_free = false);
            }
        }
        (first..=last).filter(|&page| is_free[page]).collect()
    }

    pub(super) fn place_sections(&mut self) {
        let sections = &mut self.dialect.extensions().sections;
        let (Pass { layout, alignments, pool, .. }, earlier) =
            (std::mem::take(&mut sections.pass), std::mem::take(&mut sections.placed));
        if layout.sections.is_empty() {
            sections.last_pass = layout;
            return;
        }
        let demand = |(section, alignment): (&Section, usize)| {
            let floor = earlier
                .get(&section.name)
                .filter(|_| self.pass.number >= STEADY_PASS)
                .map(|&(demand, _)| demand);
            Demand {
                kind: section.kind,
                size: section.size.max(
                    floor.map_or(0, |floor| floor.size.min(section.kind.capacity().unwrap_or(usize::MAX))),
                ),
                alignment: alignment.max(floor.map_or(1, |floor| floor.alignment)),
            }
        };
        let demands: Vec<Demand> = layout.sections.iter().zip(alignments).map(demand).collect();
        let pages = pool.map_or(DEFAULT_POOL, |(pages, _)| pages);
        let free = self.free_pages(&layout, pages);
        let places = place(&demands, free.iter().copied());
        let _ = self.charge(20 * demands.len() + demands.len() * demands.len() / 4096);

        let was = |section: &Section| earlier.get(&section.name).map(|&(demand, ram)| (demand.size, ram));
        self.pass.must_repeat |= layout
            .sections
            .iter()
            .zip(demands.iter().zip(&places))
            .any(|(section, (demand, &ram))| was(section) != Some((demand.size, ram)));
        let homeless: Vec<&Section> = layout
            .sections
            .iter()
            .zip(&places)
            .filter(|(_, ram)| ram.is_none())
            .map(|(section, _)| section)
            .collect();
        self.report_homeless(&homeless, pages, free.len());
        let placed =
            layout.sections.iter().map(|section| section.name).zip(demands.into_iter().zip(places)).collect();
        let sections = &mut self.dialect.extensions().sections;
        (sections.placed, sections.last_pass) = (placed, layout);
    }

    fn report_homeless(&mut self, homeless: &[&Section], (first, last): (usize, usize), free_pages: usize) {
        let excess = |section: &Section| {
            section.size.checked_sub(section.kind.capacity()?).filter(|&excess| excess > 0)
        };
        for (section, excess) in homeless.iter().filter_map(|section| Some((section, excess(section)?))) {
            let message = format!(
                "section {} has {} too many for `{}`",
                quote(&self.tree()[section.name]),
                count(excess, "byte"),
                section.kind.name()
            );
            let help = if section.kind == SectionKind::Page {
                "split it, or make it `16k`; data may be a `span`"
            } else {
                "split it; data may be a `span`"
            };
            self.report_placed(
                Diagnostic::error(message).at(self.lines[section.line as usize].span).help(help),
            );
        }
        let left_over: Vec<_> = homeless.iter().filter(|section| excess(section).is_none()).collect();
        if let Some(section) = left_over.first() {
            let bytes = count(left_over.iter().map(|section| section.size).sum::<usize>(), "byte");
            let message = format!(
                "pages {first} to {last} are full: there is no room for {bytes} in {}",
                count(left_over.len(), "section")
            );
            let mut error = Diagnostic::error(message)
                .at(self.lines[section.line as usize].span)
                .label("this is left over");
            if free_pages <= last - first {
                error = error
                    .note(format!("bytes placed by hand take {} of them", last - first + 1 - free_pages));
            }
            self.report_placed(error.help("`SECTIONPAGES FIRST, LAST` sets the pool"));
        }
    }
}
