//! `--memory-map`: a picture of every used bank, coloured by section or source file.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::ops::Range;

use indexmap::IndexMap;

use super::xml_escaped;
use crate::diagnostic::count;
use crate::output::nex::{BANK_SIZE, PAGE_SIZE};
use crate::program::Program;
use crate::source::FileId;

const LEFT: usize = 150;
const TOP: usize = 64;
const BAR_WIDTH: usize = 1024;
const ROW: usize = 30;
const WIDTH: usize = LEFT + BAR_WIDTH + 110;
const LEGEND_COLUMNS: usize = 3;
const LEGEND_ROW: usize = 20;
const LETTER_WIDTH: usize = 7;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Owner {
    Section(usize),
    File(FileId),
}

/// By bank, the parts that each owner has written, in that order. Owners are numbered as in the second map, which
/// counts their bytes.
type Pieces = (BTreeMap<usize, Vec<(Range<usize>, usize)>>, IndexMap<Owner, usize>);

fn pieces(program: &Program) -> Pieces {
    let (mut banks, mut owners): Pieces = Default::default();
    for run in program.stream.runs().filter(|run| !run.bytes.is_empty()) {
        let Some(ram) = run.ram_offset(program.entry_bank()) else { continue };
        for emission in
            program.stream.emissions_from(run.bytes.start).take_while(|each| each.bytes.start < run.bytes.end)
        {
            let bytes = emission.bytes.start.max(run.bytes.start)..emission.bytes.end.min(run.bytes.end);
            let file = || {
                Owner::File(
                    program.sources.id_at(program.span_of_line(emission.line).unwrap_or_default().start),
                )
            };
            let entry =
                owners.entry(program.layout.section_at(bytes.start).map_or_else(file, Owner::Section));
            let (owner, start) = (entry.index(), ram + bytes.start - run.bytes.start);
            *entry.or_default() += bytes.len();
            let (parts, part) = (
                banks.entry(start / BANK_SIZE).or_default(),
                start % BANK_SIZE..start % BANK_SIZE + bytes.len(),
            );
            match parts.last_mut() {
                Some((last, known)) if *known == owner && last.end == part.start => last.end = part.end,
                _ => parts.push((part, owner)),
            }
        }
    }
    (banks, owners)
}

/// Steps of the golden angle keep neighbours apart.
fn colour(owner: usize) -> String {
    format!("hsl({},{}%,{}%)", (200 + owner * 1375 / 10) % 360, 60 + owner % 2 * 15, 62 + owner % 3 * 7)
}

/// Its end, if the whole does not fit in `width`.
fn shortened(name: &str, width: usize) -> String {
    let (room, length) = (width / LETTER_WIDTH, name.chars().count());
    xml_escaped(&if length <= room {
        name.into()
    } else {
        format!("…{}", name.chars().skip(length + 1 - room).collect::<String>())
    })
}

