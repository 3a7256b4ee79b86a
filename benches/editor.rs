//! Times the language server: `cargo bench --bench editor -- FOLDER FILE`, where FILE is the source to edit.

#[path = "../tests/lsp/client.rs"]
mod client;

use std::time::Instant;

use client::{Client, uri};
use serde_json::json;

const EDITS: usize = 1_000;

#[rustfmt::skip]
const REQUESTS: [&str; 12] = [
    "definition", "references", "documentHighlight", "hover", "completion", "signatureHelp", "codeAction",
    "documentSymbol", "inlayHint", "semanticTokens/full", "foldingRange", "rename",
];

fn milliseconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64() * 1000.0
}

fn report(what: &str, mut times: Vec<f64>) {
    times.sort_by(f64::total_cmp);
    println!(
        "{what:24} median {:6.1} ms, 95% within {:6.1} ms",
        times[times.len() / 2],
        times[times.len() * 95 / 100]
    );
}

/// Only Linux tells.
fn memory(client: &Client) -> String {
    let status = std::fs::read_to_string(format!("/proc/{}/status", client.server.id())).unwrap_or_default();
    let lines = status.lines().filter(|line| line.starts_with("VmRSS") || line.starts_with("VmHWM"));
    lines.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let [folder, file] = &arguments[..] else {
        return println!("name a project's folder, and a source in it");
    };
    let folder = std::path::absolute(folder).unwrap();
    let text = String::from_utf8_lossy(&std::fs::read(folder.join(file)).unwrap()).into_owned();
    let (mut client, uri) =
        (Client::start(env!("CARGO_BIN_EXE_nexasm"), &folder, json!({})), uri(&folder.join(file)));
    client.open(&uri, &text);
    let calls: Vec<_> = text
        .lines()
        .enumerate()
        .filter_map(|(line, text)| Some((line, text.to_lowercase().find("call ")? + 6)))
        .collect();
    let ask = |client: &mut Client, method: &str, turn: usize| {
        let (line, column) = calls.get(turn % calls.len().max(1)).copied().unwrap_or_default();
        let (at, start) = (
            json!({"line": line, "character": column}),
            json!({"line": line.saturating_sub(60), "character": 0}),
        );
        let params = json!({"textDocument": {"uri": uri}, "position": at, "range": {"start": start, "end": at}, "newName": "renamed"});
        milliseconds(|| drop(client.ask(&format!("textDocument/{method}"), params)))
    };
    for method in REQUESTS {
        report(method, (0..40).map(|turn| ask(&mut client, method, turn)).collect());
    }
    let (mut diagnostics, mut first_answers) = (Vec::new(), Vec::new());
    for turn in 1..=EDITS {
        let added = if turn % 2 == 0 { format!("; {turn}") } else { format!(" call missing{turn}") };
        diagnostics.push(milliseconds(|| client.change(&uri, json!({"text": format!("{text}\n{added}\n")}))));
        first_answers.push(ask(&mut client, "hover", turn));
        if turn % 200 == 0 {
            println!("after {turn} edits: {}", memory(&client));
        }
    }
    report("diagnostics", diagnostics);
    report("the first answer after", first_answers);
}
