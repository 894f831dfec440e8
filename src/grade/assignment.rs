//! What a teacher asked for.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use glob::Pattern;

use crate::diagnostic::{Diagnostic, Result, words};
use crate::format::Loader;
use crate::lang::files::identity;
use crate::limits::with_deep_stack;
use crate::netlist::Netlist;
use crate::verify::{Check, Vectors};
use crate::verilog::Written;

/// What a class was asked to build, and the rules that hold for it.
///
/// ```
/// use carrychain::{Assignment, Class, Mark};
///
/// # let folder = tempfile::tempdir()?;
/// # let folder = folder.path();
/// let half = |carry| format!("module half (input a, b, output s, cout); xor (s, a, b); {carry} endmodule");
/// std::fs::write(folder.join("ada.v"), half("and (cout, a, b);"))?;
/// std::fs::write(folder.join("bob.v"), half("assign cout = 0;"))?;
///
/// let assignment = Assignment::specs(["{cout, s} = a + b"])?.gates_only();
/// let class = Class::open(folder)?;
/// let grades: Vec<_> = class.submissions().iter().map(|submission| assignment.grade(submission)).collect();
///
/// assert_eq!((grades[0].student(), grades[0].verdict(), grades[0].score()), ("ada", Mark::Proved, 1.0));
/// assert_eq!((grades[1].student(), grades[1].verdict(), grades[1].score()), ("bob", Mark::Refuted, 0.45));
/// assert!(grades[1].page().contains("Not right yet"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Assignment {
    pub(super) standard: Standard,
    pub(super) assumptions: Vec<String>,
    pub(super) loader: Loader,
    pub(super) top: Option<String>,
    pub(super) files: Option<Pattern>,
    pub(super) is_gates_only: bool,
    pub(super) max_gates: Option<usize>,
    pub(super) timeout: Duration,
}

#[derive(Clone, Debug)]
pub(super) enum Standard {
    Reference(Arc<Netlist>),
    Specs(Vec<String>),
    Vectors(Vectors),
}

fn require_syntax(specs: &[String], assumptions: &[String]) -> Result<()> {
    with_deep_stack(|| Written::parse(specs, assumptions).map(drop))
}

impl Assignment {
    fn new(standard: Standard) -> Assignment {
        Assignment {
            standard,
            assumptions: Vec::new(),
            loader: Loader::new(),
            top: None,
            files: None,
            is_gates_only: false,
            max_gates: None,
            timeout: Duration::from_secs(20),
        }
    }

    /// To equal `reference`.
    pub fn against(reference: Netlist) -> Assignment {
        Assignment::new(Standard::Reference(Arc::new(reference)))
    }

    /// To meet these specs, each as for [`Check::spec`]. It is an error if one cannot be read.
    pub fn specs<S: Into<String>>(specs: impl IntoIterator<Item = S>) -> Result<Assignment> {
        let specs: Vec<String> = specs.into_iter().map(Into::into).collect();
        if specs.is_empty() {
            return Err(Diagnostic::new("an assignment needs at least one spec"));
        }
        require_syntax(&specs, &[])?;
        Ok(Assignment::new(Standard::Specs(specs)))
    }

    /// To pass these vectors, which proves nothing.
    pub fn vectors(vectors: Vectors) -> Assignment {
        Assignment::new(Standard::Vectors(vectors))
    }

    /// Counts only the inputs on which this expression holds, as for [`Check::assume`].
    pub fn assume(mut self, condition: &str) -> Result<Assignment> {
        self.assumptions.push(condition.into());
        require_syntax(&[], &self.assumptions)?;
        Ok(self)
    }

    /// Reads submissions with the parts, parameters and macros of `loader`. If that names a top, no other is taken.
    ///
    /// It is an error if the parts take in the reference's own file, which a student could then hand in.
    pub fn loader(self, mut loader: Loader) -> Result<Assignment> {
        let top = loader.options.top.take();
        for supplied in loader.options.with.iter().chain(&loader.options.include_folders) {
            supplied.metadata().map_err(|error| crate::text::unreadable(supplied, &error))?;
            if let Some(file) = self.reference_file().filter(|file| identity(file).starts_with(identity(supplied))) {
                let message =
                    format!("the reference, {}, is among the parts that every student may use", file.display());
                return Err(Diagnostic::new(message).help(format!("keep it apart from {}", supplied.display())));
            }
        }
        Ok(Assignment { loader, top, ..self })
    }

    /// Seeks the circuit only in files whose name or path fits a pattern such as `adder*.v`, whatever their case.
    pub fn files(self, pattern: &str) -> Result<Assignment> {
        let unreadable = |why| Diagnostic::new(format!("`{}` is no pattern: {why}", words::clip(pattern)));
        Ok(Assignment { files: Some(Pattern::new(pattern).map_err(|error| unreadable(error.msg))?), ..self })
    }

    /// Fails a circuit that uses an arithmetic operator or a built-in adder.
    pub fn gates_only(self) -> Assignment {
        Assignment { is_gates_only: true, ..self }
    }

    /// Fails a circuit of more gates than this.
    pub fn max_gates(self, gates: usize) -> Assignment {
        Assignment { max_gates: Some(gates), ..self }
    }

    /// Gives up on a submission after this long. The default is 20 seconds.
    pub fn timeout(self, timeout: Duration) -> Assignment {
        const YEAR: Duration = Duration::from_secs(365 * 24 * 3600);
        Assignment { timeout: timeout.min(YEAR), ..self }
    }

    /// Fails if the reference is such that nobody could pass.
    pub(crate) fn require_sound_reference(&self) -> Result<()> {
        self.reference().map_or(Ok(()), |reference| self.check().run(reference).map(drop))
    }

    pub(super) fn reference(&self) -> Option<&Arc<Netlist>> {
        match &self.standard {
            Standard::Reference(reference) => Some(reference),
            Standard::Specs(_) | Standard::Vectors(_) => None,
        }
    }

    fn reference_file(&self) -> Option<&Path> {
        Some(Path::new(&self.reference()?.sources.files().next()?.name))
    }

    /// Whether a circuit or a file is named like the reference or its file.
    pub(super) fn is_asked_for(&self, name: &str) -> bool {
        const SAYS_NOTHING: [&str; 7] = ["main", "top", "ref", "reference", "solution", "golden", "model"];
        let name = bare(name);
        let file = self.reference_file().and_then(|file| file.file_stem()?.to_str());
        let mut asked = self.reference().map(|reference| reference.name()).into_iter().chain(file);
        !SAYS_NOTHING.contains(&&name[..]) && asked.any(|asked| bare(asked) == name)
    }

    pub(super) fn check(&self) -> Check<'_> {
        let mut check = Check::new().timeout(self.timeout);
        check = self.assumptions.iter().fold(check, |check, condition| check.assume(condition));
        match &self.standard {
            Standard::Reference(reference) => check.against(reference),
            Standard::Specs(specs) => specs.iter().fold(check, |check, spec| check.spec(spec)),
            Standard::Vectors(_) => check,
        }
    }
}

/// A name without its case and its punctuation.
pub(super) fn bare(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
