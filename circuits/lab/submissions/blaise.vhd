library ieee;
use ieee.std_logic_1164.all;

entity ripple is
  port (A, B : in std_logic_vector(3 downto 0); Cin : in std_logic;
        S : out std_logic_vector(3 downto 0); Cout : out std_logic);
end;

architecture gates of ripple is
  signal C : std_logic_vector(4 downto 0);
begin
  C(0) <= Cin;
  places : for i in 0 to 3 generate
    S(i) <= A(i) xor B(i) xor C(i);
    C(i + 1) <= (A(i) and B(i)) or (C(i) and (A(i) xor B(i)));
  end generate;
  Cout <= C(4);
end;
