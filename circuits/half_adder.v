// Adds two bits.
module half_adder (input a, b, output s, cout);
  xor (s, a, b);
  and (cout, a, b);
endmodule
