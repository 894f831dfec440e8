module adder4_tb;
  wire [3:0] s;
  wire cout;

  adder4 tested (4'd9, 4'd8, 1'b0, s, cout);
  initial #1 $display("%b %b", cout, s);
endmodule
