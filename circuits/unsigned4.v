// A 4-bit unsigned adder-subtractor. It uses adder4.v.
module unsigned4 (input [3:0] a, b, input sub, output [3:0] s, output cout, overflow);
  wire [3:0] bx;

  xor flip [3:0] (bx, b, sub);
  adder4 add (a, bx, sub, s, cout);

  // A sum is too large when it carries; a difference is negative when it does not.
  xor (overflow, cout, sub);
endmodule
