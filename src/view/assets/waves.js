// The waveforms, with a cursor at the time on show.

import { part, svg } from "./dom.js";

const LEFT = 104;
const TOP = 22;
const ROW = 19;
const SWING = 12;
const panel = part("waves");
const cursor = svg("line", { class: "cursor", y1: TOP - 5 });
let scale = 1;

/** @param {number} time */
const place = (time) => LEFT + 24 + time * scale;

/** @param {Circuit} circuit */
export function showWaves({ waves, frames, start }) {
  const width = Math.max(panel.clientWidth - 16, 300);
  const end = frames[frames.length - 1].time;
  const height = TOP + ROW * waves.length + 4;
  scale = (width - LEFT - 60) / Math.max(end, 1);
  /** @type {Map<number, [time: number, value: string, glitch: boolean][]>} */
  const histories = new Map(waves.map(([, net]) => [net, []]));
  for (const { time, changes } of frames) {
    for (const [net, value, glitch] of changes) histories.get(net)?.push([time, value, glitch]);
  }
  const picture = svg("svg", { width, height, role: "img" });
  const power = 10 ** Math.floor(Math.log10(Math.max(40 / scale, 1)));
  const step = [1, 2, 5, 10].map((times) => times * power).find((step) => step * scale >= 40) ?? 1;
  for (let time = 0; time <= end; time += step) {
    picture.append(svg("line", { class: "tick", x1: place(time), x2: place(time), y1: TOP - 5, y2: height }));
    picture.append(svg("text", { x: place(time), y: 13, "text-anchor": "middle" }, String(time)));
  }
  waves.forEach(([name, net], row) => {
    const low = TOP + ROW * row + SWING + 2;
    /** @param {string} value */
    const level = (value) => low - (value === "1" ? SWING : value === "0" ? 0 : SWING / 2);
    const history = histories.get(net) ?? [];
    const steps = history.map(([time, value]) => `H${place(time)}V${level(value)}`).join("");
    const trace = `M${LEFT} ${level(start[net])}${steps}H${width}`;
    const marks = history.filter(([, , glitch]) => glitch).map(([time]) => `M${place(time)} ${low - 10}l4 4l-4 4l-4 -4z`);
    picture.append(
      svg("text", { x: LEFT - 8, y: low - 2, "text-anchor": "end" }, name),
      svg("path", { class: "high", d: `${trace}V${low}H${LEFT}z` }),
      svg("path", { class: "trace", d: trace }),
      svg("path", { class: "glitch", d: marks.join("") }),
    );
  });
  cursor.setAttribute("y2", String(height));
  picture.append(cursor);
  panel.replaceChildren(picture);
}

/** @param {number} time */
export function showCursor(time) {
  for (const end of ["x1", "x2"]) cursor.setAttribute(end, String(place(time)));
}

/** @param {(time: number) => void} seek */
export function connectWaves(seek) {
  /** @param {PointerEvent} event */
  const point = ({ buttons, clientX, target }) => {
    const x = clientX - panel.getBoundingClientRect().left + panel.scrollLeft;
    if (buttons === 1 && target !== panel) seek((x - place(0)) / scale);
  };
  panel.addEventListener("pointerdown", point);
  panel.addEventListener("pointermove", point);
}
