//! Constants near to one that was typed.

/// The constants that may have been meant, with their costs, written as `text` is.
pub(super) fn near(text: &str) -> Vec<(f32, String)> {
    let Some(literal) = Literal::parse(text) else {
        let opposite = [("true", "false"), ("false", "true"), ("'0", "'1"), ("'1", "'0")];
        return opposite.iter().filter(|pair| pair.0 == text).map(|pair| (1.0, pair.1.into())).collect();
    };
    let value = literal.value;
    let mut values = vec![(1.0, value.wrapping_add(1)), (1.0, value.wrapping_sub(1))];
    values.extend((0..literal.width.unwrap_or(4).min(16)).map(|bit| (3.0, value ^ 1 << bit)));
    // What decimal adders correct by and compare with.
    values.extend([(2.5, 6), (2.5, 9), (3.0, 10), (3.0, 0), (3.0, 1)]);
    values.extend((2..16).map(|small| (6.0, small)));
    if let Some(width) = literal.width.filter(|width| (2..64).contains(width)) {
        values.extend([(3.5, (1 << width) - 1), (4.0, value.reverse_bits() >> (64 - width))]);
    }
    values.retain(|&(_, value)| value.checked_shr(literal.width.unwrap_or(31) as u32).unwrap_or(0) == 0);
    values.into_iter().map(|(cost, value)| (cost, literal.with(value))).collect()
}

/// A constant, and how it was written.
struct Literal<'t> {
    before: &'t str,
    digits: usize,
    after: &'t str,
    radix: u32,
    width: Option<usize>,
    value: u64,
}

impl Literal<'_> {
    fn parse(text: &str) -> Option<Literal<'_>> {
        let (start, end, radix, width) = if text.ends_with(['"', '\'']) {
            let start = text.find(['"', '\''])? + 1;
            let digits = text.len().checked_sub(start + 1)?;
            let (radix, bits) = if text.starts_with(['x', 'X']) { (16, 4) } else { (2, 1) };
            (start, text.len() - 1, radix, Some(digits * bits))
        } else if let Some((size, based)) = text.split_once('\'') {
            let based = based.trim_start_matches(['s', 'S']);
            let radix = match based.chars().next()?.to_ascii_lowercase() {
                'b' => 2,
                'd' => 10,
                'h' => 16,
                _ => return None,
            };
            (text.len() - based.len() + 1, text.len(), radix, size.parse().ok())
        } else {
            (0, text.len(), 10, None)
        };
        let digits = text[start..end].replace('_', "");
        let value = u64::from_str_radix(&digits, radix).ok()?;
        Some(Literal { before: &text[..start], digits: digits.len(), after: &text[end..], radix, width, value })
    }

    fn with(&self, value: u64) -> String {
        let Literal { before, digits, after, .. } = self;
        match self.radix {
            2 => format!("{before}{value:0digits$b}{after}"),
            16 => format!("{before}{value:0digits$X}{after}"),
            _ => format!("{before}{value}{after}"),
        }
    }
}
