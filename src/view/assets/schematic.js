// The schematic: values on its wires, zooming and panning.

import { part, svg } from "./dom.js";

const stage = part("stage");
/** @type {SVGSVGElement | null} */
let picture = null;
let source = "";
let whole = new DOMRect();

/** @param {DOMRectReadOnly} box */
function look({ x, y, width, height }) {
  picture?.setAttribute("viewBox", `${x} ${y} ${width} ${height}`);
}

/** All of it, but no larger than is pleasant. */
function fit() {
  const width = Math.max(whole.width, stage.clientWidth / 1.6);
  const height = Math.max(whole.height, stage.clientHeight / 1.6);
  look(new DOMRect(whole.x - (width - whole.width) / 2, whole.y - (height - whole.height) / 2, width, height));
}

/**
 * @param {number} factor
 * @param {DOMPoint} [at] The point of the window that stays where it is.
 */
function zoom(factor, at) {
  const box = picture?.viewBox.baseVal;
  if (!box || (factor > 1 ? box.width < 120 : box.width > 8 * Math.max(whole.width, stage.clientWidth))) return;
  const middle = new DOMPoint(box.x + box.width / 2, box.y + box.height / 2);
  const { x, y } = at?.matrixTransform(picture?.getScreenCTM()?.inverse()) ?? middle;
  look(new DOMRect(x - (x - box.x) / factor, y - (y - box.y) / factor, box.width / factor, box.height / factor));
}

/**
 * @param {number} right In pixels of the window, as is `down`.
 * @param {number} down
 */
function pan(right, down) {
  const box = picture?.viewBox.baseVal;
  const scale = picture?.getScreenCTM()?.a ?? 1;
  if (box) look(new DOMRect(box.x - right / scale, box.y - down / scale, box.width, box.height));
}

/** @param {string} text SVG from the server, in which every name is escaped. */
export function showSchematic(text) {
  if (text === source) return;
  const focused = document.activeElement?.getAttribute("data-block");
  stage.replaceChildren(new DOMParser().parseFromString(text, "image/svg+xml").documentElement);
  source = text;
  picture = stage.querySelector("svg");
  whole = DOMRect.fromRect(picture?.viewBox.baseVal);
  fit();
  const block = stage.querySelector(`[data-block="${Number(focused)}"]`);
  if (block instanceof SVGElement) block.focus();
}

/**
 * @param {string[]} values By net.
 * @param {Frame["changes"]} changes Those to mark.
 */
export function showValues(values, changes) {
  const glitches = new Map(changes.map(([net, , glitch]) => [net, glitch]));
  stage.querySelectorAll(".halo:not(.suspect)").forEach((halo) => halo.remove());
  for (const element of stage.querySelectorAll("[data-net]")) {
    const net = Number(element.getAttribute("data-net"));
    for (const value of "01x") element.classList.toggle(`v${value}`, values[net] === value);
    element.classList.toggle("glitch", glitches.get(net) === true);
    element.querySelector(".value")?.replaceChildren(values[net]);
    const wire = element.querySelector("path");
    if (wire && glitches.has(net)) wire.before(svg("path", { class: "halo", d: wire.getAttribute("d") ?? "" }));
  }
}

/** @param {(block: number) => void} toggle Opens or closes a block. */
export function connectSchematic(toggle) {
  let dragged = 0;
  /** @param {Event} event */
  const press = ({ target }) => {
    const block = target instanceof Element ? target.closest("[data-block]") : null;
    if (block) toggle(Number(block.getAttribute("data-block")));
  };
  stage.addEventListener("pointerdown", () => (dragged = 0));
  stage.addEventListener("pointermove", ({ buttons, movementX, movementY }) => {
    if (buttons !== 1) return;
    dragged += Math.abs(movementX) + Math.abs(movementY);
    pan(movementX, movementY);
  });
  stage.addEventListener("click", (event) => dragged < 5 && press(event));
  stage.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoom(1.15 ** -Math.sign(event.deltaY), new DOMPoint(event.clientX, event.clientY));
  }, { passive: false });
  stage.addEventListener("keydown", (event) => {
    /** @type {Record<string, (() => void) | undefined>} */
    const actions = {
      "Enter": () => press(event),
      " ": () => press(event),
      "+": () => zoom(1.3),
      "=": () => zoom(1.3),
      "-": () => zoom(1 / 1.3),
      "0": fit,
      "ArrowLeft": () => pan(60, 0),
      "ArrowRight": () => pan(-60, 0),
      "ArrowUp": () => pan(0, 60),
      "ArrowDown": () => pan(0, -60),
    };
    const action = event.ctrlKey || event.metaKey ? undefined : actions[event.key];
    if (action) event.preventDefault();
    action?.();
  });
  part("zoom-in").addEventListener("click", () => zoom(1.3));
  part("zoom-out").addEventListener("click", () => zoom(1 / 1.3));
  part("fit").addEventListener("click", fit);
}
