// The verdict on a file, and the way to its failing input.

import { find, part } from "./dom.js";

const panel = part("verdict");
/** @type {Judgement | null} */
let judgement = null;
/** How many verdicts were asked for. Only the last one counts. */
let asked = 0;

/**
 * @param {string} id
 * @param {string} text HTML from the server, in which every name is escaped.
 */
function fill(id, text) {
  part(id).replaceChildren(...new DOMParser().parseFromString(text, "text/html").body.childNodes);
}

/** Asks for the verdict on the file as it now is. The old one is greyed out meanwhile. */
export async function refreshVerdict() {
  const ticket = ++asked;
  judgement = null;
  panel.classList.add("stale");
  find("failing", HTMLButtonElement).disabled = true;
  /** @type {Judgement | null} */
  const answer = await fetch("/verdict").then((response) => response.json()).catch(() => null);
  if (ticket !== asked) return;
  judgement = answer;
  panel.hidden = !answer;
  if (!answer) return;
  panel.className = answer.verdict;
  part("headline").textContent = answer.headline;
  fill("lead", answer.lead);
  fill("details", answer.details);
  part("failing").hidden = answer.verdict !== "refuted";
  find("failing", HTMLButtonElement).disabled = false;
}

/**
 * What each output should be, if these are the failing inputs. An x stands for any bit.
 * @param {Value[]} inputs
 * @returns {Map<string, string>}
 */
export function expectedOf(inputs) {
  const isFailing = inputs.every(({ name, bits }) => judgement?.inputs[name] === bits);
  return new Map(isFailing ? Object.entries(judgement?.expected ?? {}) : []);
}

/** @param {boolean} isShown */
function showDetails(isShown) {
  part("details").hidden = !isShown;
  part("more").ariaExpanded = String(isShown);
}

/** @param {(judgement: Judgement) => void} load Shows the failing input. */
export function connectVerdict(load) {
  part("failing").addEventListener("click", () => {
    showDetails(true);
    if (judgement) load(judgement);
  });
  part("more").addEventListener("click", () => showDetails(part("more").ariaExpanded !== "true"));
}
