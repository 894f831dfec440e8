//! `grade`: a row for every student, whatever was handed in.

mod choice;
mod class;
mod confinement;
mod marks;

use std::io::{Cursor, Write};

use serde_json::Value;
use zip::write::{SimpleFileOptions, ZipWriter};

use crate::support::{Folder, has};

const PORTS: &str = "(input [3:0] a, b, input cin, output [3:0] s, output cout);";
const FULL_ADDER: &str = "module fa (input a, b, c, output s, co);
    wire p, g, t;
    xor (p, a, b);
    xor (s, p, c);
    and (g, a, b);
    and (t, p, c);
    or (co, g, t);
    endmodule\n";
const RIPPLE: &str = "wire [3:1] c; fa f[3:0] (a, b, {c, cin}, s, {cout, c});";
const SUM: &str = "assign {cout, s} = a + b + cin;";
/// Right but for the carry-out.
const SLIP: &str = "assign s = a + b + cin, cout = a[3] & b[3];";

fn module(name: &str, body: &str) -> String {
    format!("module {name} {PORTS}\n{body}\nendmodule\n")
}

/// A folder with the reference in it.
fn lab() -> Folder {
    Folder::with("adder4.v", module("adder4", &format!("{SUM} // teachers_secret")))
}

fn zipped<T: AsRef<[u8]>>(entries: &[(&str, T)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, contents) in entries {
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(contents.as_ref()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

struct Rows(Vec<Value>);

impl Rows {
    fn of(folder: &Folder, arguments: &str) -> Rows {
        let rows = folder.run(&format!("grade {arguments} --format json")).exits(0).json();
        Rows(rows.as_array().unwrap().clone())
    }

    fn against_reference(folder: &Folder, options: &str) -> Rows {
        Rows::of(folder, &format!("class --against adder4.v {options}"))
    }

    fn students(&self) -> Vec<&str> {
        self.0.iter().map(|row| row["student"].as_str().unwrap()).collect()
    }

    /// The student's row, which must have this verdict and these phrases in its notes.
    #[track_caller]
    fn expect(&self, student: &str, verdict: &str, phrases: &[&str]) -> &Value {
        let row = self.0.iter().find(|row| row["student"] == student);
        let row = row.unwrap_or_else(|| panic!("no {student} among {:?}", self.students()));
        assert_eq!(row["verdict"], verdict, "{row:#}");
        has(&row["notes"].to_string(), phrases);
        row
    }
}
