//! One small circuit for each construct, with its value in integer arithmetic.

use super::{NUMERIC, top, vhdl};
use crate::support::rows;

const UNSIGNED: &str = "use ieee.std_logic_unsigned.all;";
const SIGNED: &str = "use ieee.std_logic_signed.all;";
const ARITH: &str = "use ieee.std_logic_arith.all;";

/// `y` from `a`, `b` and `c`, of which the low 8 bits count.
type Arithmetic = fn(i64, i64, i64) -> i64;

pub struct Construct {
    before: &'static str,
    architecture: &'static str,
    value: Arithmetic,
    pub in_ghdl: InGhdl,
}

impl Construct {
    pub fn source(&self) -> String {
        top(self.before, self.architecture)
    }

    /// `y` for each row of the truth table.
    pub fn column(&self) -> Vec<u128> {
        (0..512).map(|row| ((self.value)(row >> 5, row >> 1 & 15, row & 1) & 255) as u128).collect()
    }
}

/// How much of GHDL 2.0 gets a construct right.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum InGhdl {
    Nothing,
    Simulator,
    Synthesis,
}

const fn construct(before: &'static str, architecture: &'static str, value: Arithmetic) -> Construct {
    Construct { before, architecture, value, in_ghdl: InGhdl::Synthesis }
}

/// GHDL's synthesis refuses it, writes no usable Verilog for it, or disagrees with GHDL's own simulator.
const fn only_simulated(before: &'static str, architecture: &'static str, value: Arithmetic) -> Construct {
    Construct { in_ghdl: InGhdl::Simulator, ..construct(before, architecture, value) }
}

const fn unknown_to_ghdl(before: &'static str, architecture: &'static str, value: Arithmetic) -> Construct {
    Construct { in_ghdl: InGhdl::Nothing, ..construct(before, architecture, value) }
}

/// Four bits in two's complement.
fn s(bits: i64) -> i64 {
    (bits ^ 8) - 8
}

fn pair(high: i64, low: i64) -> i64 {
    (high & 15) << 4 | low & 15
}

fn reversed(bits: i64) -> i64 {
    ((bits as u8).reverse_bits() >> 4).into()
}

fn rotated_left(bits: i64, count: i64) -> i64 {
    (bits * 17) << count.rem_euclid(4) >> 4
}

fn modulo(a: i64, b: i64) -> i64 {
    (a % b + b) % b
}

fn flags(each: &[bool]) -> i64 {
    each.iter().fold(0, |all, &flag| all << 1 | i64::from(flag))
}

