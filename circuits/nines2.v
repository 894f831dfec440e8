// A two-digit nines' complement adder-subtractor: a - b is a + (99 - b). It uses the bcd_ files.
// The end-around carry goes into a second row of adders, so there is no loop.
module nines2 (input [7:0] a, b, input sub, output [7:0] s, output cout, overflow);
  wire [7:0] bx, first;
  wire c1, again;
  wire a_negative, b_negative, s_negative, unlike_a, unlike_b;

  bcd_complement flip0 (b[3:0], sub, bx[3:0]);
  bcd_complement flip1 (b[7:4], sub, bx[7:4]);

  bcd_adder units (a[3:0], bx[3:0], 1'b0, first[3:0], c1);
  bcd_adder tens  (a[7:4], bx[7:4], c1,   first[7:4], cout);

  bcd_adder around0 (first[3:0], 4'd0, cout,  s[3:0], again);
  bcd_adder around1 (first[7:4], 4'd0, again, s[7:4], );

  // The result is wrong when its sign differs from those of both operands.
  bcd_sign sign_a (a[7:4], a_negative), sign_b (bx[7:4], b_negative), sign_s (s[7:4], s_negative);
  xor (unlike_a, s_negative, a_negative);
  xor (unlike_b, s_negative, b_negative);
  and (overflow, unlike_a, unlike_b);
endmodule
