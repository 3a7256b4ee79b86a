//! The manual's tables hold what the program has.

use crate::Folder;

fn printed(arguments: &str) -> String {
    String::from_utf8(Folder::with_source("").command(arguments).output().unwrap().stdout).unwrap()
}

#[test]
fn every_warning_is_in_the_manual() {
    let (table, page) = (printed("--help=warnings"), include_str!("../../docs/warnings.md"));
    let rows: Vec<_> = table.lines().filter_map(|line| line.strip_prefix("  -W")).collect();
    assert!(!rows.is_empty());
    for row in rows {
        let mut words = row.split_whitespace();
        let start = format!("| `{}` | {} |", words.next().unwrap(), words.next().unwrap());
        assert!(page.contains(&start), "{start}");
    }
}

#[test]
fn every_flag_is_in_the_manual() {
    let (help, page) = (printed("--help"), include_str!("../../docs/command-line.md"));
    for word in help.split(|each: char| !each.is_ascii_alphanumeric() && each != '-') {
        assert!(!word.starts_with("--") || page.contains(word), "{word}");
    }
}

#[test]
fn every_limit_is_in_the_manual_with_its_value() {
    let page = include_str!("../../docs/limits.md");
    for line in include_str!("../../src/limits.rs").lines().filter_map(|line| line.strip_prefix("pub const "))
    {
        let (name, value) = (line.split(':').next().unwrap(), line.split(" = ").nth(1).unwrap());
        let value =
            value.trim_end_matches(';').replace(" * MIB", " MiB").replace(" * ", "×").replace('_', ",");
        let row = page.lines().find(|row| row.contains(&format!("`{name}`")));
        assert!(row.is_some_and(|row| row.contains(&format!("| {value} |"))), "{name} is {value}");
    }
}
