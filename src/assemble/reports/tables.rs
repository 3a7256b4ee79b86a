//! The files that are tables of symbols: CSpect's map, `--sym`, `LABELSLIST` and the end of a listing.

use std::borrow::Cow;

use super::Trace;
use super::text::Text;
use crate::assemble::sjasmplus::Machine;
use crate::assemble::symbols::{NO_PAGE, Scope, Symbol, SymbolKind};
use crate::assemble::{Assembler, Reading};
use crate::output::nex::bank_at_entry;

pub const NEXT_PAGE_SIZE: usize = 0x2000;

pub struct Row<'a> {
    name: Cow<'a, [u8]>,
    value: u32,
    symbol: &'a Symbol,
}

/// A line that defines `name` in either dialect.
pub fn push_equ(text: &mut Vec<u8>, name: &[u8], value: u32) {
    text.extend(name);
    text.extend(b": EQU 0x");
    text.hex(value, 8);
    text.push(b'\n');
}

/// Leaves out what no other source could name.
pub fn equ_lines(table: &[Row]) -> Vec<u8> {
    let mut text = Vec::new();
    for row in table.iter().filter(|row| row.symbol.scope == Scope::OUTERMOST) {
        push_equ(&mut text, &row.name, row.value);
    }
    text
}

impl Assembler<'_> {
    /// The page of RAM that a symbol's or a record's page means. With no device, the map at entry decides.
    pub(super) fn page_in_ram(&self, page: i16, address: u16) -> Option<i16> {
        if page == NO_PAGE && self.reading != Reading::Klive && self.pass.sjasmplus.devices.is_empty() {
            return bank_at_entry(address, 0).map(|bank| i16::from(bank) * 2 + (address >> 13 & 1) as i16);
        }
        if self.reading == Reading::Klive {
            self.ram_page(page)
        } else {
            (0..NO_PAGE).contains(&page).then_some(page)
        }
    }

    fn page_size(&self) -> usize {
        let state = &self.pass.sjasmplus;
        state.device().or(state.devices.last()).map_or(NEXT_PAGE_SIZE, |device| device.model.page_size)
    }

    /// Every symbol that is a whole number, sorted by name.
    pub(super) fn symbol_table<'a>(&'a self, trace: &Trace) -> Vec<Row<'a>> {
        let row = |id| {
            let symbol: &Symbol = &self.symbols[id];
            let (own, value) = (&self.tree()[symbol.name], symbol.value.as_ref()?.whole()? as u32);
            let name = match (symbol.scope, self.reading) {
                (Scope::OUTERMOST, _) => own.into(),
                (_, Reading::Klive) => {
                    let owner = &self.tree()[*trace.owners.get(&id)?];
                    [if owner.is_empty() { b"_" } else { owner }, b".", own.strip_prefix(b"`").unwrap_or(own)]
                        .concat()
                        .into()
                }
                _ => [&self.tree()[*trace.owners.get(&id)?], b">", own].concat().into(),
            };
            Some(Row { name, value, symbol })
        };
        let defined = (0..self.symbols.len() as u32)
            .filter(|&id| self.symbols.find(self.symbols[id].scope, self.symbols[id].name).is_some());
        let mut table: Vec<Row> = defined.filter_map(row).collect();
        table.sort_by(|left, right| left.name.cmp(&right.name));
        if self.options.reports.sorts_in_any_case {
            table.sort_by_cached_key(|row| row.name.to_ascii_lowercase());
        }
        table
    }

    pub(super) fn cspect_map(&self, table: &[Row]) -> Vec<u8> {
        let (mut text, page_size) = (Vec::new(), self.page_size() as u32);
        let is_symbol = |name| {
            self.tree()
                .existing_name(name)
                .and_then(|name| self.symbols.find(Scope::OUTERMOST, name))
                .is_some()
        };
        for Row { name, value, symbol } in table {
            let (kind, page) = match (symbol.kind, self.page_in_ram(symbol.page, *value as u16)) {
                (SymbolKind::Constant, _) => (1, 0),
                (SymbolKind::Variable, _) => (2, 0),
                (SymbolKind::StructLayout, _) => (4, 0),
                (_, None) => (3, 0),
                (_, Some(page)) => (0, page as u32),
            };
            text.hex(value & 0xFFFF, 8);
            text.push(b' ');
            text.hex(page * page_size + (value & 0xFFFF) % page_size, 8);
            text.push(b' ');
            text.hex(kind, 2);
            text.push(b' ');
            let start = text.len();
            text.extend(name.iter().map(u8::to_ascii_uppercase));
            // CSpect takes what follows an `@` for a local label.
            if let Some(dot) = memchr::memrchr_iter(b'.', name).find(|&dot| is_symbol(&name[..dot])) {
                text[start + dot] = b'@';
            }
            text.push(b'\n');
        }
        text
    }

    /// For the Unreal Speccy emulator, which numbers a 48K machine's pages as a 128K one's.
    pub(super) fn labels_list(&self, table: &[Row], is_virtual: bool) -> Vec<u8> {
        let mut text = Vec::new();
        let is_48k =
            self.pass.sjasmplus.device().is_some_and(|device| device.model.machine == Machine::Spectrum48);
        let size = if is_virtual { 0x10000 } else { self.page_size() as u32 };
        for Row { name, value, symbol } in table {
            let page = self.page_in_ram(symbol.page, *value as u16).filter(|_| !is_virtual);
            let as_128k = |page: i16| [None, Some(5), Some(2), Some(0)].get(page as usize).copied().flatten();
            if let Some(page) = if is_48k { page.and_then(as_128k) } else { page } {
                text.extend((page < 10).then_some(b'0'));
                text.decimal(page.into());
            }
            text.push(b':');
            text.hex((value & 0xFFFF) % size, 4);
            text.push(b' ');
            text.extend(name.iter());
            text.push(b'\n');
        }
        text
    }

    /// An `X` marks a symbol that nothing uses.
    pub(super) fn list_symbols(&self, table: &[Row], text: &mut Vec<u8>) {
        text.extend(b"\nValue    Label\n------ - -----\n");
        for Row { name, value, symbol } in table {
            text.extend(b"0x");
            text.hex(*value, 4);
            text.extend(if symbol.is_used() { b"   " } else { b" X " });
            text.plain(name);
            text.push(b'\n');
        }
    }
}
