//! Judges a NEX file by what `nexload` (the Next's own loader) and `nexload2` do with it.

use super::report::{Report, address, counted};
use crate::output::nex::{
    BANK_COUNT, BANK_SIZE, BlockKind, FIRST_EXPANDED_BANK, Header, MAX_COMMAND_LINE, NexFile, Version,
    bank_at_entry,
};
use crate::picture::{Palette, ScreenMode};

const NEWEST_MAJOR_CORE: u8 = 3;

pub(super) fn check(file: &NexFile, size: usize, report: &mut Report) {
    check_version(file, report);
    check_length(file, size, report);
    check_banks(&file.header, report);
    check_screens(file, report);
    check_start(file, report);
    if file.header.version() == Some(Version::V1_3) {
        check_v1_3_fields(file, size, report);
    }
}

/// Which loaders read the blocks where they are.
pub(super) fn loaders(file: &NexFile) -> Vec<&'static str> {
    let header = &file.header;
    let has_palette = file.block(BlockKind::Palette).is_some();
    let is_v1_3 = header.has_v1_3_fields();
    let nexload = !is_v1_3 && header.nexload_reads_palette() == has_palette;
    let nexload2 = header.nexload2_reads_palette() == has_palette && (is_v1_3 || !has_v1_3_blocks(header));
    [(nexload, "nexload"), (nexload2, "nexload2")].into_iter().filter(|row| row.0).map(|row| row.1).collect()
}

/// `nexload2` acts on these bytes in a file of any version.
fn has_v1_3_blocks(header: &Header) -> bool {
    header.size_of_v1_3_blocks() > 0 || skips_older_screens(header)
}

fn skips_older_screens(header: &Header) -> bool {
    header.extended_screen != 0 && header.screens().iter().any(|mode| !mode.is_wide())
}

fn check_version(file: &NexFile, report: &mut Report) {
    let header = &file.header;
    let version = version_text(header);
    match header.version() {
        None => report.error("version", 4, format!("version {version} is unknown: the loaders take V1.0 to V1.3")),
        Some(Version::V1_3) => {
            report.warning("nexload2", 4, "the Next's own loader refuses V1.3, so the file needs `nexload2`");
        }
        Some(_) if (1..=file.appended.len()).contains(&header.size_of_v1_3_blocks()) => report.error(
            "version",
            4,
            format!(
                "the file is marked {version} but has a V1.3 screen or copper code, which the Next's own loader \
                 would load in place of the banks"
            ),
        ),
        Some(_) if has_v1_3_blocks(header) => report.warning(
            "version",
            152,
            format!("V1.3 fields are set in a {version} file, so `nexload2` would look for the wrong blocks"),
        ),
        Some(_) => {}
    }
    if header.core[0] > NEWEST_MAJOR_CORE || header.core[1] > 15 {
        let core = core_text(header);
        let message =
            format!("a Next refuses the file unless it has core {core}, which nexasm does not know of");
        report.warning("core", 135, message);
    }
}

fn check_length(file: &NexFile, size: usize, report: &mut Report) {
    if let Some(block) = file.blocks.iter().find(|block| block.bytes.len() < block.kind.size()) {
        let missing = counted(file.end_of_blocks() - size, "byte");
        let message =
            format!("the file is cut short by {missing}; the first block that is not whole: {}", block.kind);
        report.error("cut-short", size, message);
    }
}

fn check_banks(header: &Header, report: &mut Report) {
    let present: Vec<_> = (0..BANK_COUNT).filter(|&bank| header.has_bank(bank)).collect();
    if present.len() != usize::from(header.bank_count) {
        let (stated, marked) = (counted(header.bank_count, "bank"), present.len());
        let message =
            format!("the header counts {stated} but its array marks {marked}; the loaders go by the array");
        report.warning("bank-count", 9, message);
    }
    if header.entry_bank >= BANK_COUNT {
        let message =
            format!("the entry bank is {}, but the last bank is {}", header.entry_bank, BANK_COUNT - 1);
        report.error("entry-bank", 139, message);
    }
    let highest = present.iter().copied().chain([header.entry_bank]).filter(|&bank| bank < BANK_COUNT).max();
    if let Some(bank) = highest.filter(|&bank| bank >= FIRST_EXPANDED_BANK && header.ram == 0) {
        let message = format!("the file asks for 768K of RAM, but bank {bank} exists only with 1792K");
        report.warning("ram", 8, message);
    }
}