pub const OPERATORS: &[Construct] = &[
    construct("", "begin y <= (a nand b) & (a nor not b);", |a, b, _| pair(!(a & b), !(a | !b))),
    construct("", "begin y <= (a xnor b xnor x\"3\") & (a and c);", |a, b, c| pair(a ^ b ^ 3, a * c)),
    construct("", "begin y <= (and a) & (or a) & (xor b) & (nand b) & o\"5\" & '1';", |a, b, _| {
        pair(flags(&[a == 15, a != 0, b.count_ones() % 2 == 1, b != 15]), 11)
    }),
    only_simulated(
        "use ieee.std_logic_misc.all;",
        "begin y <= (0 => xor_reduce(a), 1 => nor_reduce(b), others => c);",
        |a, b, c| (252 * c) | flags(&[b == 0, a.count_ones() % 2 == 1]),
    ),
    construct(NUMERIC, "begin y <= std_logic_vector(resize(unsigned(a), 8) + unsigned(b) + c);", |a, b, c| a + b + c),
    construct(NUMERIC, "begin y <= std_logic_vector((unsigned(a) + 21) & (3 - unsigned(b)));", |a, b, _| {
        pair(a + 21, 3 - b)
    }),
    construct(NUMERIC, "begin y <= std_logic_vector(signed(a) * signed(b) - signed(a(1 downto 0)));", |a, b, _| {
        s(a) * s(b) - ((a & 3 ^ 2) - 2)
    }),
    construct(NUMERIC, "begin y <= std_logic_vector(unsigned(a) * 3 + (\"\" & c));", |a, _, c| 3 * a + c),
    only_simulated(
        NUMERIC,
        "signal d : signed(3 downto 0); begin d <= signed(b or x\"1\");
        y <= std_logic_vector((signed(a) mod d) & (signed(a) rem d));",
        |a, b, _| pair(modulo(s(a), s(b | 1)), s(a) % s(b | 1)),
    ),
    construct(
        NUMERIC,
        "begin y <= std_logic_vector((unsigned(a) / unsigned(b or x\"2\")) & (unsigned(a) mod 5));",
        |a, b, _| pair(a / (b | 2), a % 5),
    ),
    only_simulated(NUMERIC, "begin y <= std_logic_vector(abs signed(a) & (-signed(b)));", |a, b, _| {
        pair(s(a).abs(), -b)
    }),
    only_simulated(NUMERIC, "begin y <= std_logic_vector(resize(signed(a), 5) & resize(signed(b), 3));", |a, b, _| {
        s(a) << 3 | b >> 3 << 2 | b & 3
    }),
    construct(
        NUMERIC,
        "begin y <= std_logic_vector(shift_right(signed(a), to_integer(unsigned(b))))
        & std_logic_vector(shift_left(unsigned(a), to_integer(unsigned(b))));",
        |a, b, _| pair(s(a) >> b, a << b),
    ),
    only_simulated(
        NUMERIC,
        "begin y <= std_logic_vector(rotate_left(unsigned(a), to_integer(unsigned(b)))
        & (unsigned(a) ror to_integer(signed(b))));",
        |a, b, _| pair(rotated_left(a, b), rotated_left(a, -s(b))),
    ),
    construct(NUMERIC, "begin y <= std_logic_vector(signed(a) srl to_integer(signed(b))) & (a sll 1);", |a, b, _| {
        pair(if s(b) < 0 { a << -s(b) } else { a >> b }, a << 1)
    }),
    only_simulated(
        "",
        "begin y <= to_stdlogicvector(to_bitvector(a) sra 1) & to_stdlogicvector(to_bitvector(b) sla 2);",
        |a, b, _| pair(s(a) >> 1, b << 2 | ((b & 1) * 3)),
    ),
    only_simulated(
        NUMERIC,
        "begin y(7) <= '1' when signed(a) < signed(b) else '0'; y(6) <= '1' when unsigned(a) >= 20 else '0';
        y(5) <= '1' when signed(a) = -3 else '0'; y(4) <= '1' when unsigned(a) > unsigned(b(1 downto 0)) else '0';
        y(3) <= '1' when a <= b else '0'; y(2) <= '1' when a(3 downto 2) < b else '0';
        y(1) <= '1' when std_match(a, \"1--0\") else '0'; y(0) <= b ?= \"-1-1\";",
        |a, b, _| flags(&[s(a) < s(b), false, s(a) == -3, a > b & 3, a <= b, a >> 2 <= b >> 2, a & 9 == 8, b & 5 == 5]),
    ),
    only_simulated(
        NUMERIC,
        "begin y <= std_logic_vector(maximum(signed(a), signed(b)))
        & std_logic_vector(minimum(unsigned(a), unsigned(b)));",
        |a, b, _| pair(s(a).max(s(b)), a.min(b)),
    ),
    only_simulated(
        NUMERIC,
        "signal i : integer range -8 to 7; signal n : natural range 0 to 15; begin
        i <= to_integer(signed(a)); n <= to_integer(unsigned(b));
        y <= std_logic_vector(to_signed(i * 3 - n / 2 + i mod 3 + i mod 4 + abs i, 8));",
        |a, b, _| s(a) * 3 - b / 2 + modulo(s(a), 3) + modulo(s(a), 4) + s(a).abs(),
    ),
    construct(UNSIGNED, "begin y <= (\"0000\" & a) + b + c - 1;", |a, b, c| a + b + c - 1),
    construct(UNSIGNED, "begin y <= a * b when a > \"11\" and b /= 2 else x\"00\" + conv_integer(b);", |a, b, _| {
        if a > 3 && b != 2 { a * b } else { b }
    }),
    construct(SIGNED, "begin y <= a * b + b + c when a < b else x\"00\" - a;", |a, b, c| {
        if s(a) < s(b) { s(a) * s(b) + s(b) + c } else { -s(a) }
    }),
    construct(
        ARITH,
        "begin y(4 downto 0) <= signed(a) + unsigned(b); y(7 downto 5) <= conv_std_logic_vector(-2, 3);",
        |a, b, _| 6 << 5 | (s(a) + b) & 31,
    ),
    construct(ARITH, "begin y <= sxt(a, 8) when signed(a) < unsigned(b) else ext(b, 8);", |a, b, _| {
        if s(a) < b { s(a) } else { b }
    }),
    only_simulated(ARITH, "begin y <= std_logic_vector(shr(conv_signed(signed(a), 8), unsigned(b)));", |a, b, _| {
        s(a) >> b
    }),
    only_simulated("use ieee.numeric_std_unsigned.all;", "begin y <= (a + b) & (a sra 1);", |a, b, _| {
        pair(a + b, a >> 1)
    }),
];

