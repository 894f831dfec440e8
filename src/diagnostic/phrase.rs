//! Text that names something the caller set, which the library and the command line call by different names.

use std::fmt;
use std::ops::Range;

/// Something that a caller sets. `Display` words it for the library; `cli` words it as a flag.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Setting {
    Width(usize),
    /// By its name.
    Encoding(&'static str),
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Setting::Width(width) => write!(f, "a width of {width}"),
            Setting::Encoding(name) => write!(f, "the encoding `{name}`"),
        }
    }
}

/// What places call the specs that a caller gave, as if they were the lines of a file.
pub(crate) const SPECS_FILE: &str = "<spec>";
/// Likewise for assumptions.
pub(crate) const ASSUMPTIONS_FILE: &str = "<assume>";
/// Likewise for the values of parameters.
pub(crate) const PARAMETERS_FILE: &str = "<parameter>";
/// Likewise for macros.
pub(crate) const MACROS_FILE: &str = "<macro>";

/// Text in which settings are marked, so that it can be worded again. Any string converts into one.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Phrase {
    text: String,
    /// The bytes of `text` that name each setting, in order.
    settings: Vec<(Range<usize>, Setting)>,
}

impl Phrase {
    /// This phrase, followed by `next`.
    pub fn then(mut self, next: impl Into<Phrase>) -> Phrase {
        let next = next.into();
        let shift = self.text.len();
        self.text += &next.text;
        for (bytes, setting) in next.settings {
            self.settings.push((bytes.start + shift..bytes.end + shift, setting));
        }
        self
    }

    /// The text as the library words it.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The text with each setting as `word` names it.
    pub fn worded(&self, word: impl Fn(&Setting) -> String) -> String {
        let mut text = self.text.clone();
        for (bytes, setting) in self.settings.iter().rev() {
            text.replace_range(bytes.clone(), &word(setting));
        }
        text
    }
}

impl From<String> for Phrase {
    fn from(text: String) -> Phrase {
        Phrase { text, settings: Vec::new() }
    }
}

impl From<&str> for Phrase {
    fn from(text: &str) -> Phrase {
        text.to_owned().into()
    }
}

impl From<Setting> for Phrase {
    fn from(setting: Setting) -> Phrase {
        let text = setting.to_string();
        Phrase { settings: vec![(0..text.len(), setting)], text }
    }
}
