//! Adders as people write them, and seeded slips typed into their text. The tests use these too.
//!
//! The slips are made on the words of a line, and know nothing of how repairs are sought.

use std::time::{Duration, Instant};

use carrychain::{Check, DiagnosticKind, ExportFormat, Loader, Netlist, Simulator, Verdict};

pub const SPEC: &str = "{cout, s} = a + b + cin";
const SUBTRACTING: &str = "{cout, s} = a + (b ^ {WIDTH{cin}}) + cin";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Structural,
    Dataflow,
    Generate,
    Procedural,
}

pub const STYLES: [Style; 4] = [Style::Structural, Style::Dataflow, Style::Generate, Style::Procedural];

pub struct Design {
    pub text: String,
    pub spec: String,
}

const GATE_CELL: &str = "module full_adder (input x, y, z, output sum, carry);
  wire p, g, t;
  xor (p, x, y);
  and (g, x, y);
  xor (sum, p, z);
  and (t, p, z);
  or (carry, g, t);
endmodule
";

const FORMULA_CELL: &str = "module full_adder (input x, y, z, output sum, carry);
  assign sum = x ^ y ^ z;
  assign carry = (x & y) | (x & z) | (y & z);
endmodule
";

const LOOKAHEAD_BLOCK: &str = "module block (input [3:0] x, y, input z, output [3:0] sum, output carry);
  wire [3:0] p, g;
  wire [3:0] c;
  assign p = x ^ y;
  assign g = x & y;
  assign c[0] = z;
  assign c[1] = g[0] | (p[0] & z);
  assign c[2] = g[1] | (p[1] & g[0]) | (p[1] & p[0] & z);
  assign c[3] = g[2] | (p[2] & g[1]) | (p[2] & p[1] & g[0]) | (p[2] & p[1] & p[0] & z);
  assign carry = g[3] | (p[3] & c[3]);
  assign sum = p ^ c;
endmodule
";

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|at| line(at) + "\n").collect()
}

