// What the server sends; see state.rs and the files beside it.
interface Choices { encoding: string | null; width: number; network: string }
interface Menu { chosen: Choices; encodings: string[]; networks: string[]; unit: string; widest: number }
interface Problem { message: string; help: string[]; places: [string, string, string, string][] }
type Role = { is: "operation"; subtracts_on: string } | { is: "overflow"; raised_on: string };
interface Value { name: string; bits: string; decimal: string; problem: string | null; role?: Role }
interface Line { label: string; sign: string; cells: string[]; note: string; ruled: boolean; minor: boolean }
interface Frame {
  time: number;
  changes: [net: number, value: string, glitch: boolean][];
  outputs: Value[];
  sum: { lines: Line[]; remarks: string[] };
}
interface Circuit {
  title: string;
  menu: Menu | null;
  gates: number;
  depth: number;
  svg: string;
  inputs: Value[];
  start: string;
  frames: Frame[];
  waves: [name: string, net: number][];
  glitches: number;
  settled: boolean;
}
interface Judgement {
  verdict: "proved" | "refuted" | "unknown" | "error";
  headline: string;
  lead: string;
  details: string;
  inputs: Record<string, string>;
  expected: Record<string, string>;
  open: number[];
}
interface State { version: string; circuit: Circuit | null; error: Problem | null; warnings: Problem[] }
