module full_adder (input a, b, cin, output s, cout);
  wire p, g, t;

  xor (p, a, b);
  xor (s, p, cin);
  and (g, a, b);
  and (t, p, cin);
  or (cout, g, t);
endmodule
