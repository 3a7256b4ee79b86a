//! Describes a NEX file.

use serde_json::{Value, json};

use super::report::{Report, address, counted};
use crate::check::{judge_nex, loaders};
use crate::output::nex::{self, Block, BlockKind, HEADER_SIZE, Header, NexFile, ReadError, bank_at_entry};
use crate::picture::ScreenMode;

pub(super) fn describe<'a>(bytes: &'a [u8], report: &mut Report<'a>) {
    let file = match nex::read(bytes) {
        Ok(file) => file,
        Err(error @ ReadError::NotNex) => return report.error("signature", 0, error),
        Err(error @ ReadError::ShortHeader(size)) => return report.error("cut-short", size, error),
    };
    describe_header(&file, report);
    if file.header.has_v1_3_fields() {
        describe_v1_3_fields(&file, report);
    } else if file.header.keep_expansion_bus != 0 {
        report.field("Expansion bus", "left as it is");
    }
    report.datum("header", header_data(&file.header));
    list_blocks(&file, report);
    list_parts(bytes, &file, report);

    report.findings = judge_nex(&file, bytes.len());
    let loaders = if report.is_sound() { loaders(&file) } else { Vec::new() };
    report.field("Loads with", list_or_none(&loaders, " and "));
    report.datum("loaders", loaders);
}

fn list_or_none(items: &[impl AsRef<str>], separator: &str) -> String {
    match items {
        [] => "none".to_owned(),
        _ => items.iter().map(AsRef::as_ref).collect::<Vec<_>>().join(separator),
    }
}

fn place(at: u16, header: &Header) -> String {
    match bank_at_entry(at, header.entry_bank) {
        Some(bank) => format!("{}, in bank {bank}", address(at)),
        None => format!("{}, in the ROM", address(at)),
    }
}

fn describe_header(file: &NexFile, report: &mut Report) {
    const COLOURS: [&str; 8] = ["black", "blue", "red", "magenta", "green", "cyan", "yellow", "white"];
    let colour = |number: u8| format!("{number} ({})", COLOURS[usize::from(number & 7)]);
    let header = &file.header;

    report.field("Version", header.version_name());
    report.field("RAM needed", if header.ram == 0 { "768K" } else { "1792K" });
    report.field("Least core", if header.core == [0; 3] { "any".to_owned() } else { header.core_name() });
    report.field("Banks", header.bank_count);
    let start =
        if header.pc == 0 { "none: it loads without running".to_owned() } else { place(header.pc, header) };
    report.field("Entry point", start);
    report.field("Stack", address(header.sp));
    report.field("Bank at $C000", header.entry_bank);
    report.field("Next registers", if header.preserve_registers == 0 { "reset" } else { "kept" });
    let handle = match header.file_handle {
        0 => "closed".to_owned(),
        1..0x4000 => "open, passed in BC".to_owned(),
        at => format!("open, stored at {}", place(at, header)),
    };
    report.field("File handle", handle);
    if header.extra_files != 0 {
        report.field("Extra files", format!("{} (no loader reads this)", header.extra_files));
    }

    let screen = |mode: ScreenMode| match mode {
        ScreenMode::HiRes => format!("{mode} with ink {}", colour(header.screen_colour >> 3 & 7)),
        _ if mode.is_wide() => format!("{mode} with palette offset {}", header.screen_colour & 15),
        _ => mode.to_string(),
    };
    let mut screens: Vec<_> = header.screens().into_iter().map(screen).collect();
    if header.has_tilemap_screen() {
        let [control, attribute, map, tiles] = header.tilemap_registers;
        screens.push(format!(
            "tilemap with $6B=${control:02X} $6C=${attribute:02X} $6E=${map:02X} $6F=${tiles:02X}"
        ));
    }
    report.field("Loading screen", list_or_none(&screens, ", then "));
    report.field("Palette", if file.block(BlockKind::Palette).is_some() { "in the file" } else { "none" });
    report.field("Border", colour(header.border));
    let mut bar = format!("{}, colour {}", if header.bar == 0 { "off" } else { "on" }, header.bar_colour);
    if header.screens().iter().any(|mode| mode.is_wide()) {
        bar += &format!(", on row {}", header.bar_row);
    }
    report.field("Loading bar", bar);
    let (each, last) = (counted(header.bank_delay, "frame"), counted(header.start_delay, "frame"));
    report.field("Delays", format!("{each} after each bank, {last} before starting"));
}

fn describe_v1_3_fields(file: &NexFile, report: &mut Report) {
    let header = &file.header;
    report.field("Copper code", if header.has_copper == 0 { "none" } else { "in the file" });
    report
        .field("Expansion bus", if header.keep_expansion_bus == 0 { "turned off" } else { "left as it is" });
    let command_line = match (header.command_line_address, header.command_line_size) {
        (0, _) | (_, 0) => "not copied".to_owned(),
        (at, size) => format!("up to {} copied to {}", counted(size, "byte"), place(at, header)),
    };
    report.field("Command line", command_line);
    report.field("First bank", format!("at offset {}", header.first_bank_offset));
    let checksum = match header.has_checksum {
        0 => "none".to_owned(),
        _ if header.checksum == file.computed_checksum() => format!("${:08X}, correct", header.checksum),
        _ => format!("${:08X}, wrong", header.checksum),
    };
    report.field("Checksum", checksum);
}

