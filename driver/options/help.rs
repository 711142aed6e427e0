//! `--help` and the manual page, both written from the option table.

use super::row::Row;
use super::table::SECTIONS;

const SYNOPSIS: &str = "attrcc [OPTION]... FILE...";
const SUMMARY: &str = "Compiles GNU C for x86-64 and AArch64, as ELF, Mach-O or COFF, with the options of GCC.";
const WIDTH: usize = 100;
const HELP_COLUMN: usize = 34;

fn names(row: &Row) -> String {
    row.spellings().map(|spelling| spelling.to_string()).collect::<Vec<_>>().join(", ")
}

/// Appends the words of `words` to `text`, starting each new line at `indent`.
fn fill(text: &mut String, words: &str, indent: usize) {
    for word in words.split(' ') {
        let column = text.len() - text.rfind('\n').map_or(0, |newline| newline + 1);
        *text += &match column {
            _ if column < indent => " ".repeat(indent - column),
            _ if column + word.len() >= WIDTH => format!("\n{:indent$}", ""),
            _ => " ".to_owned(),
        };
        *text += word;
    }
}

pub fn help() -> String {
    let mut text = format!("Usage: {SYNOPSIS}\n{SUMMARY}\n");
    for (title, rows) in SECTIONS {
        text += &format!("\n{title}:\n");
        for row in *rows {
            let names = names(row);
            fill(&mut text, &names, 2);
            if names.len() + 4 > HELP_COLUMN {
                text.push('\n');
            }
            fill(&mut text, row.help, HELP_COLUMN);
            text.push('\n');
        }
    }
    text
}

pub fn manual() -> String {
    let escape = |text: &str| format!("\\&{}", text.replace('\\', "\\e").replace('-', "\\-"));
    let mut text = format!(
        ".TH ATTRCC 1\n.SH NAME\nattrcc \\- a GNU C compiler\n.SH SYNOPSIS\n{SYNOPSIS}\n.SH DESCRIPTION\n{}\n.SH OPTIONS\n",
        escape(SUMMARY)
    );
    for (title, rows) in SECTIONS {
        text += &format!(".SS {title}\n");
        text.extend(rows.iter().map(|row| format!(".TP\n\\fB{}\\fR\n{}\n", escape(&names(row)), escape(row.help))));
    }
    text + ".SH EXIT STATUS\n0 for success, 1 for an error in the input or the command, and 4 for a fault in attrcc.\n"
}
