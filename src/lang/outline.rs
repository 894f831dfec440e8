//! A circuit as far as it is known without building it.

/// One of a file's circuits. A test bench is none.
pub(crate) struct Outline {
    pub name: String,
    /// The names of the parts that stand directly in it, and perhaps other words.
    pub uses: Vec<String>,
}

impl Outline {
    /// Where a text cannot be parsed, any of its words may be the name of a part.
    pub fn words(text: &str) -> impl Iterator<Item = String> {
        text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty()).map(String::from)
    }
}
