//! A small design for each Verilog construct, with the arithmetic that it must equal.

use crate::support::{rows, verilog};

pub struct Construct {
    /// The items of `top`, then any other modules after a line with `//`.
    body: &'static str,
    oracle: fn(i64, i64, i64) -> i64,
    /// Whether Icarus Verilog reads it, and as the standard says.
    pub in_icarus: bool,
}

impl Construct {
    const fn not_in_icarus(self) -> Construct {
        Construct { in_icarus: false, ..self }
    }

    pub fn source(&self) -> String {
        let (items, others) = self.body.split_once("//\n").unwrap_or((self.body, ""));
        format!("{others}\nmodule top (input [3:0] a, b, input c, output [7:0] y);\n{items}\nendmodule\n")
    }
}

const fn case(body: &'static str, oracle: fn(i64, i64, i64) -> i64) -> Construct {
    Construct { body, oracle, in_icarus: true }
}

fn signed(nibble: i64) -> i64 {
    (nibble ^ 8) - 8
}

fn mirrored(nibble: i64) -> i64 {
    ((nibble as u8).reverse_bits() >> 4).into()
}

pub const CONSTRUCTS: &[Construct] = &[
    case("assign y = a + b + c;", |a, b, c| a + b + c),
    case("assign y = a - b - c;", |a, b, c| a - b - c),
    case("assign y = a * b - -c;", |a, b, c| a * b + c),
    case("assign y = $signed(a) * $signed(b);", |a, b, _| signed(a) * signed(b)),
    case("assign y = $signed(a) + b;", |a, b, _| a + b),
    case("wire signed [3:0] s = a; assign y = s >>> b[1:0];", |a, b, _| signed(a) >> (b & 3)),
    case("assign y = a << b;", |a, b, _| a << b),
    case("assign y = (a + b) >> 1;", |a, b, _| (a + b) >> 1),
    case("assign y = {a + b} >> 1;", |a, b, _| ((a + b) & 15) >> 1),
    case("assign y = ~a;", |a, _, _| !a),
    case("assign y = {a < b, a >= b, a == b, a != b, $signed(a) > $signed(b), a === b};", |a, b, _| {
        [a < b, a >= b, a == b, a != b, signed(a) > signed(b), a == b].into_iter().fold(0, |y, bit| 2 * y + i64::from(bit))
    }),
    case("assign y = {&a, ~|a, ^b, a && b, !a || c};", |a, b, c| {
        [a == 15, a == 0, b.count_ones() % 2 == 1, a * b > 0, a == 0 || c == 1].into_iter().fold(0, |y, bit| 2 * y + i64::from(bit))
    }),
    case("assign y = c ? a : a[0] ? b : 8'hA5;", |a, b, c| if c == 1 { a } else if a & 1 == 1 { b } else { 0xA5 }),
    case("assign {y[3:0], y[7:4]} = {a ^ {4{c}}, {2{b[1:0]}}};", |a, b, c| (a ^ (15 * c)) + 16 * 5 * (b & 3)),
    case("wire [0:7] w = {a, b}; assign y = {w[4:7], w[0 +: 2], w[3 -: 2]};", |a, b, _| 16 * b + a),
    case("wire [7:0] w = {a, b}; assign y = {w[a[1:0] +: 4], w[7 - b[1:0] -: 3], a[b[1:0]]};", |a, b, _| {
        ((16 * a + b) >> (a & 3) & 15) << 4 | ((16 * a + b) >> (5 - (b & 3)) & 7) << 1 | a >> (b & 3) & 1
    }),
    case("wire [3:0] m [0:1]; assign m[0] = a, m[1] = b; assign y = {m[c], 3'b0, m[1][2]};", |a, b, c| 16 * [a, b][c as usize] + (b >> 2 & 1)),
    case("logic [1:0][3:0] p; assign p = {a, b}; assign y = {p[0], p[1]};", |a, b, _| 16 * b + a),
    case("supply1 vdd; supply0 gnd; (* keep = 1 *) wire \\a+b ; xor #1 (\\a+b , c, vdd); assign #(1, 2) y = {gnd, \\a+b , vdd};", |_, _, c| 3 - 2 * c),
    case("nand (n, a[0], b[0]), g2 (y[0], n, n); not (y[1], y[2], c); xnor g [3:0] (y[7:4], a, c); buf (y[3], 1'b1);", |a, b, c| {
        (a & b & 1) + 6 * (1 - c) + 8 + 16 * (a ^ (15 - 15 * c))
    }),
    case(
        "add #(4) u (a, ~b, y[3:0], ); add #(.N(3)) v (.q(b[2:0] & 3'd5), .p({2'b0, c}), .r(y[6:4]), .k(y[7]));//
        module add (p, q, r, k); parameter N = 8; localparam M = N - 1; input [M:0] p, q; output [M:0] r; output k; wire k; assign {k, r} = p + q; endmodule",
        |a, b, c| ((a + !b) & 15) + 16 * ((b & 5) + c),
    ),
    case(
        "wire [4:0] k; assign k[0] = c; fa f [3:0] (a, b, k[3:0], y[3:0], k[4:1]); assign y[7:4] = {3'b0, k[4]};//
        module fa (input a, b, c, output s, k); assign s = a ^ b ^ c, k = a & b | c & (a | b); endmodule",
        |a, b, c| a + b + c,
    ),
    case("pass u (.*); defparam u.K = 3;//\nmodule pass #(parameter K = 1) (input [3:0] a, output [7:0] y); assign y = a * K; endmodule", |a, _, _| 3 * a),
    case("localparam N = 2 ** 5 + 1, W = $clog2(N); localparam [2:0] CUT = 13; assign y = W * 16 + N % 4 + CUT / 2 + $bits(a);", |_, _, _| 96 + 1 + 2 + 4),
    case(
        "genvar i; generate for (i = 0; i < 4; i = i + 1) begin : stage wire k;
           if (i == 0) assign {k, y[i]} = a[i] + b[i] + c; else assign {k, y[i]} = a[i] + b[i] + stage[i - 1].k;
         end endgenerate assign y[7:4] = {3'b0, stage[3].k};",
        |a, b, c| a + b + c,
    ),
    case("for (genvar i = 0; i < 8; i++) case (i / 4) 0: assign y[i] = a[3 - i]; default: assign y[i] = b[i % 4]; endcase", |a, b, _| mirrored(a) + 16 * b),
    case(
        "ones #(8) u ({a, b}, y);//
        module ones #(parameter N = 1) (input [N-1:0] v, output [7:0] n); if (N == 1) assign n = v;
          else begin wire [7:0] l, h; ones #(N / 2) low (v[N/2-1:0], l), high (v[N-1:N/2], h); assign n = l + h; end endmodule",
        |a, b, _| (a.count_ones() + b.count_ones()).into(),
    ),
    case(
        "most m (y[0], a[0], b[0], c); assign y[7:1] = 0;//
        primitive most (o, p, q, r); output o; input p, q, r; table 1 1 ? : 1; 1?1:1; ? 1 1 : 1; 00?:0; 0 ? 0 : 0; b 0 0 : 0; endtable endprimitive",
        |a, b, c| ((a & 1) + (b & 1) + c) / 2,
    ),
    case("`ifdef NO\nassign y = 0;\n`elsif W\nassign y = `TWICE(a + `W'd1);\n`else\nassign y = 1;\n`endif //\n`define W 4\n`define TWICE(x) ((x) + \\\n (x))\n", |a, _, _| 2 * a + 2),
    case("reg [4:0] t; reg k; always @(a or b, c) begin t = a + b + c; k = 0; if (t > 9) begin t = t + 6; k = 1; end end assign y = {k, t[3:0]};", |a, b, c| {
        if a + b + c > 9 { 16 + (a + b + c + 6) % 16 } else { a + b + c }
    }),
    case("reg [7:0] r; always @* case (a[1:0]) 0: r = b; 1, 2: r <= b + 1; 2'b11: r = -b; endcase assign y = r;", |a, b, _| [b, b + 1, b + 1, -b][a as usize & 3]),
    case("logic [7:0] r; always_comb casez (a) 4'b1???: r = 4; 4'b?1zz: r = 3; 4'b001?: r = 2; default: r = a; endcase assign y = r;", |a, _, _| (64 - a.leading_zeros()).into()),
    case("reg [7:0] r; always @(*) begin r = 0; r[a[2:0]] = c; casex (b) 4'bxx11: r = ~r; endcase end assign y = r;", |a, b, c| (c << (a & 7)) ^ -i64::from(b & 3 == 3)),
    case("reg [7:0] r, t; always @* if (c) begin t = a; r = t + t; end else if (!c) r = b; assign y = r;", |a, b, c| [b, 2 * a][c as usize]),
    case(
        "integer i; reg [3:0] p, q; always @* for (i = 0; i < 4; i = i + 1) p[i] = a[3 - i];
         always @* for (i = 3; i >= 0; i = i - 1) q[i] = b[3 - i]; assign y = {p, q};",
        |a, b, _| 16 * mirrored(a) + mirrored(b),
    ),
    case(
        "function [3:0] larger; input [3:0] p, q; if (p > q) larger = p; else larger = q; endfunction
         function automatic integer factorial(input integer n); factorial = n < 2 ? 1 : n * factorial(n - 1); endfunction
         localparam F = factorial(4); assign y = larger(larger(a, 4'd3), b) + F;",
        |a, b, _| a.max(b).max(3) + 24,
    ),
    case(
        "function automatic [7:0] lowest(input [3:0] v); for (int i = 0; i < 4; i++) if (v[i]) return i; return 9; endfunction assign y = lowest(a);",
        |a, _, _| if a == 0 { 9 } else { a.trailing_zeros().into() },
    ),
    case("reg [7:0] r; always @* begin : b1 integer n; r = a; n = 2; while (n > 0) begin r += b; n--; end repeat (2) r = r << 1; end assign y = r;", |a, b, _| 4 * (a + 2 * b)),
    case("assign y = b == 0 ? 0 : {a / b, a % b};", |a, b, _| if b == 0 { 0 } else { 16 * (a / b) + a % b }),
    case("wire signed [3:0] p = a, q = b; wire [7:0] r = {p / q, p % q}; assign y = b ? r : 0;", |a, b, _| {
        if b == 0 { 0 } else { 16 * (signed(a) / signed(b)) + ((signed(a) % signed(b)) & 15) }
    }),
    case("integer t; reg [7:0] r; always @* begin t = a + b + c; r = t / 10 * 16 + t % 10; end assign y = r;", |a, b, c| (a + b + c) / 10 * 16 + (a + b + c) % 10),
    case("assign y = 2 ** a[2:0] + b ** 2 + a ** b[1:0];", |a, b, _| (1 << (a & 7)) + b * b + a.pow(b as u32 & 3)),
    case(
        "task fa; input p, q, r; output s, k; begin s = p ^ q ^ r; k = p & q | r & (p ^ q); end endtask
         integer i; reg k; reg [3:0] s; always @* begin k = c; for (i = 0; i < 4; i = i + 1) fa(a[i], b[i], k, s[i], k); end assign y = {3'b0, k, s};",
        |a, b, c| a + b + c,
    ),
    case(
        "reg [7:0] r; task twice; r = r << 1; endtask task automatic grow(inout [7:0] v, input [3:0] by); v = v + by; endtask
         task low(output signed [1:0] v); v = b[1:0]; endtask task unused; forever @(posedge c) $display(a); endtask
         always @(a, b, c) begin low(r); if (c) begin grow(r, a); twice; end end assign y = r;",
        |a, b, c| (((b & 3) ^ 2) - 2 + a * c) << c,
    ),
    case(
        "typedef enum logic [1:0] {ADD, SUB, LAST = 3} op_t; enum {P = 4, Q} unused; byte_t r;
         always @* case (a[1:0]) ADD: r = b + Q; SUB: r = b - P; LAST: r = $bits(op_t); default: r = 0; endcase assign y = r;//
         typedef logic [7:0] byte_t;",
        |a, b, _| [b + 5, b - 4, 0, 2][a as usize & 3],
    ),
    case("typedef logic signed [3:0] word; word p; assign p = a; assign y = p + int'(b);", |a, b, _| signed(a) + b),
    case("wire [2:5] w = a; assign y = $size(w) + 8 * $left(w) + 32 * $high(b) + $low(w) - $right(w);", |_, _, _| 4 + 16 + 96 + 2 - 5),
    case("plus #(.K(1'b1 << 2), .M('1), .N(2'd3 + 2'd3)) u (a, y);//\nmodule plus #(parameter [3:0] K = 0, M = 0, parameter int N = 0) (input [3:0] a, output [7:0] y); assign y = a + K + M + N; endmodule", |a, _, _| a + 4 + 15 + 6),
    case("plus u (a, y); defparam u.K = ~1'b0, u.W = 2'd3 + 2'd2;//\nmodule plus (input [3:0] a, output [7:0] y); parameter [3:0] W = 1; parameter [W-1:0] K = 0; assign y = a + K; endmodule", |a, _, _| a + 31),
    case("plus #(2'd3 + 2'd3) u (a, y);//\nmodule plus #(parameter K = 0) (input [3:0] a, output [7:0] y); assign y = a + K; endmodule", |a, _, _| a + 2).not_in_icarus(),
    case("function automatic int sum(input [3:0] p, q); int n; bit [1:0] k; n = n + p + q + k; return n; endfunction assign y = sum(a, b);", |a, b, _| a + b).not_in_icarus(),
    case("function automatic bit [3:0] some(input p); if (p) some = 9; endfunction bit [1:0] idle; int zero; assign y = some(c) + idle + zero;", |_, _, c| 9 * c),
    case("bit [3:0] t; always @* t = {a[1:0], 2'bx1}; assign y = t;", |a, _, _| 4 * (a & 3) + 1),
    case("reg [7:0] r; always @* begin : b1 integer i; reg k; for (i = 0; i < 4; i = i + 1) begin : b2 reg carry; if (i == 0) carry = c; {carry, r[i]} = a[i] + b[i] + carry; k = carry; end r[7:4] = k; end assign y = r;", |a, b, c| a + b + c),
    case("function [3:0] turned(input [3:0] v); integer i; for (i = 0; i < 4; i = i + 1) turned = {turned[2:0], v[i]}; endfunction assign y = {turned(a), turned(b)};", |a, b, _| 16 * mirrored(a) + mirrored(b)),
    case("wire [1:0] t; wire u = t[0] & c; assign y = {t === 2'b0x, t !== 2'bx, u === 1'bx, (c ? 1'bx : a[0]) === 1'bx, u === a[0]}; assign t = 2'b0x;", |a, _, c| 24 + 6 * c + i64::from(c == 0 && a & 1 == 0)),
    case("wire t, floats; reg unset; give g (t); assign y = {t === 1'bx, floats === 1'bx, unset === 1'bx, ~floats === 1'bx, a / b === 4'bx};//\nmodule give (output o); assign o = 1'bx; endmodule", |_, b, _| 16 + 4 + 2 + i64::from(b == 0)).not_in_icarus(),
    case("wire [1:0] t = {c, 1'bx}; reg [7:0] r; always @* begin case (t) 2'b1x: r = 1; 2'b0x: r = 2; default: r = 3; endcase casex ({a[0], 1'bx}) 2'b11: r = r + 4; endcase end assign y = r;", |a, _, c| 2 - c + 4 * (a & 1)),
    case(r#"wire [55:0] text = "\n\t\\\"\101\7z"; assign y = a < 7 ? text[8 * a +: 8] : $bits("\n\12");"#, |a, _, _| *[122, 7, 65, 34, 92, 9, 10].get(a as usize).unwrap_or(&16)),
    case("reg [7:0] r; integer i; always @* for (i = 0; i < 8; i = i + 1) if (i < 4) r[i] = &a[i:0]; else r[i] = i > 4 && |b[i-5:0]; assign y = r;", |a, b, _| {
        (0..4).map(|i| i64::from(a & ((2 << i) - 1) == (2 << i) - 1) << i | i64::from(b & ((1 << i) - 1) != 0) << (i + 4)).sum()
    })
    .not_in_icarus(),
    case("assign y = c ? '1 : a + 4'sb1110 + 'd1;", |a, _, c| if c == 1 { 255 } else { a + 15 }),
];

#[test]
fn each_construct_equals_its_arithmetic() {
    for construct in CONSTRUCTS {
        for row in rows(&verilog(&construct.source())) {
            let [a, b, c, y] = [0, 1, 2, 3].map(|at| row[at] as i64);
            assert_eq!(y, (construct.oracle)(a, b, c) & 255, "a={a} b={b} c={c} in {}", construct.body);
        }
    }
}
