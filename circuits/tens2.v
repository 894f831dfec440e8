// A two-digit ten's complement adder-subtractor: a - b is a + (99 - b) + 1. It uses the bcd_ files.
module tens2 (input [7:0] a, b, input sub, output [7:0] s, output cout, overflow);
  wire [7:0] bx;
  wire c1;
  wire a_negative, b_negative, s_negative, unlike_a, unlike_b;

  bcd_complement flip0 (b[3:0], sub, bx[3:0]);
  bcd_complement flip1 (b[7:4], sub, bx[7:4]);

  bcd_adder units (a[3:0], bx[3:0], sub, s[3:0], c1);
  bcd_adder tens  (a[7:4], bx[7:4], c1,  s[7:4], cout);

  // The result is wrong when its sign differs from those of both operands.
  bcd_sign sign_a (a[7:4], a_negative), sign_b (bx[7:4], b_negative), sign_s (s[7:4], s_negative);
  xor (unlike_a, s_negative, a_negative);
  xor (unlike_b, s_negative, b_negative);
  and (overflow, unlike_a, unlike_b);
endmodule
