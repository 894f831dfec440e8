// The menu, the problems, the inputs, the outputs and the column sum.

import { find, html, part } from "./dom.js";

const encoding = find("encoding", HTMLSelectElement);
const network = find("network", HTMLSelectElement);
const width = find("width", HTMLInputElement);

/** @param {Menu | null} menu */
export function showMenu(menu) {
  part("menu").hidden = !menu;
  if (!menu) return;
  if (network.length === 0) {
    encoding.append(...menu.encodings.map((name) => new Option(name)));
    network.append(...menu.networks.map((name) => new Option(name)));
  }
  part("encoding-field").hidden = menu.chosen.encoding === null;
  encoding.value = menu.chosen.encoding ?? "";
  network.value = menu.chosen.network;
  width.value = String(menu.chosen.width);
  width.max = String(menu.widest);
  part("unit").textContent = menu.unit;
}

/** @returns {Choices} */
export function choices() {
  const places = Math.min(Math.max(Math.round(width.valueAsNumber) || 1, 1), 1000);
  return { encoding: encoding.value || null, width: places, network: network.value };
}

/**
 * @param {Problem | null} error
 * @param {Problem[]} warnings
 */
export function showProblems(error, warnings) {
  const boxes = [...(error ? [error] : []), ...warnings].map((problem) => {
    const title = html("p", {}, html("strong", {}, problem === error ? "Error: " : "Warning: "), problem.message);
    const places = problem.places.map(([place, before, marked, after]) =>
      html("pre", {}, `${place}  `, before, html("mark", {}, marked), after),
    );
    return html("div", {}, title, ...places, ...problem.help.map((advice) => html("p", {}, advice)));
  });
  part("problems").replaceChildren(...boxes);
  document.querySelector("main")?.classList.toggle("stale", error !== null);
}

/**
 * The buttons of an input: each with its text, whether it is down, and the bits that it sets.
 * @param {Value} input
 * @returns {{ text: string, label: string, isPressed: boolean, sets: string }[]}
 */
function buttonsOf({ name, bits, role }) {
  if (role?.is === "operation") {
    const subtract = role.subtracts_on;
    const add = subtract === "1" ? "0" : "1";
    return [
      { text: "add", label: "add", isPressed: bits === add, sets: add },
      { text: "subtract", label: "subtract", isPressed: bits === subtract, sets: subtract },
    ];
  }
  return [...bits].map((bit, at) => {
    const flipped = bits.slice(0, at) + (bit === "1" ? "0" : "1") + bits.slice(at + 1);
    const label = bits.length > 1 ? `${name} bit ${bits.length - 1 - at}` : name;
    return { text: bit, label, isPressed: bit === "1", sets: flipped };
  });
}

/**
 * The fields are kept while the ports are the same, so that typing and focus are not disturbed.
 * @param {Value[]} inputs
 * @param {Map<string, string>} typed
 * @param {(name: string, text: string, isTyped: boolean) => void} set
 */
export function showInputs(inputs, typed, set) {
  const panel = part("inputs");
  const shape = JSON.stringify(inputs.map(({ name, bits }) => [name, bits.length]));
  if (panel.dataset.shape !== shape) {
    panel.dataset.shape = shape;
    panel.replaceChildren(...inputs.map((input) => {
      const box = html("input", { "aria-label": input.name, autocomplete: "off", spellcheck: false });
      box.addEventListener("input", () => set(input.name, box.value, true));
      const buttons = buttonsOf(input).map(() => html("button", { type: "button" }));
      buttons.forEach((button) => button.addEventListener("click", () => set(input.name, `0b${button.value}`, false)));
      const isBus = input.bits.length > 1;
      const bits = html("div", { class: isBus && input.bits.length <= 5 ? "bits" : "bits wide" }, ...buttons);
      bits.classList.toggle("bus", isBus);
      const problem = html("span", { class: "problem" });
      return html("div", { class: "field" }, html("span", {}, input.name), ...(isBus ? [box] : []), bits, problem);
    }));
  }
  inputs.forEach((input, index) => {
    const field = panel.children[index];
    const box = field.querySelector("input");
    if (box && box !== document.activeElement) box.value = input.problem ? (typed.get(input.name) ?? "") : input.decimal;
    box?.setAttribute("aria-invalid", String(input.problem !== null));
    field.lastElementChild?.replaceChildren(input.problem ?? "");
    const buttons = field.querySelectorAll("button");
    buttonsOf(input).forEach(({ text, label, isPressed, sets }, at) => {
      Object.assign(buttons[at], { textContent: text, ariaLabel: label, ariaPressed: String(isPressed), value: sets });
    });
  });
}

/**
 * @param {Frame} frame
 * @param {Frame | undefined} previous
 * @param {boolean} isSettled
 * @param {Map<string, string>} expected What outputs should be, where that is known.
 */
export function showResults(frame, previous, isSettled, expected) {
  part("outputs").replaceChildren(...frame.outputs.map(({ name, bits, decimal, role }) => {
    const overflows = role?.is === "overflow" && bits === role.raised_on;
    const detail = overflows ? (isSettled ? "⚠ does not fit" : "⚠") : bits.length > 1 ? bits : "";
    const cells = [html("span", {}, name), html("b", {}, decimal), html("span", { class: "bits" }, detail)];
    const wanted = expected.get(name) ?? "";
    const isWrong = isSettled && [...wanted].some((bit, at) => bit !== "x" && bit !== bits[at]);
    if (isWrong) cells.push(html("span", { class: "should bits" }, `✗ should be ${wanted}`));
    return html("div", { class: overflows || isWrong ? "field alarm" : "field" }, ...cells);
  }));
  const { lines, remarks } = frame.sum;
  part("working").hidden = lines.length === 0;
  part("remarks").textContent = isSettled ? remarks.join(" ") : "";
  const places = Math.max(0, ...lines.map((line) => line.cells.length));
  part("sum").replaceChildren(...lines.map((line) => {
    const before = previous?.sum.lines.find((other) => other.label === line.label)?.cells;
    const cells = Array.from({ length: places }, (_, at) => places - 1 - at).map((place) => {
      const isFresh = before !== undefined && before[place] !== line.cells[place];
      return html("td", { class: isFresh ? "cell fresh" : "cell" }, line.cells[place] ?? "");
    });
    const note = html("td", { class: "note", title: line.note }, /\s/.test(line.note) ? "" : line.note);
    const kind = [line.minor ? "minor" : "", line.ruled ? "ruled" : ""].join(" ");
    return html("tr", { class: kind }, html("th", {}, line.label), html("td", {}, line.sign), ...cells, note);
  }));
}