pub fn memory_map(program: &Program) -> Vec<u8> {
    let (banks, owners) = pieces(program);
    let name = |owner: &Owner| match *owner {
        Owner::Section(index) => {
            format!("section {}", String::from_utf8_lossy(&program.tree[program.layout.sections[index].name]))
        }
        Owner::File(id) => program.sources.file(id).path.to_string_lossy().replace('\\', "/"),
    };
    let names: Vec<String> = owners.keys().map(name).collect();
    let legend_top = TOP + banks.len() * ROW + 24;
    let height = legend_top + names.len().div_ceil(LEGEND_COLUMNS) * LEGEND_ROW + 12;

    let (mut rows, mut total) = (String::new(), 0);
    for (row, (&bank, parts)) in banks.iter().enumerate() {
        total += draw_bank(&mut rows, TOP + row * ROW, bank, parts, &names);
    }
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height}\" viewBox=\"0 0 {WIDTH} {height}\" \
         font-family=\"sans-serif\" font-size=\"12\">\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n\
         <text x=\"12\" y=\"26\" font-size=\"16\">{} used and {} free in {}</text>\n",
        count(total, "byte"),
        banks.len() * BANK_SIZE - total,
        count(banks.len(), "bank"),
    );
    for offset in (0..BANK_SIZE).step_by(0x1000) {
        let _ = writeln!(
            svg,
            "<text x=\"{}\" y=\"{}\" fill=\"#666\">${offset:04X}</text>",
            LEFT + offset * BAR_WIDTH / BANK_SIZE,
            TOP - 6
        );
    }
    svg += &rows;
    let mut by_size: Vec<_> = owners.values().enumerate().collect();
    by_size.sort_by_key(|&(_, size)| std::cmp::Reverse(size));
    let (column_width, column_length) = (WIDTH / LEGEND_COLUMNS, names.len().div_ceil(LEGEND_COLUMNS));
    for (place, (owner, size)) in by_size.into_iter().enumerate() {
        let (x, y) =
            (12 + place / column_length * column_width, legend_top + place % column_length * LEGEND_ROW);
        let _ = writeln!(
            svg,
            "<rect x=\"{x}\" y=\"{}\" width=\"14\" height=\"14\" fill=\"{}\"/><text x=\"{}\" y=\"{y}\" text-anchor=\"end\">{size}</text>\
             <text x=\"{}\" y=\"{y}\">{}</text>",
            y - 11,
            colour(owner),
            x + 70,
            x + 78,
            shortened(&names[owner], column_width - 100),
        );
    }
    (svg + "</svg>\n").into()
}

/// Returns how many of its bytes are used.
fn draw_bank(
    svg: &mut String,
    y: usize,
    bank: usize,
    parts: &[(Range<usize>, usize)],
    names: &[String],
) -> usize {
    let (height, baseline, mut is_used) = (ROW - 6, y + 16, vec![false; BANK_SIZE]);
    let pixels = |bytes: usize| bytes as f64 * BAR_WIDTH as f64 / BANK_SIZE as f64;
    let _ = writeln!(
        svg,
        "<text x=\"12\" y=\"{baseline}\">Bank {bank} <tspan fill=\"#666\">({}, {})</tspan></text>\
         <rect x=\"{LEFT}\" y=\"{y}\" width=\"{BAR_WIDTH}\" height=\"{height}\" fill=\"#eee\"/>",
        2 * bank,
        2 * bank + 1,
    );
    for (part, owner) in parts {
        is_used.iter_mut().take(part.end).skip(part.start).for_each(|is_used| *is_used = true);
        let (x, width, name) =
            (LEFT as f64 + pixels(part.start), pixels(part.len()).max(0.5), &names[*owner]);
        let _ = writeln!(
            svg,
            "<rect x=\"{x:.2}\" y=\"{y}\" width=\"{width:.2}\" height=\"{height}\" fill=\"{}\"><title>{}: {} from page {}, offset ${:04X}</title></rect>",
            colour(*owner),
            xml_escaped(name),
            count(part.len(), "byte"),
            2 * bank + part.start / PAGE_SIZE,
            part.start % PAGE_SIZE,
        );
        if width >= 8.0 * LETTER_WIDTH as f64 {
            let short = name.strip_prefix("section ").or(name.rsplit('/').next()).unwrap_or(name);
            let _ = writeln!(
                svg,
                "<text x=\"{:.2}\" y=\"{baseline}\" pointer-events=\"none\">{}</text>",
                x + 4.0,
                shortened(short, width as usize - 6)
            );
        }
    }
    let used = is_used.iter().filter(|&&is_used| is_used).count();
    let _ = writeln!(
        svg,
        "<path d=\"M{} {y}v{height}\" stroke=\"#0006\" stroke-dasharray=\"2\"/><text x=\"{}\" y=\"{baseline}\" text-anchor=\"end\">{} free</text>",
        LEFT + BAR_WIDTH / 2,
        WIDTH - 12,
        BANK_SIZE - used,
    );
    used
}