pub const DATA: &[Construct] = &[
    construct(
        "",
        "signal up : std_logic_vector(0 to 3); begin up <= a; y <= up(0 to 1) & up(3) & up(2) & b;",
        |a, b, _| pair(a & 12 | (a & 1) << 1 | a >> 1 & 1, b),
    ),
    construct("", "begin y <= (7 => c, 5 => c, 3 downto 2 => a(0), 0 => '1', others => '0');", |a, _, c| {
        160 * c + 12 * (a & 1) + 1
    }),
    // With nothing to take a direction from, index 0 is on the left.
    construct("", "begin y <= (a and (3 => '1', 2 downto 0 => '0')) & (b'range => c);", |a, _, c| pair(a & 1, 15 * c)),
    construct("", "begin y <= (7 downto 4 => a, 3 downto 0 => b);", |a, b, _| pair(a, b)),
    construct(UNSIGNED, "begin (y(7), y(3 downto 0)) <= ('0' & a) + b; y(6 downto 4) <= 3d\"5\";", |a, b, _| {
        (a + b) >> 4 << 7 | 80 | (a + b) & 15
    }),
    construct(
        NUMERIC,
        "type rom is array (0 to 3) of std_logic_vector(7 downto 0);
        constant words : rom := (x\"1_2\", 8sx\"C\", 8ub\"11\", (others => '1'));
        begin y <= words(to_integer(unsigned(a(1 downto 0))));",
        |a, _, _| [18, -4, 3, 255][a as usize & 3],
    ),
    construct(
        NUMERIC,
        "type grid is array (0 to 1, 3 downto 0) of std_logic; signal g : grid; begin
        fill : for i in g'range(2) generate g(0, i) <= a(i); g(1, i) <= b(3 - i); end generate;
        show : for i in 0 to 7 generate y(i) <= g(i / 4, i mod 4); end generate;",
        |a, b, _| pair(reversed(b), a),
    ),
    construct(
        NUMERIC,
        "type both is array (natural range <>) of unsigned(3 downto 0);
        type bundle is record n : integer range -2 to 20; words : both(1 to 2); flag : boolean; end record;
        signal r : bundle; begin
        r <= (words => (unsigned(a), unsigned(b)), flag => c = '1', n => to_integer(unsigned(a)) - 2);
        y <= std_logic_vector(to_signed(r.n, 6) & signed(r.words(2)(2 downto 1))) when r.flag
            else x\"0\" & std_logic_vector(r.words(1 + to_integer(unsigned(a(0 downto 0)))));",
        |a, b, c| {
            if c == 1 {
                (a - 2) << 2 | b >> 1 & 3
            } else if a & 1 == 0 {
                a
            } else {
                b
            }
        },
    ),
    construct(
        "",
        "type op is (keep, swap, clear); signal o : op; begin
        o <= swap when c = '1' else clear when a = b else op'left;
        with o select y <= a & b when keep, b & a when swap, x\"00\" when clear;",
        |a, b, c| {
            if c == 1 {
                pair(b, a)
            } else if a == b {
                0
            } else {
                pair(a, b)
            }
        },
    ),
    construct(
        "",
        "alias high : std_logic_vector(1 to 4) is y(7 downto 4); alias sign : std_logic is a(a'high);
        begin high(1) <= sign; high(2 to 4) <= b(b'left - 1 downto b'low); y(a'range) <= a;",
        |a, b, _| pair(a & 8 | b & 7, a),
    ),
    only_simulated(
        NUMERIC,
        "signal both : std_logic_vector(7 downto 0); signal i : natural range 0 to 3; begin
        both <= a & b; i <= to_integer(unsigned(a(1 downto 0))); y <= x\"0\" & both(i + 3 downto i);",
        |a, b, _| pair(a, b) >> (a & 3) & 15,
    ),
    construct(
        "use ieee.numeric_std.all; use ieee.math_real.all;",
        "constant bits : natural := integer(ceil(log2(real(2#1_001#)))); signal none : std_logic_vector(-1 downto 0);
        signal fixed : std_logic_vector(3 downto 0) := 4x\"9\";
        begin y <= a(bits - 1 downto 0) & none & fixed;",
        |a, _, _| pair(a, 9),
    ),
];

pub const PROCESSES: &[Construct] = &[
    construct("", "begin process (a, b, c) variable k : std_logic; begin k := c; y <= x\"00\";
        for i in a'reverse_range loop y(i) <= a(i) xor b(i) xor k; k := (a(i) and b(i)) or (k and (a(i) or b(i))); end loop;
        y(4) <= k; end process;", |a, b, c| a + b + c),
    // A signal keeps its old value until the process ends, so `y` sees the last assignment to `t`.
    construct("", "signal t : std_logic_vector(3 downto 0); begin
        process (all) begin t <= a; y <= t & t; t <= b; end process;", |_, b, _| pair(b, b)),
    only_simulated("", "begin process (all) begin case a(1 downto 0) is when \"00\" | \"11\" => y <= a & b;
        when \"01\" => y <= b & a; when \"10\" => y <= x\"A5\"; when others => y <= (others => 'Z'); end case; end process;",
        |a, b, _| [pair(a, b), pair(b, a), 0xA5, pair(a, b)][a as usize & 3]),
    construct(NUMERIC, "begin process (a, b) begin case to_integer(unsigned(a & b)) is when 0 to 99 | 255 => y <= x\"01\";
        when 103 downto 100 => y <= x\"02\"; when others => y <= x\"03\"; end case; end process;", |a, b, _| match pair(a, b) {
        0..=99 | 255 => 1,
        100..=103 => 2,
        _ => 3,
    }),
    unknown_to_ghdl("", "begin process (all) begin case? a is when \"1---\" => y <= x\"03\"; when \"01--\" => y <= x\"02\";
        when others => y <= x\"00\"; end case?; end process;", |a, _, _| if a > 7 { 3 } else { a >> 2 << 1 }),
    construct(NUMERIC, "begin process (a) variable n : natural range 0 to 4; begin n := 0;
        for i in 3 downto 0 loop exit when a(i) = '1'; n := n + 1; end loop;
        y <= std_logic_vector(to_unsigned(n, 8)); end process;", |a, _, _| i64::from((a as u8).leading_zeros()) - 4),
    construct(NUMERIC, "begin process (all) variable n : unsigned(7 downto 0); begin n := x\"00\";
        rows : for i in 0 to 3 loop for j in 0 to 3 loop
            next rows when a(i) = '0'; if b(j) = '0' then next; end if; exit rows when c = '1' and i = 2;
            n := n + 2 ** (i + j); end loop; end loop; y <= std_logic_vector(n); end process;", |a, b, c| {
        if c == 1 && a & 4 != 0 { (a & 3) * b } else { a * b }
    }),
    only_simulated("", "begin process variable i : integer; begin i := 0; y <= x\"00\";
        while i < 4 loop if i > 0 and a(i - 1) = '1' then y(i + 3 downto i) <= b; end if; i := i + 1; end loop;
        wait on a, b; end process;", |a, b, _| {
        (1..4).filter(|i| a >> (i - 1) & 1 == 1).fold(0, |y, i| y & !(15 << i) | b << i)
    }),
    construct(NUMERIC, "begin process (all) begin y <= (others => '0');
        for i in 0 to 1 loop case i is when 0 => y(7) <= c; when 1 => y(to_integer(unsigned(a(2 downto 0)))) <= '1'; end case;
        end loop; end process;", |a, _, c| c << 7 | 1 << (a & 7)),
    construct("", "function flip (v : std_logic_vector) return std_logic_vector is
        variable r : std_logic_vector(v'reverse_range); begin for i in v'range loop r(i) := v(i); end loop; return r; end;
        begin y <= flip(a) & flip(b(3 downto 1)) & flip(a)(0);", |a, b, _| pair(reversed(a), reversed(b) << 1 | a & 1)),
    construct("", "function parity (v : std_logic_vector) return std_logic is
        alias w : std_logic_vector(v'length - 1 downto 0) is v; constant half : natural := v'length / 2; begin
        if v'length = 1 then return w(0); end if; return parity(w(w'high downto half)) xor parity(w(half - 1 downto 0)); end;
        function copies (b : std_logic; n : positive := 8) return std_logic_vector is begin
        if n = 1 then return (0 => b); else return copies(b, n - 1) & b; end if; end;
        begin y <= copies(parity(a & b & c));", |a, b, c| -((i64::from(pair(a, b).count_ones()) + c) & 1)),
    construct(NUMERIC, "function pick (x : unsigned) return natural is begin return 1; end;
        function pick (x : signed) return natural is begin return 2; end;
        function first (v : std_logic_vector) return natural is begin
        for i in v'reverse_range loop if v(i) = '1' then return i; end if; end loop; return 9; end;
        function \"+\" (l, r : std_logic_vector) return std_logic_vector is begin return l xor r; end;
        begin y <= (a + b) & std_logic_vector(to_unsigned(first(v => a) + pick(signed(b)) * 2 + pick(unsigned(b)), 4));",
        |a, b, _| pair(a ^ b, 5 + if a == 0 { 9 } else { a.trailing_zeros().into() })),
    construct("", "procedure add (x, z, k : in std_logic; sum, carry : out std_logic) is begin
        carry := (x and z) or (k and (x xor z)); sum := x xor z xor k; end;
        begin process (all) variable k : std_logic; variable t : std_logic_vector(7 downto 0);
        procedure top_bit is begin if k = '0' then return; end if; t(4) := '1'; end;
        begin k := c; t := x\"00\"; for i in 0 to 3 loop add(a(i), b(i), k, t(i), k); end loop; top_bit; y <= t; end process;",
        |a, b, c| a + b + c),
    construct("", "procedure join (l, r : std_logic_vector; signal o : out std_logic_vector) is begin o <= l & r; end;
        begin join(b, a, y); assert a /= b report \"same; again\" severity note;", |a, b, _| pair(b, a)),
];

pub const STRUCTURE: &[Construct] = &[
    construct("entity inv is generic (n : natural := 1; mask : std_logic_vector(n - 1 downto 0) := (others => '1'));
        port (i : in std_logic_vector(n - 1 downto 0); o : out std_logic_vector(n - 1 downto 0); k : in std_logic := '0'); end;
        architecture x of inv is begin o <= i xor mask xor (i'range => k); end;
        library ieee; use ieee.std_logic_1164.all;",
        "component INV generic (n : natural := 4); port (o : out std_logic_vector(0 to n - 1);
        i : in std_logic_vector(n - 1 downto 0)); end component; begin
        u : inv port map (y(7 downto 4), a);
        v : entity work.inv generic map (mask => \"0011\", n => 4) port map (k => c, i(3 downto 1) => b(2 downto 0),
            i(0) => '1', o(3 downto 2) => y(1 downto 0), o(1 downto 0) => y(3 downto 2));", |a, b, c| {
        pair(!a, rotated_left((b << 1 & 15 | 1) ^ 3 ^ (15 * c), 2))
    }),
    only_simulated("entity gate is port (p, q : in std_logic_vector; r : out std_logic_vector); end;
        architecture both of gate is begin r <= p and q; end; architecture any of gate is begin r <= p or q; end;
        library ieee; use ieee.std_logic_1164.all;",
        "component part port (p, q : in std_logic_vector(3 downto 0); r : out std_logic_vector(3 downto 0)); end component;
        for u : part use entity work.gate(both); begin
        u : part port map (a, b, y(7 downto 4)); v : entity work.gate port map (a, b, y(3 downto 0));",
        |a, b, _| pair(a & b, a | b)),
    construct("package p is constant w : natural; subtype nibble is std_logic_vector(3 downto 0);
        function twice (v : nibble) return nibble; end;
        package body p is constant w : natural := 3;
        function twice (v : nibble) return nibble is begin return v(w - 1 downto 0) & '0'; end; end;
        library ieee; use ieee.std_logic_1164.all; use work.p.all;",
        "begin y <= twice(a) & work.p.twice(nibble'(b(w), b(2), '0', c));", |a, b, c| pair(a << 1, (b & 12 | c) << 1)),
    only_simulated("", "begin g : for i in y'range generate signal t : std_logic; begin
        k : if i < 2 generate t <= a(i); elsif i < 4 generate t <= b(i); else generate
            m : case i generate when 4 | 5 => t <= c; when others => t <= '1'; end generate; end generate;
        inner : block begin y(i) <= t; end block; end generate;", |a, b, c| 192 + 48 * c + (b & 12 | a & 3)),
];

pub fn all() -> impl Iterator<Item = &'static Construct> {
    [OPERATORS, DATA, PROCESSES, STRUCTURE].into_iter().flatten()
}

#[test]
fn each_construct_has_its_value() {
    for construct in all() {
        let (source, netlist) = (construct.source(), vhdl(&construct.source()));
        for (row, expected) in rows(&netlist).iter().zip(construct.column()) {
            assert_eq!(row[3], expected, "a, b, c = {:?} in {source}", &row[..3]);
        }
        assert_eq!(netlist.warnings(), [], "{source}");
    }
}
