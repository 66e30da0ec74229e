// Reading values off a chart, and dragging across one to zoom or to pick a period.
import { addressOf } from "./forms.js";
import { stay } from "./live.js";

const LEAST_DRAG = 6;
const DAY = 86_400_000;
let drag = null;

const share = (plot, event) => {
  const { left, width } = plot.getBoundingClientRect();
  return Math.min(Math.max((event.clientX - left) / width, 0), 1);
};

function overlay(plot, tag, name, attributes) {
  const shape = plot.querySelector(`.${name}`) ?? plot.appendChild(document.createElementNS(plot.namespaceURI, tag));
  for (const [key, value] of Object.entries({ class: name, ...attributes })) shape.setAttribute(key, value);
  return shape;
}

/** The charts of one section share their time axis, so all of them answer. */
function readOut(section, at) {
  for (const plot of section.querySelectorAll("[data-readout]")) {
    const text = plot.parentElement.querySelector(".readout");
    if (at === null) {
      plot.querySelector(".pointer")?.remove();
      text.textContent = "";
      continue;
    }
    const distance = ([x]) => Math.abs(x - 100 * at);
    const [x, value] = JSON.parse(plot.dataset.readout).reduce((a, b) => (distance(b) < distance(a) ? b : a));
    overlay(plot, "line", "pointer", { x1: `${x}%`, x2: `${x}%`, y2: "100%" });
    text.textContent = value;
  }
}

function zoom(ends) {
  const query = new URLSearchParams(location.search);
  query.delete("last");
  ["from", "to"].forEach((key, end) => query.set(key, new Date(ends[end]).toISOString()));
  stay(`?${query}`);
}

/** Whole days by the site's clock: those whose noon was dragged over. */
function pickDays(form, [start, end]) {
  const days = new Intl.DateTimeFormat("sv", { timeZone: document.documentElement.dataset.zone });
  const picking = form.querySelector("[name=picking]:checked");
  const [first, last] = [start + DAY / 2, Math.max(start + DAY, end) - DAY / 2].map((time) => days.format(time));
  form.elements[`${picking.value}_from`].value = first;
  form.elements[`${picking.value}_to`].value = last;
  form.querySelector("[name=picking]:not(:checked)").checked = true;
  const query = new URLSearchParams(addressOf(form).split("?")[1]);
  for (const [key, value] of new URLSearchParams(location.search)) if (["from", "to", "last"].includes(key)) query.set(key, value);
  stay(`?${query}`, { remember: false });
}

document.addEventListener("pointerdown", (event) => {
  const plot = event.target.closest(".plot[data-span]");
  if (plot && event.button === 0 && !event.target.closest("a")) drag = { plot, x: event.clientX, from: share(plot, event) };
});

document.addEventListener("pointermove", (event) => {
  const plot = drag?.plot ?? event.target.closest?.(".plot[data-readout]");
  if (!plot) return;
  const at = share(plot, event);
  readOut(plot.closest("section"), at);
  if (!drag) return;
  const [x, width] = [Math.min(at, drag.from), Math.abs(at - drag.from)].map((part) => `${100 * part}%`);
  drag.shade = overlay(plot, "rect", "dragged", { x, width, height: "100%" });
});

document.addEventListener("pointerout", ({ target, relatedTarget }) => {
  const plot = target.closest?.(".plot[data-readout]");
  if (plot && !plot.contains(relatedTarget)) readOut(plot.closest("section"), null);
});

for (const ending of ["pointerup", "pointercancel"]) {
  document.addEventListener(ending, (event) => {
    if (!drag) return;
    const { plot, x, from, shade } = drag;
    drag = null;
    shade?.remove();
    if (ending === "pointercancel" || Math.abs(event.clientX - x) < LEAST_DRAG) return;
    const [start, end] = plot.dataset.span.split(" ").map(Number);
    const ends = [from, share(plot, event)].sort((a, b) => a - b).map((at) => Math.round(start + at * (end - start)));
    const form = document.getElementById(plot.closest("[data-picks]")?.dataset.picks);
    form ? pickDays(form, ends) : zoom(ends);
  });
}
