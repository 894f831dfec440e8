//! Values whose meaning comes from where they land: assignment patterns, and arrays as wholes.
//!
//! Each becomes the concatenation of its elements, with the leftmost at the top.

use super::super::ast::{Entry, Expr, Form, Key, Name, Pattern};
use super::super::operand::Operand;
use super::Resolver;
use super::layout::{Layout, Record};
use super::select::Arrays;
use crate::diagnostic::{Diagnostic, Result, Span, words};
use crate::rtl;
use crate::rtl::Guarded;

impl Expr {
    /// Whether it is a pattern that names no type, or a choice with one among its values.
    pub(super) fn is_pattern(&self) -> bool {
        match &self.form {
            Form::Pattern(pattern) => pattern.of.is_none(),
            Form::Conditional(choice) => {
                choice.otherwise.is_pattern() || choice.arms.iter().any(|arm| arm.value.is_pattern())
            }
            _ => false,
        }
    }

    pub(super) fn is_path(&self) -> bool {
        match &self.form {
            Form::Select(select) => select.base.is_path(),
            form => matches!(form, Form::Name(_) | Form::Member(_)),
        }
    }
}

fn joined(parts: Vec<rtl::Expr>, span: Span) -> rtl::Expr {
    Operand::concatenation(parts.into_iter().map(Operand::sized)).at(span).alone()
}

impl<'a> Resolver<'_, 'a, '_> {
    /// `expr` as it lands in something of this layout. `what` names that, for a warning.
    pub(super) fn fitted_to(
        &mut self,
        expr: &'a Expr,
        layout: &Layout,
        what: impl FnOnce() -> String,
    ) -> Result<rtl::Expr> {
        if !layout.is_array() && !expr.is_pattern() {
            return self.fitted(expr, layout.bits(), what);
        }
        self.spend(100, expr.span)?;
        self.rtl.context.deeper(expr.span, || self.aggregate(expr, layout))
    }

    fn part(&mut self, expr: &'a Expr, layout: &Layout) -> Result<rtl::Expr> {
        self.fitted_to(expr, layout, || "its place".into())
    }

    fn aggregate(&mut self, expr: &'a Expr, layout: &Layout) -> Result<rtl::Expr> {
        let given = match &expr.form {
            Form::Pattern(pattern) if pattern.of.is_none() => return self.pattern(pattern, layout, expr.span),
            Form::Conditional(choice) => {
                let mut arms = Vec::new();
                for arm in &choice.arms {
                    arms.push(Guarded {
                        condition: self.condition(&arm.condition)?,
                        value: self.part(&arm.value, layout)?,
                    });
                }
                let otherwise = self.part(&choice.otherwise, layout)?;
                let form = rtl::Form::Conditional(Box::new(rtl::Conditional { arms, otherwise }));
                return Ok(rtl::Expr { form, ty: layout.ty(), span: expr.span });
            }
            Form::Concatenation(parts) => return self.listed(parts.iter().collect(), layout, expr.span),
            Form::Call(call) if let Ok(function) = self.function(call.name) => Some(function.result),
            Form::Pattern(pattern) => pattern.of.map(|name| self.type_named(name)).transpose()?,
            Form::Cast(cast) => self.as_type(&cast.to)?,
            Form::Stream(_) => return self.fitted(expr, layout.bits(), || "the array".into()),
            _ if expr.is_path() => Some(self.layout_of(expr)?),
            _ => None,
        };
        require_same_array(given.as_ref(), layout, expr.span)?;
        Ok(self.flattened(expr)?.alone())
    }

    /// A value, or all the bits of an array.
    pub(super) fn flattened(&mut self, expr: &'a Expr) -> Result<Operand> {
        if self.array_layout(expr).is_some() { self.read(expr, Arrays::Flattened) } else { self.operand(expr) }
    }

    /// Of the unpacked array that `expr` names, if it names one.
    pub(super) fn array_layout(&mut self, expr: &'a Expr) -> Option<Layout> {
        if expr.is_path() { self.layout_of(expr).ok().filter(Layout::is_array) } else { None }
    }

    /// A pattern with its type before it.
    pub(super) fn typed_pattern(&mut self, pattern: &'a Pattern, span: Span) -> Result<Operand> {
        let untyped =
            || Diagnostic::at(span, "nothing here says what type this pattern has").help("put the type before its `'`");
        let layout = self.type_named(pattern.of.ok_or_else(untyped)?)?;
        Ok(Operand::sized(self.pattern(pattern, &layout, span)?.cast(layout.ty())))
    }

    fn pattern(&mut self, pattern: &'a Pattern, layout: &Layout, span: Span) -> Result<rtl::Expr> {
        let by_position = pattern.entries.iter().filter(|entry| matches!(entry.key, Key::Position)).count();
        if layout.shape.dimensions.is_empty() || layout.as_record().is_some_and(|record| record.is_union) {
            return Err(Diagnostic::at(span, "a pattern is for a struct or an array, and this place is neither"));
        }
        if by_position == 0 {
            return self.keyed(&pattern.entries, layout, span);
        }
        if by_position < pattern.entries.len() {
            return Err(Diagnostic::at(span, "a pattern goes by position or by keys, and this has both"));
        }
        let count = pattern.count.as_ref().map_or(Ok(1), |count| self.count(count))?;
        let total = count.saturating_mul(by_position);
        require_count(total, layout, span)?;
        self.listed(pattern.entries.iter().map(|entry| &entry.value).cycle().take(total).collect(), layout, span)
    }

