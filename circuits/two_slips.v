// A ripple adder with two slips: a logical operator on buses, and a carry read from the wrong stage.
module two_slips (input [3:0] a, b, input cin, output [3:0] s, output cout);
  wire [3:0] p = a ^ b;
  wire [3:0] g = a && b;
  wire [4:0] c;
  assign c[0] = cin;
  for (genvar i = 0; i < 4; i = i + 1) begin : stage
    assign c[i+1] = g[i] | (p[i] & c[i]);
  end
  assign s = p ^ c[3:0];
  assign cout = c[3];
endmodule
