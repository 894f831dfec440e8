// Asks the server what a change of inputs does, and replays its answer. Nothing here evaluates a gate.

import { count, find, part } from "./dom.js";
import { choices, showInputs, showMenu, showProblems, showResults } from "./panels.js";
import { connectSchematic, showSchematic, showValues } from "./schematic.js";
import { connectVerdict, expectedOf, refreshVerdict } from "./verdict.js";
import { connectWaves, showCursor, showWaves } from "./waves.js";

const scrub = find("scrub", HTMLInputElement);
/** @type {Map<string, string>} */
const typed = new Map();
/** @type {Set<number>} */
const opened = new Set();
/** @type {Record<string, string>} */
let before = {};
/** @type {Choices | null} */
let chosen = null;
/** @type {Circuit | null} */
let circuit = null;
/** @type {string | null} */
let version = null;
/** Whether the suspect is marked. */
let marked = false;
/** The frame on show. */
let position = 0;
/** How many requests were sent. Only the answer to the last one counts. */
let asked = 0;
/** The timers of the replay, and of the wait for more keys. */
let player = 0;
let typing = 0;

/** @param {number} index The frame to show. */
function show(index) {
  if (!circuit) return;
  const { frames, start, glitches, settled } = circuit;
  position = Math.max(0, Math.min(index, frames.length - 1));
  const frame = frames[position];
  const values = [...start];
  for (const { changes } of frames.slice(0, position + 1)) changes.forEach(([net, value]) => (values[net] = value));
  const isSettled = settled && position === frames.length - 1;
  showValues(values, isSettled ? [] : frame.changes);
  showResults(frame, isSettled ? undefined : frames[position - 1], isSettled, expectedOf(circuit.inputs));
  showCursor(frame.time);
  scrub.max = String(frames.length - 1);
  scrub.value = String(position);
  scrub.ariaValueText = `time ${frame.time}`;
  const now = frame.changes.filter(([, , glitch]) => glitch).length;
  part("status").textContent = isSettled
    ? `Settled after ${count(frame.time, "time unit")}, ${count(glitches, "glitch", "glitches")}`
    : `Time ${frame.time}${settled ? "" : ", never settles"}${now > 0 ? `: ◆ ${count(now, "glitch", "glitches")}` : ""}`;
}

function pause() {
  clearInterval(player);
  player = 0;
  part("play").textContent = "Play";
}

function play() {
  pause();
  const last = (circuit?.frames.length ?? 1) - 1;
  show(position < last ? position : 0);
  part("play").textContent = "Pause";
  player = setInterval(() => {
    show(position + 1);
    if (position >= last) pause();
  }, Math.max(40, Math.min(400, 6000 / (last + 1))));
}

/** @param {number} index */
function seek(index) {
  pause();
  show(index);
}

/** @param {boolean} replay Whether to start from time 0, or stay at the time on show. */
async function refresh(replay) {
  const ticket = ++asked;
  const body = JSON.stringify({ choices: chosen, opened: [...opened], marked, before, inputs: Object.fromEntries(typed) });
  /** @type {State} */
  let state;
  try {
    const response = await fetch("/state", { method: "POST", headers: { "Content-Type": "application/json" }, body });
    if (!response.ok) throw new Error(await response.text());
    state = await response.json();
  } catch (error) {
    version = null;
    return showProblems({ message: "the server did not answer", help: [String(error)], places: [] }, []);
  }
  if (ticket !== asked) return;
  if (version !== state.version) refreshVerdict().then(() => show(position));
  version = state.version;
  showProblems(state.error, state.warnings);
  if (!state.circuit) return opened.clear();
  circuit = state.circuit;
  for (const { name, bits, decimal } of circuit.inputs) {
    if (!typed.has(name)) typed.set(name, decimal.length === bits.length ? `0b${bits}` : decimal);
  }
  document.title = `${circuit.title} · carrychain`;
  part("title").textContent = circuit.title;
  part("cost").textContent = `${count(circuit.gates, "gate")}, depth ${circuit.depth}`;
  showMenu(circuit.menu);
  showInputs(circuit.inputs, typed, setInput);
  showWaves(circuit);
  showSchematic(circuit.svg);
  if (!replay) return show(position);
  if (matchMedia("(prefers-reduced-motion: reduce)").matches) return seek(Infinity);
  position = 0;
  play();
}

/**
 * @param {string} name
 * @param {string} text
 * @param {boolean} isTyped Then it waits a moment for more keys.
 */
function setInput(name, text, isTyped) {
  typed.set(name, text);
  clearTimeout(typing);
  typing = setTimeout(() => {
    before = Object.fromEntries(circuit?.inputs.map((input) => [input.name, `0b${input.bits}`]) ?? []);
    refresh(true);
  }, isTyped ? 300 : 0);
}

async function watch() {
  const now = await fetch("/version").then((response) => response.text(), () => version);
  if (now !== version && asked > 0) await refresh(true);
  setTimeout(watch, 500);
}

part("menu").addEventListener("submit", (event) => event.preventDefault());
part("menu").addEventListener("change", () => {
  // Numbers carry over to another encoding or width; patterns do not.
  for (const { name, bits, decimal, problem } of circuit?.inputs ?? []) {
    if (!problem && bits.length > 1) typed.set(name, /^\d/.test(decimal) && decimal !== bits ? `+${decimal}` : decimal);
  }
  chosen = choices();
  before = {};
  opened.clear();
  refresh(true);
});
part("play").addEventListener("click", () => (player ? pause() : play()));
part("back").addEventListener("click", () => seek(position - 1));
part("forward").addEventListener("click", () => seek(position + 1));
scrub.addEventListener("input", () => seek(scrub.valueAsNumber));
part("theme").addEventListener("click", () => {
  const root = document.documentElement;
  const isDark = root.className ? root.className === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  root.className = isDark ? "light" : "dark";
});
connectSchematic((block) => {
  if (!opened.delete(block)) opened.add(block);
  refresh(false);
});
connectVerdict(async ({ inputs, open }) => {
  clearTimeout(typing);
  for (const [name, bits] of Object.entries(inputs)) typed.set(name, `0b${bits}`);
  open.forEach((block) => opened.add(block));
  before = {};
  marked = true;
  await refresh(false);
  seek(Infinity);
});
connectWaves((time) => seek(circuit?.frames.findLastIndex((frame) => frame.time <= time + 0.5) ?? 0));
addEventListener("resize", () => {
  if (circuit) showWaves(circuit);
  show(position);
});
await refresh(true);
watch();
