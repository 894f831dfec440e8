// Gives 9 - d when flip is 1, and the digit d itself when it is 0.
module bcd_complement (input [3:0] d, input flip, output [3:0] y);
  wire twos, below_two, keep, kept, made;

  xor (y[0], d[0], flip);
  assign y[1] = d[1];
  and (twos, d[1], flip);
  xor (y[2], d[2], twos);

  nor (below_two, d[3], d[2], d[1]);
  not (keep, flip);
  and (kept, d[3], keep);
  and (made, below_two, flip);
  or  (y[3], kept, made);
endmodule
