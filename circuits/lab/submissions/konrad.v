`include "../adder4.v"
