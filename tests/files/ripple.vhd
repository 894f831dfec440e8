library ieee;
use ieee.std_logic_1164.all;

entity cell is
  port (x, y, z : in std_logic; sum, carry : out std_logic);
end entity;

architecture gates of cell is
begin
  sum <= x XOR y XOR z;
  carry <= (x and y) or (z and (x xor y));
end architecture;

library ieee;
use ieee.std_logic_1164.all;

entity ripple is
  port (a, b : in std_logic_vector(3 downto 0); cin : in std_logic;
        s : out std_logic_vector(3 downto 0); cout : out std_logic);
end entity;

architecture chain of ripple is
  signal c : std_logic_vector(4 downto 0);
begin
  c(0) <= cin; -- the carry in
  stages: for i in 0 to 3 generate
    stage: entity work.cell port map (x => a(i), y => b(i), z => c(i), sum => s(i), carry => c(i+1));
  end generate;
  cout <= c(4);
end architecture;
