// Adds two decimal digits and a carry. It uses adder4.v, full_adder.v and half_adder.v.
module bcd_adder (input [3:0] a, b, input cin, output [3:0] s, output cout);
  wire [3:0] z;
  wire sixteen, middle, ten, c2, c3;

  adder4 add (a, b, cin, z, sixteen);

  // A sum above 9 carries.
  or  (middle, z[2], z[1]);
  and (ten, z[3], middle);
  or  (cout, sixteen, ten);

  // Adding 6 then skips the six patterns that are no digit.
  assign s[0] = z[0];
  half_adder six1 (z[1], cout, s[1], c2);
  full_adder six2 (z[2], cout, c2, s[2], c3);
  xor (s[3], z[3], c3);
endmodule
