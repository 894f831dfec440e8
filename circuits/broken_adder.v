// A 4-bit carry-lookahead adder with one slip in it, for `carrychain verify` to find.
module broken_adder (input [3:0] a, b, input cin, output [3:0] s, output cout);
  wire [3:0] p, g;
  wire [3:1] c;
  wire t10, t20, t21, t30, t31, t32, t43;

  xor propagate [3:0] (p, a, b);
  and generates [3:0] (g, a, b);

  and (t10, p[0], cin);
  or  (c[1], g[0], t10);

  and (t20, p[1], p[0], cin);
  and (t21, p[1], g[0]);
  or  (c[2], g[1], t21, t20);

  and (t30, p[2], p[1], p[0], cin);
  and (t31, p[2], p[0], g[0]);
  and (t32, p[2], g[1]);
  or  (c[3], g[2], t32, t31, t30);

  and (t43, p[3], c[3]);
  or  (cout, g[3], t43);

  xor sum [3:0] (s, p, {c, cin});
endmodule
