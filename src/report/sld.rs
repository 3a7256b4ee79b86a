//! Source Level Debugging data: one record for each instruction, symbol and comment that a debugger acts on.

use super::comments;
use super::keywords::{Comment, KeywordComments};
use super::places::Places;
use super::tables::NEXT_PAGE_SIZE;
use super::text::{Text, TooLarge};
use crate::output::nex::BANK_COUNT;
use crate::program::{Event, LineId, Owner, Program, Record, SymbolId, SymbolKind};
use crate::source::Span;
use crate::syntax::{Name, Reach, StatementId};

/// DeZog's number for the Next's ROM at $0000; that at $2000 is the next. It refuses code with no page.
const ROM_PAGE: i16 = 0xFE;
/// More of a line than this is not searched for each of its records.
const WIDE_LINE: usize = 256;

struct Writer<'a> {
    program: &'a Program,
    text: Vec<u8>,
    /// For the two places of a record, each of which moves on in its own way.
    places: [Places<'a>; 2],
    /// The last line outside the standard library, which stands for those inside it.
    last_own_line: Span,
    uses_library: bool,
}

pub fn sld(program: &Program) -> Result<Vec<u8>, TooLarge> {
    let keywords: Vec<&[u8]> = program.debug.keywords.iter().map(Vec::as_slice).collect();

    let mut text = b"|SLD.data.version|1\n".to_vec();
    if !keywords.is_empty() {
        text.extend(b"||K|KEYWORDS|");
        text.escaped(&keywords.join(&b','), b"|");
        text.push(b'\n');
    }
    let mut writer = Writer {
        program,
        text,
        places: [(); 2].map(|()| Places::new(&program.sources)),

        last_own_line: Span::default(),
        uses_library: program.sources.has_library(),
    };
    writer.write_records(KeywordComments::new(program, &keywords)).map(|()| writer.text)
}

impl<'a> Writer<'a> {
    fn span(&self, line: LineId) -> Span {
        self.program.span_of_line(line).unwrap_or_default()
    }

    fn write_records(&mut self, mut comments: KeywordComments) -> Result<(), TooLarge> {
        let device_of = |record: &Record| match record.event {
            Event::Device(index) => Some((index as usize, record.site)),
            _ => None,
        };
        // A debugger has to know the memory before anything in it.
        let first = self.program.trace.records.iter().find_map(device_of);
        let mut device = first.map_or(0, |(index, _)| index);
        self.write_device(device, first.map_or(Span::default(), |(_, line)| self.span(line)));
        for record in &self.program.trace.records {
            let span = self.span(record.line);
            match record.event {
                Event::Statement { is_made: false, .. } => {
                    self.note_own_line(record);
                    self.write_comments(record, comments.at(record))?;
                }
                Event::LastLine { .. } => self.write_comments(record, comments.at(record))?,
                Event::Instruction { .. } => self.write_in_memory(record, span, b"T|", b""),
                Event::Symbol { id, module, statement } => self.write_symbol(record, id, module, statement),
                Event::Module { name, is_end } => {
                    self.start_named_record(record, -1, record.address.into());
                    self.text.escaped(&self.program.tree[name], b"|,");
                    self.text.extend(if is_end { b",,,+endmod\n" } else { b",,,+module\n" });
                }
                Event::Device(index) if index as usize != device => {
                    device = index as usize;
                    self.write_device(device, self.span(record.site));
                }
                _ => {}
            }
            self.text.check_size()?;
        }
        Ok(())
    }

    fn is_in_library(&self, span: Span) -> bool {
        self.uses_library && self.program.sources.file_at(span.start).is_library
    }

    fn note_own_line(&mut self, record: &Record) {
        let site = self.span(record.site);
        if !self.is_in_library(site) {
            self.last_own_line = site;
        }
    }

    /// The line's number, and the columns of a statement that shares its line.
    fn write_line(&mut self, which: usize, span: Span) {
        let places = &mut self.places[which];
        let start = places.seek(span.start);
        let end = start + span.range().len();
        self.text.decimal(places.number() as i64);
        // Only a colon puts statements on one line.
        let has_colon =
            memchr::memchr(b':', &places.file.text[places.line.clone()][..places.line.len().min(WIDE_LINE)])
                .is_some();
        let is_alone = || {
            comments::start_of_line(places.file, start).is_some()
                && comments::end_of_code(places.file, end).is_some()
        };
        if (has_colon || places.line.len() > WIDE_LINE) && start < end && !is_alone() {
            for column in [start, end] {
                self.text.push(b':');
                self.text.decimal((column - places.line.start + 1) as i64);
            }
        }
    }

    fn start_record(&mut self, source: Span, definition: Option<Span>, page: i16, value: i64) {
        self.places[0].seek(source.start);
        let name = self.places[0].name();
        self.text.extend_from_slice(&name);
        self.text.push(b'|');
        self.write_line(0, source);
        self.text.push(b'|');
        if let Some(definition) = definition {
            self.places[1].seek(definition.start);
            let other = self.places[1].name();
            self.text.extend_from_slice(if other == name { &[] } else { &other });
            self.text.push(b'|');
            self.write_line(1, definition);
        } else {
            self.text.extend(b"|0");
        }
        for number in [page.into(), value] {
            self.text.push(b'|');
            self.text.decimal(number);
        }
        self.text.push(b'|');
    }