/// One of three designs in a style. `width` is a multiple of four.
pub fn design(style: Style, variant: usize, width: usize) -> Design {
    let (top, half) = (width - 1, width / 2);
    let carries = |bits: usize| format!("  wire [{bits}:0] c;\n  assign c[0] = cin;\n  assign cout = c[{bits}];\n");
    let (mut cells, mut output, mut spec) = ("", "output", SPEC);
    let body = match (style, variant % 3) {
        (Style::Structural, 0) => {
            cells = GATE_CELL;
            carries(width)
                + &lines(width, |i| format!("  full_adder fa{i} (a[{i}], b[{i}], c[{i}], s[{i}], c[{}]);", i + 1))
        }
        (Style::Structural, 1) => {
            cells = LOOKAHEAD_BLOCK;
            let block = |i: usize| {
                let (bits, next) = (format!("[{}:{}]", 4 * i + 3, 4 * i), i + 1);
                format!("  block u{i} (.x(a{bits}), .y(b{bits}), .z(c[{i}]), .sum(s{bits}), .carry(c[{next}]));")
            };
            carries(width / 4) + &lines(width / 4, block)
        }
        (Style::Structural, _) => {
            let bit = |i: usize| {
                format!(
                    "  xor (p[{i}], a[{i}], b[{i}]);\n  and (g[{i}], a[{i}], b[{i}]);\n  xor (s[{i}], p[{i}], c[{i}]);\n  \
                     and (t[{i}], p[{i}], c[{i}]);\n  or (c[{}], g[{i}], t[{i}]);",
                    i + 1
                )
            };
            format!("  wire [{top}:0] p, g, t;\n{}{}", carries(width), lines(width, bit))
        }
        (Style::Dataflow, 0) => {
            let carry = |i: usize| format!("  assign c[{}] = g[{i}] | (p[{i}] & c[{i}]);", i + 1);
            format!("  wire [{top}:0] p, g;\n{}  assign p = a ^ b;\n  assign g = a & b;\n", carries(width))
                + &lines(width, carry)
                + &format!("  assign s = p ^ c[{top}:0];\n")
        }
        (Style::Dataflow, 1) => {
            spec = SUBTRACTING;
            format!(
                "  wire [{top}:0] flipped;\n  wire [{width}:0] total;\n  assign flipped = b ^ {{{width}{{cin}}}};\n  \
                 assign total = a + flipped + cin;\n  assign s = total[{top}:0];\n  assign cout = total[{width}];\n"
            )
        }
        (Style::Dataflow, _) => format!(
            "  wire [{half}:0] low, high0, high1;\n  assign low = a[{0}:0] + b[{0}:0] + cin;\n  \
             assign high0 = a[{top}:{half}] + b[{top}:{half}];\n  assign high1 = a[{top}:{half}] + b[{top}:{half}] + 1'b1;\n  \
             assign s[{0}:0] = low[{0}:0];\n  assign {{cout, s[{top}:{half}]}} = low[{half}] ? high1 : high0;\n",
            half - 1
        ),
        (Style::Generate, 0) => {
            cells = FORMULA_CELL;
            carries(width)
                + "  genvar i;\n  generate\n    for (i = 0; i < N; i = i + 1) begin : stage\n      \
                   full_adder fa (.x(a[i]), .y(b[i]), .z(c[i]), .sum(s[i]), .carry(c[i+1]));\n    end\n  endgenerate\n"
        }
        (Style::Generate, 1) => {
            carries(width)
                + "  wire [N-1:0] p, g;\n  genvar i;\n  for (i = 0; i < N; i = i + 1) begin : stage\n    \
                   assign p[i] = a[i] ^ b[i];\n    assign g[i] = a[i] & b[i];\n    assign c[i+1] = g[i] | (p[i] & c[i]);\n    \
                   assign s[i] = p[i] ^ c[i];\n  end\n"
        }
        (Style::Generate, _) => {
            (cells, spec) = (GATE_CELL, SUBTRACTING);
            carries(width)
                + "  wire [N-1:0] chosen;\n  assign chosen = cin ? ~b : b;\n  genvar k;\n  \
                   for (k = 1; k <= N; k = k + 1) begin : stage\n    \
                   full_adder fa (a[k-1], chosen[k-1], c[k-1], s[k-1], c[k]);\n  end\n"
        }
        (Style::Procedural, variant) => {
            output = "output reg";
            if variant == 1 {
                spec = SUBTRACTING;
            }
            PROCEDURES[variant].into()
        }
    };
    let head = format!(
        "module adder #(parameter N = {width}) (input [N-1:0] a, b, input cin, {output} [N-1:0] s, {output} cout);\n"
    );
    Design { text: format!("{cells}{head}{body}endmodule\n"), spec: spec.replace("WIDTH", &width.to_string()) }
}

