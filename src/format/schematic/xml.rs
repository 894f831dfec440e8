//! XML as a tree that knows where each element was written.

use std::str::FromStr;

use roxmltree::Node;

use crate::diagnostic::{Diagnostic, Result, Source, Span, words};
use crate::limits;

/// The parser takes some hundred bytes for each, and no canvas that can be edited comes near.
const TAGS: usize = 4_000_000;

pub(super) struct Element {
    pub name: String,
    attributes: Vec<Attribute>,
    pub text: String,
    pub children: Vec<Element>,
    /// Its opening tag.
    pub span: Span,
}

struct Attribute {
    name: String,
    value: String,
}

/// Refuses what the parser, which recurses, should not be given.
fn check_size(source: &Source) -> Result<()> {
    let text = &source.text[..];
    let mut depth = 0usize;
    for (count, at) in memchr::memchr_iter(b'<', text.as_bytes()).enumerate() {
        let tag = text[at + 1..].split(['<', '>']).next().unwrap_or_default();
        if tag.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if !tag.starts_with(['!', '?']) && !tag.ends_with('/') && tag.matches('"').count().is_multiple_of(2) {
            depth += 1;
        }
        if depth > limits::NESTING || count > TAGS {
            let limits = format!("{} tags, nested {} deep", words::grouped(TAGS), limits::NESTING);
            return Err(Diagnostic::past_limit(source.span(at..at + 1), format!("this is past the limit of {limits}")));
        }
    }
    Ok(())
}

/// Digital writes a repeated value once, and then a `reference` to it: a path such as `../../entry[2]/rotation`.
fn follow<'a>(start: Node<'a, 'a>, path: &str) -> Option<Node<'a, 'a>> {
    let mut node = start;
    for step in path.split('/') {
        node = if step == ".." {
            node.parent_element()?
        } else {
            let (name, place) = step.strip_suffix(']').and_then(|step| step.split_once('[')).unwrap_or((step, "1"));
            let index = place.parse::<usize>().ok()?.checked_sub(1)?;
            node.children().filter(|child| child.has_tag_name(name)).nth(index)?
        };
    }
    Some(node)
}

/// Copies the parser's tree, with each reference replaced by what it leads to.
struct Copier<'a> {
    source: &'a Source,
    /// Where in the source the parser started.
    offset: usize,
    copied: usize,
}

impl Copier<'_> {
    fn element(&mut self, written: Node, depth: usize) -> Result<Element> {
        let start = self.offset + written.range().start;
        let length = self.source.text[start..].find('>').map_or(1, |end| end + 1);
        let span = self.source.span(start..start + length);
        let node = match written.attribute("reference") {
            Some(path) => follow(written, path).ok_or_else(|| Diagnostic::at(span, "this reference leads nowhere"))?,
            None => written,
        };
        self.copied += 1;
        if self.copied > TAGS || depth > limits::NESTING {
            return Err(Diagnostic::past_limit(span, "this is nested or repeated past the limit"));
        }
        let attributes =
            node.attributes().map(|parsed| Attribute { name: parsed.name().into(), value: parsed.value().into() });
        let text = if node.first_element_child().is_none() { node.text().unwrap_or_default() } else { "" };
        let children = node.children().filter(Node::is_element).map(|child| self.element(child, depth + 1));
        Ok(Element {
            name: node.tag_name().name().into(),
            attributes: attributes.collect(),
            text: text.into(),
            children: children.collect::<Result<_>>()?,
            span,
        })
    }
}

impl Element {
    /// The root, which must be called `root`, as it is in the files of `tool`.
    pub fn parse(source: &Source, root: &str, tool: &str) -> Result<Element> {
        check_size(source)?;
        let text = source.text.trim_start();
        let document = roxmltree::Document::parse(text).map_err(|error| {
            let line =
                text.lines().nth(error.pos().row as usize - 1).map_or(source.start(), |line| source.span_of(line));
            Diagnostic::at(line, format!("the file is not valid XML: {}", words::clip(&error.to_string())))
        })?;
        let mut copier = Copier { source, offset: source.text.len() - text.len(), copied: 0 };
        let element = copier.element(document.root_element(), 0)?;
        if element.name == root {
            Ok(element)
        } else {
            Err(Diagnostic::at(element.span, format!("expected `<{root}>`, as in a file of {tool}")))
        }
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|attribute| attribute.name == name).map(|attribute| &attribute.value[..])
    }

    pub fn all<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Element> + Clone {
        self.children.iter().filter(move |child| child.name == name)
    }

    pub fn child(&self, name: &str) -> Option<&Element> {
        self.children.iter().find(|child| child.name == name)
    }

    pub fn fault(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::at(self.span, message)
    }

    /// `text`, which this element holds, as a number in `range`.
    pub fn number<T: FromStr + PartialOrd + std::fmt::Display>(
        &self,
        text: &str,
        range: std::ops::RangeInclusive<T>,
    ) -> Result<T> {
        let number = text.trim().parse().ok().filter(|number| range.contains(number));
        number.ok_or_else(|| {
            self.fault(format!(
                "expected a number from {} to {}, not `{}`",
                range.start(),
                range.end(),
                words::clip(text)
            ))
        })
    }
}