    fn listed(&mut self, values: Vec<&'a Expr>, layout: &Layout, span: Span) -> Result<rtl::Expr> {
        require_count(values.len(), layout, span)?;
        let mut parts = Vec::new();
        for (position, value) in values.into_iter().enumerate() {
            parts.push(self.part(value, &entry_layout(layout, position))?);
        }
        Ok(joined(parts, span))
    }

    fn keyed(&mut self, entries: &'a [Entry], layout: &Layout, span: Span) -> Result<rtl::Expr> {
        self.spend(20 * entry_count(layout), span)?;
        let mut given: Vec<Option<&'a Expr>> = vec![None; entry_count(layout)];
        let mut default = None;
        for Entry { key, value } in entries {
            let slot = match key {
                Key::Written(key) => &mut given[self.position_of(key, layout)?],
                Key::Default | Key::Position => &mut default,
            };
            if slot.replace(value).is_some() {
                return Err(Diagnostic::at(value.span, "this place is given a value twice"));
            }
        }
        let mut parts = Vec::new();
        for (position, value) in given.into_iter().enumerate() {
            let inner = entry_layout(layout, position);
            parts.push(match (value, default) {
                (Some(value), _) => self.part(value, &inner)?,
                (None, Some(default)) => self.filled(default, &inner)?,
                (None, None) => {
                    let lacking = match layout.as_record() {
                        Some(record) => format!("`{}`", self.text(record.members[position].name)),
                        None => "every element".into(),
                    };
                    return Err(Diagnostic::at(
                        span,
                        format!("this pattern needs a value for {lacking}, or a `default`"),
                    ));
                }
            });
        }
        Ok(joined(parts, span))
    }

    /// Where a member's name or an index stands, from the left.
    fn position_of(&mut self, key: &'a Expr, layout: &Layout) -> Result<usize> {
        if let Some(record) = layout.as_record() {
            let Form::Name(symbol) = key.form else { return Err(Diagnostic::at(key.span, "expected a member's name")) };
            self.spend(record.members.len(), key.span)?;
            let position = record.members.iter().position(|member| member.name == symbol);
            return position.ok_or_else(|| self.no_member(record, Name { symbol, span: key.span }));
        }
        let bounds = layout.shape.dimensions[0];
        let offset = usize::try_from(bounds.offset(self.integer(key)?)).ok().filter(|&offset| offset < bounds.width());
        let outside = || Diagnostic::at(key.span, format!("this is outside [{}:{}]", bounds.msb, bounds.lsb));
        Ok(bounds.width() - 1 - offset.ok_or_else(outside)?)
    }

    /// A `default` goes down into structs and unpacked arrays, unless it is of their own type.
    fn filled(&mut self, default: &'a Expr, layout: &Layout) -> Result<rtl::Expr> {
        let is_struct = layout.as_record().is_some_and(|record| !record.is_union);
        let own = match &default.form {
            _ if !is_struct && !layout.is_array() => return self.part(default, layout),
            _ if default.is_pattern() => return self.part(default, layout),
            Form::Pattern(pattern) => pattern.of.map(|name| self.type_named(name)).transpose()?,
            Form::Cast(cast) => self.as_type(&cast.to)?,
            Form::Call(call) => self.function(call.name).ok().map(|function| function.result),
            _ if default.is_path() => Some(self.layout_of(default)?),
            _ => None,
        };
        if own.is_some_and(|own| own.matches(layout) && own.inner.record == layout.inner.record) {
            return self.part(default, layout);
        }
        let mut parts = Vec::new();
        for position in 0..entry_count(layout) {
            self.spend(100, default.span)?;
            parts
                .push(self.rtl.context.deeper(default.span, || self.filled(default, &entry_layout(layout, position)))?);
        }
        Ok(joined(parts, default.span))
    }

    pub(super) fn no_member(&self, record: &Record, name: Name) -> Diagnostic {
        let text = self.text(name.symbol);
        let members = || record.members.iter().map(|member| self.text(member.name));
        Diagnostic::at(name.span, format!("there is no member `{text}`"))
            .suggest(text, members())
            .help(format!("the members are {}", words::list(members())))
    }
}

/// Of its members, or else of its outermost dimension.
fn entry_count(layout: &Layout) -> usize {
    layout.as_record().map_or_else(|| layout.shape.dimensions[0].width(), |record| record.members.len())
}

fn entry_layout(layout: &Layout, position: usize) -> Layout {
    layout.as_record().map_or_else(|| layout.element(1), |record| (*record.members[position].layout).clone())
}

fn require_count(given: usize, layout: &Layout, span: Span) -> Result<()> {
    if given == entry_count(layout) {
        return Ok(());
    }
    let message = format!("this has {}, but its place takes {}", words::count(given, "value"), entry_count(layout));
    Err(Diagnostic::at(span, message))
}

/// `given` is none for a value that has no type of its own.
pub(super) fn require_same_array(given: Option<&Layout>, array: &Layout, span: Span) -> Result<()> {
    if given.is_some_and(|given| given.matches(array)) {
        return Ok(());
    }
    let elements = words::count(array.shape.dimensions[0].width(), "element");
    let each = words::count(array.shape.bits(1), "bit");
    Err(Diagnostic::at(span, format!("an array of {elements} of {each} is needed here")))
}
