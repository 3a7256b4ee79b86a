//! Whether a NEX file starts where its author would expect.

use crate::diagnostic::{Diagnostic, Warning, quote};
use crate::output::nex::{BANK_SIZE, Header, ram_at_entry};
use crate::program::{Content, NexOrigin, Program, SymbolKind};

/// Fewer bytes of data than this at a stated entry point may be an instruction written as numbers.
const SURELY_DATA: usize = 8;

pub fn doubt(program: &Program, header: &Header, origin: &NexOrigin) -> Option<Diagnostic> {
    let span = origin.entry.and_then(|entry| entry.span).or(origin.span);
    let doubt = match ram_at_entry(header.pc, header.entry_bank) {
        None => outside_ram(program, header.pc, origin),
        Some(ram) => {
            wrong_page(program, header, origin, ram).or_else(|| wrong_bytes(program, header, origin, ram))
        }
    };
    doubt.map(|doubt| Diagnostic { span: doubt.span.or(span), ..doubt })
}

fn warning(message: String) -> Diagnostic {
    Diagnostic::warning(Warning::EntryPoint, message)
}

fn outside_ram(program: &Program, pc: u16, origin: &NexOrigin) -> Option<Diagnostic> {
    const ORG_HELP: &str = "put `ORG $8000` before the code";
    let is_label = |id| program.symbols[id as usize].kind == SymbolKind::Label;
    let never_runs = || warning("the entry point is 0, so the file loads but never runs".into());
    match (pc, origin.entry) {
        // A debugger starts each test itself.
        (0, None) if program.symbols.iter().any(|symbol| program.is_test(symbol)) => None,
        (0, None) => program.stream.first_instruction.map(|_| {
            never_runs().help("give the start's label after the file's name, or 0 if this is meant")
        }),
        (0, Some(entry)) => entry.label.filter(|&id| is_label(id)).map(|_| never_runs().help(ORG_HELP)),
        _ => Some(warning(format!("the entry point ${pc:04X} is in the ROM")).help(ORG_HELP)),
    }
}

fn wrong_page(program: &Program, header: &Header, origin: &NexOrigin, ram: usize) -> Option<Diagnostic> {
    let label = &program.symbols[origin.entry?.label? as usize];
    let (page, mapped) = (program.next_page(label.page, header.pc)?, (ram / (BANK_SIZE / 2)) as i16);
    if label.kind != SymbolKind::Label || page == mapped {
        return None;
    }
    let name = quote(&program.tree[label.name]);
    let doubt = warning(format!(
        "the entry point {name} is in page {page}, but the program starts with page {mapped} at ${:04X}",
        header.pc
    ));
    Some(if header.pc >= 0xC000 && page % 2 == mapped % 2 {
        doubt.help(format!("make {} the entry bank", page / 2))
    } else {
        doubt.help("start in bank 2, at $8000, and map the page from there")
    })
}

fn wrong_bytes(program: &Program, header: &Header, origin: &NexOrigin, ram: usize) -> Option<Diagnostic> {
    let (stream, pc) = (&program.stream, header.pc);
    let Some(offset) = stream.last_written_in(ram..ram + 1, header.entry_bank, origin.emitted) else {
        let doubt = Diagnostic::warning(
            Warning::EntryUnwritten,
            format!("nothing was written at the entry point, ${pc:04X}"),
        );
        return Some(
            doubt.note(format!("when the program starts, that address is in bank {}", ram / BANK_SIZE)),
        );
    };
    let first = stream.emission_at(offset)?;
    let (span, is_stated) = (program.span_of_line(first.line)?, origin.entry.is_some());
    let entry_help = if program.conventions.has_devices {
        "name the start after `END`"
    } else {
        "name the start with `.ent`"
    };
    if program.sources.file_at(span.start).is_library {
        let is_named = origin
            .entry
            .and_then(|entry| entry.label)
            .and_then(|id| program.symbols[id as usize].line)
            .and_then(|line| program.span_of_line(line))
            .is_some_and(|span| program.sources.file_at(span.start).is_library);
        let includer = program.sources.includers(span).last().filter(|_| !is_stated);
        let doubt = warning(format!("the entry point ${pc:04X} is in the standard library"))
            .help("include the library after your own code");
        return (!is_named).then(|| Diagnostic {
            span: includer,
            ..if is_stated { doubt } else { doubt.help(format!("or {entry_help}")) }
        });
    }
    let data_end = stream
        .emissions_from(offset)
        .take_while(|each| each.content == Content::Data)
        .take(SURELY_DATA)
        .last();
    let is_data = data_end.is_some_and(|last| last.bytes.end - offset >= SURELY_DATA)
        || !is_stated && first.content == Content::Binary;
    // Zeros are `nop`s, so reserved room that leads on to code does no harm.
    let leads_to_code = || {
        let next = stream.emission_at(first.bytes.end).filter(|next| next.content == Content::Code);
        let is_adjacent = || {
            stream
                .runs_within(offset..first.bytes.end + 1)
                .all(|run| run.address - i64::from(pc) == (run.bytes.start - offset) as i64)
        };
        next.is_some() && stream.bytes[offset..first.bytes.end].iter().all(|&byte| byte == 0) && is_adjacent()
    };
    stream.first_instruction.filter(|_| is_data && !leads_to_code()).map(|_| {
        let doubt = warning(format!("the entry point ${pc:04X} is in data"));
        if is_stated {
            doubt.related(span, "the program would start here")
        } else {
            doubt.at(span).label("the program would start here").help(entry_help)
        }
    })
}
