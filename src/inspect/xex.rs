//! Describes an Atari load file.

use serde_json::json;

use super::report::{Report, address, counted};
use crate::output::xex::{self, Block, Damage};

pub(super) fn describe<'a>(bytes: &'a [u8], report: &mut Report<'a>) {
    let file = xex::read(bytes);
    let inits: Vec<_> = file.blocks.iter().filter_map(Block::init).collect();
    if !file.blocks.is_empty() {
        report.field("Segments", file.blocks.iter().filter(|block| block.address.is_some()).count());
        report.field("Init calls", inits.len());
        report.field("Run address", file.run().map_or("none".to_owned(), address));
    }
    report.table(["Offset", "Size", "Addresses", "Notes"], file.blocks.iter().map(row));

    let datum = |block: &Block| {
        json!({
            "kind": if block.address.is_some() { "segment" } else { "raw" },
            "offset": block.offset,
            "size": block.bytes.len(),
            "first": block.address,
            "last": last_address(block),
            "repeats_marker": block.repeats_marker,
            "init": block.init(),
            "run": block.run(),
        })
    };
    report.datum("run", file.run());
    report.datum("inits", inits);
    report.datum("blocks", file.blocks.iter().map(datum).collect::<Vec<_>>());

    let digits = file.blocks.len().to_string().len().max(2);
    for (number, block) in (1..).zip(&file.blocks) {
        let place = block.address.map_or("raw".to_owned(), |first| format!("{first:04X}"));
        report.parts.push((format!("{number:0digits$}-{place}.bin"), block.bytes.into()));
    }

    if let Some(raw) = file.blocks.iter().find(|block| block.address.is_none()) {
        let size = counted(raw.bytes.len(), "byte");
        let message =
            format!("a raw block of {size}: the file loads only if the init routine before it reads it");
        report.warning("raw-block", raw.offset, message);
    }
    if let Some((offset, damage)) = file.damage {
        let code = match damage {
            Damage::NoMarker | Damage::MadsObject => "signature",
            Damage::Dos1 => "dos-1",
            Damage::ShortHeader | Damage::ShortSegment { .. } => "cut-short",
            Damage::Backwards { .. } | Damage::TooManyBlocks => "segment",
        };
        report.error(code, offset, damage);
    }
}

fn last_address(block: &Block) -> Option<u16> {
    Some(block.address? + (block.bytes.len() - 1) as u16)
}

fn row(block: &Block) -> [String; 4] {
    let place = match block.address.zip(last_address(block)) {
        Some((first, last)) => format!("{}-{}", address(first), address(last)),
        None => "raw block".to_owned(),
    };
    let notes = [
        block.repeats_marker.then(|| "after FF FF".to_owned()),
        block.init().map(|init| format!("init {}", address(init))),
        block.run().map(|run| format!("run {}", address(run))),
    ];
    let notes: Vec<_> = notes.into_iter().flatten().collect();
    [block.offset.to_string(), block.bytes.len().to_string(), place, notes.join(", ")]
}
