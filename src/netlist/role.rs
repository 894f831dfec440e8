//! What a port's name says that it is for. Every part of the product that reads a name reads it here.

/// Which way a port faces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Side {
    Input,
    Output,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum PortRole {
    Carry,
    Borrow,
    /// 1 to subtract.
    Subtract,
    /// 1 to add.
    Add,
    /// Picks the operation, one way round or the other.
    Mode,
    Sum,
    Difference,
    /// A result that does not say of what.
    Result,
    Overflow,
    /// An overflow towards the negative side.
    Underflow,
    Zero,
    Negative,
    Equal,
    Less,
    Greater,
    Propagate,
    Generate,
    Clock,
    Reset,
    Enable,
    Supply,
    /// A board's switches or lights, which hold whatever is packed into them.
    Pins,
}

/// What a name says, and how plainly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Naming {
    pub role: PortRole,
    /// A word, such as `carry` or `cout`, and not just a letter, which people use for many things.
    pub is_plain: bool,
    /// It ends in `_n` or the like.
    pub is_active_low: bool,
}

/// The names of one role. Underscores, digits and case do not count.
struct Entry {
    role: PortRole,
    side: Side,
    /// Whole names that only hint at it.
    letters: &'static str,
    /// Whole names.
    words: &'static str,
    /// What may stand anywhere in a name.
    parts: &'static str,
}

const fn entry(role: PortRole, side: Side, [letters, words, parts]: [&'static str; 3]) -> Entry {
    Entry { role, side, letters, words, parts }
}

/// Whole names are tried before parts, and parts in this order: `carry_sum` is a carry.
const VOCABULARY: [Entry; 25] = {
    use PortRole::*;
    const IN: Side = Side::Input;
    const OUT: Side = Side::Output;
    [
        entry(Clock, IN, ["", "ck", "clk clock"]),
        entry(Reset, IN, ["", "clr clear", "rst reset"]),
        entry(Enable, IN, ["e", "en ena oe ce", "enable"]),
        entry(Supply, IN, ["", "vdd vcc vss gnd vpwr vgnd", ""]),
        entry(
            Mode,
            IN,
            ["m", "op sel as", "mode ctrl control operation addsub subadd addorsub select opcode func aluop"],
        ),
        entry(Subtract, IN, ["", "sub minus issub dosub suben subs", "subtract substract"]),
        entry(Add, IN, ["", "add plus", ""]),
        entry(Underflow, OUT, ["", "uf unf", "underflow"]),
        entry(Overflow, OUT, ["v", "ov of ovf ovr ofl ovfl oflow over vf", "overflow"]),
        entry(Borrow, IN, ["", "bi bin", "borrow barrow borow"]),
        entry(Borrow, OUT, ["b", "bo bor borr", "borrow barrow borow bout"]),
        entry(Carry, IN, ["c cn", "ci cy carryborrow carryborrowin borrowcarry", "carry cary cin"]),
        entry(
            Carry,
            OUT,
            [
                "c cn",
                "co cy cf car carryborrow carryborrowout carryorborrow coutbout coutborrow borrowcarry",
                "carry cary cout",
            ],
        ),
        entry(Zero, OUT, ["z", "zf zr", "zero"]),
        entry(Negative, OUT, ["n", "nf ng sf neg sign signflag", "negative"]),
        entry(Equal, OUT, ["e", "eq aeqb aeb", "equal"]),
        entry(Less, OUT, ["l", "lt altb alb", "less"]),
        entry(Greater, OUT, ["", "gt agtb agb", "greater"]),
        entry(Propagate, OUT, ["p pg gp", "prop", "propag"]),
        entry(Generate, OUT, ["g gg", "gen", "generat"]),
        entry(Sum, OUT, ["s", "", "sum soma"]),
        entry(Difference, OUT, ["d", "", "dif"]),
        entry(Pins, IN, ["", "sw switch switches uiin uioin ioin gpio pins", ""]),
        entry(Pins, OUT, ["", "led leds ledr ledg uoout uioout ioout", ""]),
        entry(Result, OUT, ["r f y o q", "res out output ans answer aluout dout", "result"]),
    ]
};

/// Marks of a port's direction, as in `sub_i` and `o_sum`.
const PREFIXES: [&str; 5] = ["i_", "o_", "io_", "in_", "out_"];
const SUFFIXES: [&str; 6] = ["_i", "_o", "_in", "_out", "_flag", "flag"];
const ACTIVE_LOW: [&str; 6] = ["_n", "_ni", "_no", "_bar", "bar", "'"];

impl Naming {
    /// What `name` says of a port on this side, if anything.
    pub fn of(name: &str, side: Side) -> Option<Naming> {
        let name = name.trim().to_lowercase();
        let inverted =
            ACTIVE_LOW.iter().find_map(|mark| name.strip_suffix(mark)).or(name.strip_prefix(['~', '/', '!']));
        if let Some(naming) = inverted.and_then(|name| Naming::of_marked(name, side)) {
            return Some(Naming { is_active_low: true, ..naming });
        }
        Naming::of_marked(&name, side)
    }

    fn of_marked(name: &str, side: Side) -> Option<Naming> {
        let unmarked = PREFIXES.iter().find_map(|mark| name.strip_prefix(mark));
        let unmarked = unmarked.or_else(|| SUFFIXES.iter().find_map(|mark| name.strip_suffix(mark)));
        // `b_in` and `b_i` are the operand `b`.
        if side == Side::Input && unmarked == Some("b") {
            return None;
        }
        Naming::of_bare(name, side).or_else(|| Naming::of_bare(unmarked?, side))
    }

    fn of_bare(name: &str, side: Side) -> Option<Naming> {
        let name: String = name.chars().filter(|c| c.is_alphabetic()).collect();
        let among = |list: &str| list.split_whitespace().any(|word| word == name);
        let mut entries = VOCABULARY.iter().filter(|entry| entry.side == side);
        let whole = entries.clone().find(|entry| among(entry.letters) || among(entry.words));
        let entry =
            whole.or_else(|| entries.find(|entry| entry.parts.split_whitespace().any(|part| name.contains(part))))?;
        Some(Naming { role: entry.role, is_plain: !among(entry.letters), is_active_low: false })
    }
}

impl PortRole {
    /// The role that `name` says or hints at.
    pub fn of(name: &str, side: Side) -> Option<PortRole> {
        Naming::of(name, side).map(|naming| naming.role)
    }

    /// Whether it hands a carry or a borrow from one place to the next.
    pub fn is_chained(self) -> bool {
        matches!(self, PortRole::Carry | PortRole::Borrow)
    }

    /// Whether it is a clock, a reset, an enable or a supply, and so no operand.
    pub fn is_housekeeping(self) -> bool {
        matches!(self, PortRole::Clock | PortRole::Reset | PortRole::Enable | PortRole::Supply)
    }
}