fn check_screens(file: &NexFile, report: &mut Report) {
    let header = &file.header;
    let has_palette = file.block(BlockKind::Palette).is_some();
    if header.has_v1_3_fields() {
        if let Some(number @ (0 | 4..)) = header.extended_screen() {
            report.warning(
                "screen",
                152,
                format!("there is no V1.3 screen of type {number}, so none is shown"),
            );
        }
        if skips_older_screens(header) {
            let message =
                "with a V1.3 screen type set, `nexload2` does not read the older screens that the file has";
            report.error("screen", 152, message);
        }
        return;
    }
    if header.nexload_reads_palette() != header.nexload2_reads_palette() {
        let loader = if header.nexload_reads_palette() == has_palette {
            "`nexload2`"
        } else {
            "the Next's own loader"
        };
        let message = format!(
            "the loaders disagree on whether these screens have a palette block: {loader} would load \
             everything 512 bytes off"
        );
        report.warning("palette", 10, message);
    } else if !has_palette && file.appended.len() == Palette::SIZE && header.file_handle == 0 {
        let message = "the file is 512 bytes longer than its blocks; if that is a palette which the header does \
                       not announce, everything loads 512 bytes off";
        report.warning("palette", 10, message);
    }
    if header.bar != 0 && header.has_bank(11) && !header.screens().contains(&ScreenMode::Layer2) {
        let message =
            "the Next's own loader draws its bar over the last 512 bytes of bank 11, with any screen";
        report.warning("bar", 130, message);
    }
}

fn check_start(file: &NexFile, report: &mut Report) {
    let header = &file.header;
    if header.pc == 0 {
        return;
    }
    let pc = address(header.pc);
    match bank_at_entry(header.pc, header.entry_bank) {
        None => report.warning("entry-point", 14, format!("the entry point {pc} is in the ROM")),
        Some(bank) if !header.has_bank(bank) => {
            // Tiny programs do live in their loading screen.
            let in_ram = usize::from(bank) * BANK_SIZE + usize::from(header.pc) % BANK_SIZE;
            if !header
                .screens()
                .into_iter()
                .flat_map(ScreenMode::ram_ranges)
                .any(|range| range.contains(&in_ram))
            {
                let message = format!("the entry point {pc} is in bank {bank}, which the file does not have");
                report.error("entry-point", 14, message);
            }
        }
        Some(_) => {}
    }
    if (1..=0x4001).contains(&header.sp) {
        let message =
            format!("the stack at {} grows into the ROM, where nothing can be pushed", address(header.sp));
        report.warning("stack", 12, message);
    }
}

fn check_v1_3_fields(file: &NexFile, size: usize, report: &mut Report) {
    let header = &file.header;
    let (stated, found) = (header.first_bank_offset, file.first_bank_offset());
    if stated as usize != found {
        let message =
            format!("the first bank's offset is given as {stated} but is {found}, so `nexload2` stops");
        report.error("bank-offset", 144, message);
    }

    let (start, length) = (header.command_line_address, header.command_line_size);
    let fits = start >= 0x4000
        && length <= MAX_COMMAND_LINE
        && start.checked_add(length.saturating_sub(1)).is_some();
    if start != 0 && length != 0 && !fits {
        let message = format!(
            "the command-line buffer of {} at {} must lie in $4000-$FFFF and have at most {MAX_COMMAND_LINE}",
            counted(length, "byte"),
            address(start)
        );
        report.warning("command-line", 148, message);
    }

    // A short file cannot match, and already has its error.
    if header.has_checksum == 0 || size < file.end_of_blocks() {
        return;
    }
    let (stored, computed) = (header.checksum, file.computed_checksum());
    if stored == computed {
        return;
    }
    let mismatch = format!("the checksum is ${stored:08X} but should be ${computed:08X}");
    if stored == file.sjasmplus_checksum() {
        let cause = "sjasmplus summed an unfinished header; the blocks are intact, and no loader checks";
        report.warning("checksum", 508, format!("{mismatch}: {cause}"));
    } else {
        report.error(
            "checksum",
            508,
            format!("{mismatch}: the file was damaged or changed after it was made"),
        );
    }
}

pub(super) fn version_text(header: &Header) -> String {
    header.version_text.escape_ascii().to_string()
}

pub(super) fn core_text(header: &Header) -> String {
    header.core.map(|part| part.to_string()).join(".")
}