    /// The source and the definition of what stands at `span`. No debugger could open a library file.
    fn positions(&self, record: &Record, span: Span) -> Option<(Span, Option<Span>)> {
        let is_in_macro = record.site != record.line;
        let source = if is_in_macro { self.span(record.site) } else { span };
        if self.is_in_library(source) {
            return None;
        }
        Some(match Some(span).filter(|&span| is_in_macro && !self.is_in_library(span)) {
            Some(definition) if record.is_swapped => (definition, Some(source)),
            definition => (source, definition),
        })
    }

    fn page(&self, page: i16, address: u16) -> Option<i16> {
        let is_rom = address < 0x4000 && self.program.devices.is_empty();
        self.program.page_in_ram(page, address).or(is_rom.then_some(ROM_PAGE + (address >> 13) as i16))
    }

    fn write_in_memory(&mut self, record: &Record, span: Span, kind: &[u8], data: &[u8]) {
        if let (Some(page), Some((source, definition))) =
            (self.page(record.page, record.address), self.positions(record, span))
        {
            self.start_record(source, definition, page, record.address.into());
            self.text.extend_from_slice(kind);
            self.text.plain(data);
            self.text.push(b'\n');
        }
    }

    fn start_named_record(&mut self, record: &Record, page: i16, value: i64) {
        let span = self.span(record.line);
        let (source, definition) = self.positions(record, span).unwrap_or_else(|| {
            let sources = &self.program.sources;
            let includer =
                self.program.sources.includers(span).find(|span| !sources.file_at(span.start).is_library);
            (includer.unwrap_or(self.last_own_line), None)
        });
        self.start_record(source, definition, page, value);
        self.text.extend(b"L|");
    }

    fn write_device(&mut self, index: usize, span: Span) {
        let model = self.program.devices.get(index);
        let (size, count, slots) = model.map_or((NEXT_PAGE_SIZE, 2 * usize::from(BANK_COUNT), 8), |model| {
            (model.page_size, model.page_count, model.initial_pages.len())
        });
        let addresses: Vec<String> = (0..slots).map(|slot| (slot * size).to_string()).collect();
        self.start_record(span, None, -1, -1);
        let data = format!(
            "Z|pages.size:{size},pages.count:{count},slots.count:{slots},slots.adr:{}\n",
            addresses.join(",")
        );
        self.text.extend(data.bytes());
    }

    fn write_symbol(&mut self, record: &Record, id: SymbolId, module: Name, statement: StatementId) {
        let (tree, symbol) = (&self.program.tree, &self.program.symbols[id as usize]);
        let Some(value) = symbol.value.as_ref().and_then(|value| value.whole()) else { return };
        let (statement, name) = (&tree[statement], &tree[symbol.name]);
        let has_page =
            symbol.has_stated_page || matches!(symbol.kind, SymbolKind::Label | SymbolKind::StructData);
        let page = self.page(symbol.page, value as u16).filter(|_| has_page);
        self.start_named_record(record, page.unwrap_or(-1), (value as i32).into());

        let owner = self
            .program
            .trace
            .owners
            .get(&id)
            .map(|&(Owner::Label(owner) | Owner::Calls(owner))| &tree[owner]);
        let local = statement
            .label
            .map(|label| label.reference)
            .filter(|label| matches!(label.reach, Reach::Local | Reach::UnderMain));
        let under_main =
            || Some((name.strip_suffix(&tree[local?.name])?.strip_suffix(b".")?, &tree[local?.name]));
        let (outer, local) = match owner {
            Some(owner) => {
                (if owner.is_empty() { b"_" } else { owner }, name.strip_prefix(b"`").unwrap_or(name))
            }
            None => under_main().unwrap_or((name, b"")),
        };
        let inside = outer.strip_prefix(&tree[module]).and_then(|rest| rest.strip_prefix(b"."));
        let (module, main) = inside.map_or((&b""[..], outer), |main| (&tree[module], main));
        for part in [module, main, local] {
            self.text.escaped(part, b"|,");
            self.text.push(b',');
        }
        self.text.pop();
        let traits: [(bool, &[u8]); 6] = [
            (!local.is_empty(), b",+local"),
            (symbol.kind == SymbolKind::Constant, b",+equ"),
            (owner.is_some() && record.site != record.line, b",+macro"),
            (symbol.kind == SymbolKind::StructLayout, b",+struct_def"),
            (symbol.kind == SymbolKind::StructData, b",+struct_data"),
            (symbol.is_used, b",+used"),
        ];
        traits.iter().filter(|(holds, _)| *holds).for_each(|(_, word)| self.text.extend_from_slice(word));
        self.text.push(b'\n');
    }

    fn write_comments(&mut self, record: &Record, comments: &[Comment]) -> Result<(), TooLarge> {
        for &(span, comment) in comments {
            // DeZog reads only the comments that start with a semicolon.
            match comment.strip_prefix(b"//") {
                Some(text) => self.write_in_memory(record, span, b"K|;", text),
                None => self.write_in_memory(record, span, b"K|", comment),
            }
            self.text.check_size()?;
        }
        Ok(())
    }
}
