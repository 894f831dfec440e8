//! A gate-level simulator of adder and subtractor circuits.
//!
//! Everything meets in a [`Netlist`]. Make one from a [`Recipe`], with a [`Builder`], or from a file with [`load`].
//! Then run it in a [`Simulator`], list it as a [`TruthTable`], count it with [`Stats`], test it against [`Vectors`],
//! prove it with a [`Check`], draw it as a [`Schematic`] or write it with [`export`]. A [`Sweep`] runs it on very many
//! inputs, and a [`Comparison`] sets it beside others. [`Calc`] works one sum on gates. An [`Assignment`] marks a
//! [`Class`].
//!
//! ```
//! use carrychain::{Recipe, Stats, TruthTable};
//!
//! let netlist = "full-adder:nand".parse::<Recipe>()?.build()?;
//! assert_eq!(Stats::of(&netlist).gates, 9);
//!
//! let table = TruthTable::new(&netlist)?;
//! insta::assert_snapshot!(table, @r"
//! a b cin | s cout
//! 0 0 0   | 0 0
//! 0 0 1   | 1 0
//! 0 1 0   | 1 0
//! 0 1 1   | 0 1
//! 1 0 0   | 1 0
//! 1 0 1   | 0 1
//! 1 1 0   | 0 1
//! 1 1 1   | 1 1
//! ");
//! # Ok::<(), carrychain::Diagnostic>(())
//! ```

mod analysis;
mod arith;
mod cli;
mod diagnostic;
mod draw;
mod feedback;
mod format;
mod grade;
mod lang;
mod limits;
mod logic;
mod netlist;
mod number;
mod recognise;
mod repair;
mod report;
mod rtl;
mod sim;
mod text;
mod verify;
mod verilog;
mod vhdl;
#[cfg(feature = "view")]
mod view;

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;

pub use analysis::{Activity, Calc, Calculation, Compared, Comparison, Cost, Stats, Sweep, Swept, TruthTable};
pub use arith::{Network, Recipe};
#[doc(hidden)]
pub use cli::run as run_command;
pub use diagnostic::{Diagnostic, DiagnosticKind, Place, Result};
pub use draw::Schematic;
pub use feedback::Feedback;
pub use format::{ExportFormat, Loader, export, load};
pub use grade::{Assignment, Class, Grade, Mark, Submission};
pub use netlist::{Builder, Delay, Gate, GateKind, Net, Netlist, Port};
pub use number::{Bits, Encoding, Radix, Trit};
pub use recognise::Operations;
pub use sim::{Change, Delays, Simulator};
pub use verify::{
    Check, Edit, Figure, Method, Metrics, Mismatch, Repair, Suspect, Symptoms, Tested, Vector, Vectors, Verdict,
    Verification, WrongOutput,
};
pub use verify::{Explain, Explanation};
