-- A ripple-carry adder of N full adders.
library ieee;
use ieee.std_logic_1164.all;

entity full_adder is
  port (a, b, cin : in std_logic; s, cout : out std_logic);
end entity;

architecture gates of full_adder is
  signal p : std_logic;
begin
  p <= a xor b;
  s <= p xor cin;
  cout <= (a and b) or (p and cin);
end architecture;

library ieee;
use ieee.std_logic_1164.all;

entity adder is
  generic (N : positive := 4);
  port (
    a, b : in std_logic_vector(N - 1 downto 0);
    cin : in std_logic;
    s : out std_logic_vector(N - 1 downto 0);
    cout : out std_logic
  );
end entity;

architecture ripple of adder is
  signal c : std_logic_vector(N downto 0);
begin
  c(0) <= cin;
  stage : for i in 0 to N - 1 generate
    fa : entity work.full_adder port map (a(i), b(i), c(i), s(i), c(i + 1));
  end generate;
  cout <= c(N);
end architecture;