const PROCEDURES: [&str; 3] = [
    "  reg carry;
  integer i;
  always @* begin
    carry = cin;
    s = 0;
    for (i = 0; i < N; i = i + 1) begin
      s[i] = a[i] ^ b[i] ^ carry;
      carry = (a[i] & b[i]) | (carry & (a[i] ^ b[i]));
    end
    cout = carry;
  end
",
    "  reg [N-1:0] operand;
  always @* begin
    if (cin == 1'b1)
      operand = ~b;
    else
      operand = b;
    {cout, s} = a + operand + cin;
  end
",
    "  reg [N:0] c;
  reg [N-1:0] p, g;
  integer i;
  always @* begin
    p = a ^ b;
    g = a & b;
    c = 0;
    c[0] = cin;
    for (i = 0; i < N; i = i + 1)
      c[i+1] = g[i] | (p[i] & c[i]);
    s = p ^ c[N-1:0];
    cout = c[N];
  end
",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slip {
    Operator,
    /// An index, a constant, a loop's bound or a declared width.
    Number,
    Inversion,
    Replication,
    MissingOperand,
    SurplusOperand,
    MissingLine,
    OpenConnection,
    Misspelling,
    WrongNet,
    Exchange,
    ReversedBus,
}

const SLIPS: [Slip; 12] = {
    use Slip::*;
    [
        Operator,
        Number,
        Inversion,
        Replication,
        MissingOperand,
        SurplusOperand,
        MissingLine,
        OpenConnection,
        Misspelling,
        WrongNet,
        Exchange,
        ReversedBus,
    ]
};

const NETS: [&str; 24] = [
    "a", "b", "cin", "s", "cout", "c", "p", "g", "t", "x", "y", "z", "sum", "carry", "flipped", "total", "low",
    "high0", "high1", "chosen", "operand", "N", "i", "k",
];

pub struct Typist(pub u64);

/// Names, numbers and runs of operator signs, with every other character on its own.
fn words(line: &str) -> Vec<String> {
    let class = |c: char| match c {
        _ if c.is_alphanumeric() || "_'".contains(c) => 1,
        _ if "<=".contains(c) => 2,
        _ => 0,
    };
    let characters: Vec<char> = line.chars().collect();
    characters.chunk_by(|&a, &b| class(a) == class(b) && class(a) != 0).map(String::from_iter).collect()
}

/// Where each net stands among `words`, with its index.
fn nets(words: &[String]) -> Vec<std::ops::Range<usize>> {
    let is_net = |at: &usize| NETS[..21].contains(&&words[*at][..]) && words[..*at].last().is_none_or(|dot| dot != ".");
    let extent = |at: usize| match words.get(at + 1).is_some_and(|next| next == "[") {
        true => at..at + 1 + words[at..].iter().position(|word| word == "]").unwrap_or(0),
        false => at..at + 1,
    };
    (0..words.len()).filter(is_net).map(extent).collect()
}

impl Typist {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> Option<T> {
        (!choices.is_empty()).then(|| choices[self.below(choices.len())].clone())
    }

    fn place(&mut self, words: &[String], wanted: impl Fn(&str) -> bool) -> Option<usize> {
        self.pick(&(0..words.len()).filter(|&at| wanted(&words[at])).collect::<Vec<usize>>())
    }

    /// `line` with a slip of this kind, if it has a place for one. `other` is a line near it.
    fn mistype(&mut self, line: &str, other: &str, slip: Slip) -> Option<String> {
        let mut words = words(line);
        let is_declaration = ["wire", "reg"].iter().any(|word| line.trim_start().starts_with(word));
        if line.starts_with("module") && slip != Slip::ReversedBus
            || (is_declaration && !matches!(slip, Slip::Number | Slip::ReversedBus))
        {
            return None;
        }
        let all = nets(&words);
        let read = self.pick(all.get(usize::from(line.contains(" = "))..).unwrap_or_default());
        let other = self::words(other);
        let stranger = self.pick(&nets(&other)).map(|range| other[range].concat());
        let is_gate = ["and ", "or ", "xor "].iter().any(|gate| line.trim_start().starts_with(gate));
        match slip {
            Slip::Operator => {
                let confusions: [(&str, &[&str]); 11] = [
                    ("&", &["|", "^", "&&"]),
                    ("|", &["&", "^", "||"]),
                    ("^", &["|", "&", "~^"]),
                    ("+", &["-"]),
                    ("-", &["+"]),
                    ("<", &["<="]),
                    ("<=", &["<"]),
                    ("==", &["!="]),
                    ("and", &["or", "nand", "xor"]),
                    ("or", &["and", "nor"]),
                    ("xor", &["or", "and", "xnor"]),
                ];
                let at = self.place(&words, |word| confusions.iter().any(|(right, _)| *right == word))?;
                words[at] = self.pick(confusions.iter().find(|(right, _)| *right == words[at])?.1)?.into();
            }
            Slip::Number => {
                let is_count = |word: &str| word.parse::<u32>().is_ok() || word == "1'b1" || NETS[21..].contains(&word);
                let at = self.place(&words, is_count)?;
                let step = self.pick(&[-1, 1])?;
                words[at] = match words[at].parse::<i32>() {
                    Ok(number) => (number + step).abs().to_string(),
                    Err(_) if words[at] == "1'b1" => "1'b0".into(),
                    Err(_) => format!("{}{step:+}", words[at]),
                };
            }
            Slip::Inversion => match self.place(&words, |word| word == "~") {
                Some(at) => words[at] = self.pick(&["", "!"])?.into(),
                None => words[read?.start].insert(0, '~'),
            },
            Slip::Replication => {
                let (start, end) = (line.find("^ {")? + 2, line.find("}}")? + 2);
                return Some(format!("{}cin{}", &line[..start], &line[end..]));
            }
            Slip::MissingOperand => {
                let is_joined = |word: &str| ["&", "|", "^", "+"].contains(&word) || (is_gate && word == ",");
                let at = self
                    .place(&words, is_joined)
                    .filter(|&at| at > 0 && words.get(at + 1).is_some_and(|it| it == " "))?;
                let end = match all.iter().find(|net| net.start == at + 2) {
                    Some(net) => net.end,
                    None if words[at + 2] == "(" => at + 1 + words[at..].iter().position(|word| word == ")")?,
                    None => at + 3,
                };
                words.drain(at - usize::from(words[at - 1] == " ")..end);
            }
            Slip::SurplusOperand => {
                let joint = if is_gate {
                    ","
                } else {
                    self.pick(&[" &", " |", " ^", " +"]).filter(|_| line.contains(" = "))?
                };
                words[read?.end - 1] += &format!("{joint} {}", stranger?);
            }
            Slip::MissingLine => return Some(String::new()).filter(|_| line.ends_with(';') && !all.is_empty()),
            Slip::OpenConnection => {
                words.drain(read.filter(|_| line.contains(" fa") || line.contains(".x("))?);
            }
            Slip::Misspelling => {
                let net = self.pick(&all)?;
                let right = words[net.clone()].concat();
                let wrong = match self.below(3) {
                    0 => right.to_uppercase(),
                    1 if net.len() == 4 => right.replace(['[', ']'], ""),
                    _ => format!("{}{right}", &right[..1]),
                };
                words.splice(net, [wrong]);
            }
            Slip::WrongNet => {
                let wrong = if self.below(6) == 0 { "1'b0".into() } else { stranger? };
                words.splice(read?, [wrong]);
            }
            Slip::Exchange => {
                let (first, second) = (read?, self.pick(&all)?);
                let texts = [&first, &second].map(|net| words[net.clone()].concat());
                if first.start >= second.start {
                    return None;
                }
                words.splice(second, [texts[0].clone()]);
                words.splice(first, [texts[1].clone()]);
            }
            Slip::ReversedBus => {
                let (open, close) =
                    (line.find('[').filter(|_| is_declaration || line.starts_with("module"))?, line.find(']')?);
                let (high, low) = line[open + 1..close].split_once(':')?;
                return Some(format!("{}[{low}:{high}{}", &line[..open], &line[close..]));
            }
        }
        Some(words.concat()).filter(|typed| typed != line)
    }

    /// `design` with so many slips on different lines, each of which alone makes it load and be wrong.
    pub fn spoil(&mut self, design: &Design, count: usize) -> Option<(String, Vec<Slip>)> {
        let right: Vec<&str> = design.text.lines().collect();
        let mut typed: Vec<String> = right.iter().map(|&line| line.into()).collect();
        let mut slips = Vec::new();
        while slips.len() < count {
            let slip = self.pick(&SLIPS)?;
            for _ in 0..60 {
                let at = self.below(right.len());
                let near = (at + self.below(7)).saturating_sub(3).min(right.len() - 1);
                let Some(line) = self.mistype(right[at], right[near], slip).filter(|_| typed[at] == right[at]) else {
                    continue;
                };
                if is_wrong(&[&right[..at], &[&line], &right[at + 1..]].concat().join("\n"), design) {
                    typed[at] = line;
                    slips.push(slip);
                    break;
                }
            }
        }
        Some((typed.join("\n") + "\n", slips)).filter(|(text, _)| is_wrong(text, design))
    }
}

fn load(text: &str) -> carrychain::Result<Netlist> {
    Loader::new().top("adder").parse("/nonexistent/adder.v", text)
}

/// Whether `text` loads, has no loop, and gives another result than `design` on one of some seeded inputs.
fn is_wrong(text: &str, design: &Design) -> bool {
    let (Ok(circuit), Ok(right)) = (load(text), load(&design.text)) else { return false };
    let written = carrychain::export(&circuit, ExportFormat::Aiger, std::io::sink());
    if written.is_err_and(|error| matches!(error.kind(), DiagnosticKind::Loop)) {
        return false;
    }
    let values = 1 << right.input("a").expect("every design has it").width();
    let mut simulators = [&circuit, &right].map(Simulator::new);
    let mut typist = Typist(1);
    (0..120).any(|round| {
        let a = typist.below(values);
        // Long carries need operands that nearly complement each other.
        let b =
            if round % 2 == 0 { typist.below(values) } else { (values - a + typist.below(3) + values - 2) % values };
        let cin = typist.below(2);
        let [own, expected] = simulators.each_mut().map(|simulator| {
            for (port, value) in [("a", a), ("b", b), ("cin", cin)] {
                simulator.set(port, &format!("0x{value:x}")).expect("the value fits");
            }
            simulator.settle().expect("it has no loop");
            ["s", "cout"].map(|port| simulator.get(port).expect("every design has it").to_u128())
        });
        own != expected
    })
}

/// What became of one spoilt design.
pub struct Outcome {
    pub style: Style,
    pub slips: Vec<Slip>,
    #[allow(dead_code, reason = "only the tests show the files that were not mended")]
    pub text: String,
    /// Whether it got a patch of at most two lines for each slip.
    pub is_mended: bool,
    pub time: Duration,
}

/// Types slips into so many adders: one slip in seven of ten, two in two, and three in one.
pub fn trial(seed: u64, cases: usize, width: usize, timeout: Duration) -> Vec<Outcome> {
    let mut typist = Typist(seed);
    let mut outcomes = Vec::new();
    while outcomes.len() < cases {
        let style = STYLES[outcomes.len() % STYLES.len()];
        let design = design(style, typist.below(3), width);
        let count = [1, 1, 2, 1, 1, 3, 1, 1, 2, 1][outcomes.len() / STYLES.len() % 10];
        let Some((text, slips)) = typist.spoil(&design, count) else { continue };
        let start = Instant::now();
        let check = Check::new().spec(&design.spec).timeout(timeout);
        let found = check.run(&load(&text).expect("it loaded before")).expect("the spec suits it");
        let time = start.elapsed();
        assert_eq!(found.verdict, Verdict::Refuted, "{text}");
        let edits = found.repair.filter(|repair| repair.diff.is_some()).map(|repair| repair.edits).unwrap_or_default();
        let changed: usize = edits.iter().map(|edit| edit.before.lines().count().max(edit.after.lines().count())).sum();
        if changed > 0 {
            let mended = load(&edited(&text, &edits)).expect("a patched file loads");
            assert_eq!(check.run(&mended).expect("the spec suits it").verdict, Verdict::Proved, "{text}\n{edits:?}");
        }
        outcomes.push(Outcome { style, is_mended: (1..=2 * count).contains(&changed), slips, text, time });
    }
    outcomes
}

/// `text` with `edits` made by their line numbers, as a reader of them would.
pub fn edited(text: &str, edits: &[carrychain::Edit]) -> String {
    let mut lines: Vec<&str> = text.lines().collect();
    for edit in edits.iter().rev() {
        let first = edit.line - 1;
        let count = if edit.before.is_empty() { 0 } else { edit.before.split('\n').count() };
        let removed: Vec<&str> = lines.splice(first..first + count, edit.after.lines()).collect();
        assert_eq!(removed.join("\n"), edit.before);
    }
    lines.join("\n") + "\n"
}
