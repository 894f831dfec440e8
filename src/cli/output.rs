//! Standard output, its formats and its colours.

use std::fmt::Display;
use std::io::{self, BufWriter, Stdout, Write};

use anstyle::{AnsiColor, Style};
use clap::builder::PossibleValue;
use clap::{Args, ValueEnum};
use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;

pub(super) use crate::report::Format;
use crate::report::Sink;

pub(super) const BOLD: Style = Style::new().bold();
pub(super) const FAINT: Style = Style::new().dimmed();
pub(super) const GOOD: Style = AnsiColor::Green.on_default().bold();
pub(super) const BAD: Style = AnsiColor::Red.on_default().bold();

impl ValueEnum for Format {
    fn value_variants<'a>() -> &'a [Format] {
        &[Format::Text, Format::Csv, Format::Markdown, Format::Json]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(match self {
            Format::Text => PossibleValue::new("text"),
            Format::Csv => PossibleValue::new("csv"),
            Format::Markdown => PossibleValue::new("markdown").alias("md"),
            Format::Json => PossibleValue::new("json"),
        })
    }
}

#[derive(Args, Clone)]
pub(super) struct FormatArg {
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}

/// Standard output. Once a pipe has closed it takes everything and writes nothing, so that a command still ends
/// with its own exit code; one that streams asks [`Out::is_closed`].
pub(super) struct Out {
    writer: BufWriter<Stdout>,
    colour: bool,
    closed: bool,
}

impl Out {
    pub fn new() -> Out {
        let colour = anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never;
        Out { writer: BufWriter::with_capacity(1 << 16, io::stdout()), colour, closed: false }
    }

    pub fn is_closed(&self) -> bool {
        self.closed
    }

    pub fn paint(&self, style: Style, text: impl Display) -> String {
        if self.colour { format!("{style}{text}{style:#}") } else { text.to_string() }
    }

    pub fn line(&mut self, text: impl Display) -> io::Result<()> {
        writeln!(self, "{text}")
    }

    pub fn json(&mut self, value: &impl Serialize) -> io::Result<()> {
        serde_json::to_writer_pretty(&mut *self, value)?;
        writeln!(self)
    }

    fn unless_closed(&mut self, write: impl FnOnce(&mut BufWriter<Stdout>) -> io::Result<()>) -> io::Result<()> {
        match if self.closed { Ok(()) } else { write(&mut self.writer) } {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => self.closed = true,
            result => result?,
        }
        Ok(())
    }
}

impl Sink for Out {
    fn heading(&self, text: &str) -> String {
        self.paint(BOLD, text)
    }
}

impl Write for Out {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.unless_closed(|writer| writer.write_all(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.unless_closed(|writer| writer.flush())
    }
}

/// A bar on standard error that appears only on a terminal, and only once a run has proved long.
pub(super) struct Progress {
    bar: ProgressBar,
    shown: std::sync::Once,
}

impl Progress {
    pub fn new() -> Progress {
        Progress::of("vectors")
    }

    pub fn of(things: &str) -> Progress {
        let template = format!("{{wide_bar}} {{percent:>3}}% of {{human_len}} {things}, {{eta}} left");
        let bar = ProgressBar::with_draw_target(None, indicatif::ProgressDrawTarget::hidden());
        if let Ok(style) = ProgressStyle::with_template(&template) {
            bar.set_style(style);
        }
        Progress { bar, shown: std::sync::Once::new() }
    }

    pub fn advance(&self, vectors: u64, total: u64) {
        if self.bar.elapsed().as_millis() > 500 {
            self.shown.call_once(|| {
                self.bar.set_length(total);
                self.bar.set_draw_target(indicatif::ProgressDrawTarget::stderr());
            });
        }
        self.bar.inc(vectors);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
