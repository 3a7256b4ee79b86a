#![no_main]

use nexasm::Dialect::Sjasmplus;

/// Every name opens the same bytes, so each reader gets its turn.
const SOURCE: &[u8] = br#"
    includeimage "level.tmx", tilemap
    includeimage "tiles.tsx", tileset8
    includeimage "sheet.aseprite", sprites4
    includeimage "sheet.aseprite", tilemap, "sheet.aseprite"
    includeimage "sheet.aseprite", layer2, "colours.nxp"
    includeimage "font.aseprite", tiles1
    includepalette "colours.gpl"
    includepalette "colours.act", sprites8
    includepalette "colours.npl", tileset
"#;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| nexasm_fuzz::assemble(Sjasmplus, SOURCE, bytes, u64::MAX));
