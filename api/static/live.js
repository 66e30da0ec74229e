// Fetches each part of the page again when it is due, and says so loudly when that fails.
import { morph } from "./morph.js";

const TICK = 250;
// Parts that are due this often make the heartbeat. Slower ones may take long, and go on their own.
const HEARTBEAT_SECONDS = 2;
const PATIENCE = { quick: 8_000, slow: 120_000 };

const fetchedAt = new Map();
const underWay = { quick: null, slow: null };
const opened = Date.now();
let heardAt = new Date();
let pressed = false;

const parts = () => [...document.querySelectorAll("[data-part]")];
const lane = (part) => (part.dataset.every <= HEARTBEAT_SECONDS ? "quick" : "slow");
const isDue = (part) =>
  "due" in part.dataset || Math.abs(Date.now() - (fetchedAt.get(part) ?? opened)) >= 1000 * part.dataset.every;

/** Each part, but for those that take long to work out and do not depend on the address. */
export function refresh() {
  for (const part of parts()) if (!("later" in part.dataset)) part.dataset.due = "";
  tick();
}

/** Goes to another address of this page without loading it anew. */
export function stay(address, { remember = true } = {}) {
  history[remember ? "pushState" : "replaceState"](null, "", address);
  refresh();
}

function tick() {
  for (const name of Object.keys(underWay)) {
    const due = parts().filter((part) => lane(part) === name && isDue(part));
    if (due.length && !underWay[name] && !pressed && !document.hidden) {
      underWay[name] = renew(due, name).finally(() => (underWay[name] = null));
    }
  }
}

async function renew(due, name) {
  const address = location.href;
  for (const part of due) {
    delete part.dataset.due;
    fetchedAt.set(part, Date.now());
  }
  try {
    const headers = { "X-Parts": due.map((part) => part.dataset.part).join(" ") };
    const response = await fetch(address, { headers, signal: AbortSignal.timeout(PATIENCE[name]) });
    const text = await response.text();
    if (response.status >= 500) throw new Error(response.statusText);
    // The session has ended, or what the page was about has gone. The server's own page says which.
    if (!response.ok) return address === location.href && location.reload();
    if (name === "quick") showConnection(true);
    // What is being pressed must not turn into something else under the finger.
    if (pressed || address !== location.href) return due.forEach((part) => (part.dataset.due = ""));
    show(due, new DOMParser().parseFromString(text, "text/html"));
  } catch {
    showConnection(false);
  }
}

function show(due, answer) {
  for (const part of due) {
    const fresh = answer.querySelector(`[data-part="${part.dataset.part}"]`);
    if (fresh) morph(part, fresh);
    // The part itself may know better, as a trend does once it has been zoomed.
    part.dataset.every = part.querySelector("[data-every]")?.dataset.every ?? part.dataset.every;
  }
  if (document.querySelector("[data-reloads]")) location.reload();
}

function showConnection(works) {
  const banner = document.getElementById("lost");
  if (works) heardAt = new Date();
  if (banner.hidden === works) return;
  const { lang, dataset, classList } = document.documentElement;
  banner.querySelector("time").textContent = heardAt.toLocaleTimeString(lang, { timeZone: dataset.zone, hour12: false });
  banner.hidden = works;
  classList.toggle("is-lost", !works);
  document.title = works ? document.title.slice(2) : `✕ ${document.title}`;
  if (works) refresh();
}

addEventListener("pointerdown", (event) => (pressed = event.button === 0 && !event.target.closest("select")));
for (const end of ["pointerup", "pointercancel", "blur", "contextmenu"]) addEventListener(end, () => (pressed = false));
addEventListener("popstate", () => refresh());
setInterval(tick, TICK);
