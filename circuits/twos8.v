// An 8-bit two's complement adder-subtractor: a - b is a + ~b + 1. It uses full_adder.v.
module twos8 (input [7:0] a, b, input sub, output [7:0] s, output cout, overflow);
  wire [7:0] bx;  // b, complemented when subtracting
  wire [7:1] c;   // the carry into each bit

  xor flip [7:0] (bx, b, sub);

  full_adder fa0 (a[0], bx[0], sub,  s[0], c[1]);
  full_adder fa1 (a[1], bx[1], c[1], s[1], c[2]);
  full_adder fa2 (a[2], bx[2], c[2], s[2], c[3]);
  full_adder fa3 (a[3], bx[3], c[3], s[3], c[4]);
  full_adder fa4 (a[4], bx[4], c[4], s[4], c[5]);
  full_adder fa5 (a[5], bx[5], c[5], s[5], c[6]);
  full_adder fa6 (a[6], bx[6], c[6], s[6], c[7]);
  full_adder fa7 (a[7], bx[7], c[7], s[7], cout);

  // The sign bit is wrong when the carry into it differs from the carry out of it.
  xor (overflow, cout, c[7]);
endmodule
