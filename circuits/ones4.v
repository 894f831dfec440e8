// A 4-bit ones' complement adder-subtractor. It uses adder4.v and half_adder.v.
// The end-around carry goes into a second row of half adders, so there is no loop.
module ones4 (input [3:0] a, b, input sub, output [3:0] s, output cout, overflow);
  wire [3:0] bx, first;
  wire [3:1] c;
  wire unlike_a, unlike_b;

  xor flip [3:0] (bx, b, sub);
  adder4 add (a, bx, 1'b0, first, cout);

  half_adder ha0 (first[0], cout, s[0], c[1]);
  half_adder ha1 (first[1], c[1], s[1], c[2]);
  half_adder ha2 (first[2], c[2], s[2], c[3]);
  xor (s[3], first[3], c[3]);

  // The result is wrong when its sign differs from those of both operands.
  xor (unlike_a, s[3], a[3]);
  xor (unlike_b, s[3], bx[3]);
  and (overflow, unlike_a, unlike_b);
endmodule
