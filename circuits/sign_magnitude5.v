// A sign-magnitude adder-subtractor: a sign above a 4-bit magnitude. It uses adder4.v.
module sign_magnitude5 (input [4:0] a, b, input sub, output [4:0] s, output cout, overflow);
  wire differ, wrong, negative;
  wire [3:0] bx, raw;
  wire [3:1] seen, flip;

  // The magnitudes are subtracted when the signs, with that of the operation, differ.
  xor (differ, sub, a[4], b[4]);
  xor complement [3:0] (bx, b[3:0], differ);
  adder4 add (a[3:0], bx, differ, raw, cout);

  // A sum that carries has overflowed. A difference that does not is negative.
  xor (wrong, cout, differ);
  and (overflow, wrong, cout);
  and (negative, wrong, differ);

  // A negative difference is negated, by flipping every bit above its lowest 1, and takes the other sign.
  assign s[0] = raw[0];
  assign seen[1] = raw[0];
  or  (seen[2], seen[1], raw[1]);
  or  (seen[3], seen[2], raw[2]);
  and enable [3:1] (flip, seen, negative);
  xor negate [3:1] (s[3:1], raw[3:1], flip);
  xor (s[4], a[4], negative);
endmodule
