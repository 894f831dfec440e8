// A leading digit of 5 to 9 makes a number negative.
module bcd_sign (input [3:0] d, output negative);
  wire low, five_to_seven;

  or  (low, d[1], d[0]);
  and (five_to_seven, d[2], low);
  or  (negative, d[3], five_to_seven);
endmodule