fn header_data(header: &Header) -> Value {
    let tilemap = header.has_tilemap_screen().then_some("tilemap");
    let screens: Vec<_> = header.screens().into_iter().map(ScreenMode::name).chain(tilemap).collect();
    json!({
        "version": header.version_name(),
        "ram": if header.ram == 0 { 768 } else { 1792 },
        "core": header.core_name(),
        "bank_count": header.bank_count,
        "banks": (0..nex::BANK_COUNT).filter(|&bank| header.has_bank(bank)).collect::<Vec<_>>(),
        "pc": header.pc,
        "sp": header.sp,
        "entry_bank": header.entry_bank,
        "preserve_registers": header.preserve_registers != 0,
        "file_handle": header.file_handle,
        "extra_files": header.extra_files,
        "screens": screens,
        "screen_bits": header.screen_bits,
        "extended_screen": header.extended_screen,
        "screen_colour": header.screen_colour,
        "tilemap_registers": header.tilemap_registers,
        "border": header.border,
        "bar": header.bar != 0,
        "bar_colour": header.bar_colour,
        "bar_row": header.bar_row,
        "bank_delay": header.bank_delay,
        "start_delay": header.start_delay,
        "copper": header.has_copper != 0,
        "keep_expansion_bus": header.keep_expansion_bus != 0,
        "command_line_address": header.command_line_address,
        "command_line_size": header.command_line_size,
        "first_bank_offset": header.first_bank_offset,
        "checksum": (header.has_checksum != 0).then_some(header.checksum),
    })
}

/// Up to the last byte that is not zero.
fn used(block: &Block) -> usize {
    block.bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)
}

fn list_blocks(file: &NexFile, report: &mut Report) {
    let row = |offset: usize, size: usize, what: String, remark| {
        [offset.to_string(), size.to_string(), what, remark]
    };
    let mut rows = vec![row(0, HEADER_SIZE, "header".to_owned(), String::new())];
    let mut data = Vec::new();
    for block in &file.blocks {
        let size = block.kind.size();
        let remark = match block.kind {
            _ if block.bytes.is_empty() => "missing".to_owned(),
            _ if block.bytes.len() < size => {
                format!("cut short after {}", counted(block.bytes.len(), "byte"))
            }
            BlockKind::Bank(_) => used(block).to_string(),
            _ => String::new(),
        };
        rows.push(row(block.offset, size, block.kind.to_string(), remark));

        let mut entry = match block.kind {
            BlockKind::Palette => json!({ "kind": "palette" }),
            BlockKind::Screen(mode) => json!({ "kind": "screen", "mode": mode.name() }),
            BlockKind::Copper => json!({ "kind": "copper" }),
            BlockKind::Bank(bank) => json!({ "kind": "bank", "bank": bank, "used": used(block) }),
        };
        entry["offset"] = block.offset.into();
        entry["size"] = size.into();
        entry["missing"] = (size - block.bytes.len()).into();
        data.push(entry);
    }
    if let (offset, size @ 1..) = (file.end_of_blocks(), file.appended.len()) {
        rows.push(row(offset, size, "appended data".to_owned(), String::new()));
        data.push(json!({ "kind": "appended", "offset": offset, "size": size, "missing": 0 }));
    }
    report.table(["Offset", "Size", "Block", "Without trailing zeros"], rows);
    report.datum("blocks", data);
}

fn list_parts<'a>(bytes: &'a [u8], file: &NexFile<'a>, report: &mut Report<'a>) {
    // With these endings, `.savenex screen` takes each back; only the wide ones need their type.
    let name = |kind| match kind {
        BlockKind::Palette => "palette.pal".to_owned(),
        BlockKind::Screen(ScreenMode::Ula) => "screen.scr".to_owned(),
        BlockKind::Screen(ScreenMode::LoRes) => "screen.slr".to_owned(),
        BlockKind::Screen(ScreenMode::HiRes) => "screen.shr".to_owned(),
        BlockKind::Screen(ScreenMode::HiColour) => "screen.shc".to_owned(),
        BlockKind::Screen(ScreenMode::Layer2) => "screen.sl2".to_owned(),
        BlockKind::Screen(mode) => format!("screen-{}.sl2", mode.dimensions().0),
        BlockKind::Copper => "copper.bin".to_owned(),
        BlockKind::Bank(bank) => format!("bank{bank:03}.bin"),
    };
    let parts = [("header.bin".to_owned(), &bytes[..HEADER_SIZE])]
        .into_iter()
        .chain(file.blocks.iter().map(|block| (name(block.kind), block.bytes)))
        .chain([("appended.bin".to_owned(), file.appended)]);
    report
        .parts
        .extend(parts.filter(|(_, bytes)| !bytes.is_empty()).map(|(name, bytes)| (name, bytes.into())));
}
