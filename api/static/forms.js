// Sends forms without leaving the page, so that a refusal shows beside what was typed.
import { refresh, stay } from "./live.js";

const words = document.body.dataset;
const naming = document.getElementById("naming");
const TYPING_PAUSE = 200;
let awaitingName = null;
let typing;

export function refuse(form, text) {
  form.querySelector(".refusal")?.remove();
  if (!text) return;
  form.append(Object.assign(document.createElement("p"), { className: "refusal", role: "alert", textContent: text }));
}

function tell(form, text) {
  form.append(Object.assign(document.createElement("p"), { className: "notice", role: "status", textContent: text }));
  refresh();
}

export function reasonOf(body) {
  try {
    const { detail } = JSON.parse(body);
    return typeof detail === "string" ? detail : words.refused;
  } catch {
    return words.refused;
  }
}

/** Returns where the server leads next, or null if it refused. */
async function send(form, body) {
  form.ariaBusy = true;
  form.dataset.working = words.working;
  refuse(form, "");
  try {
    // Asking for no part of the next page spares the server the making of it.
    const headers = { Accept: "application/json", "X-Parts": "none", "X-CSRF-Token": words.csrf };
    const response = await fetch(form.getAttribute("action"), { method: "POST", body, headers });
    if (response.redirected) return response.url;
    if (response.ok) tell(form, (await response.json()).notice);
    else refuse(form, reasonOf(await response.text()));
  } catch {
    refuse(form, words.noAnswer);
  } finally {
    form.ariaBusy = null;
  }
  return null;
}

async function act(form, body) {
  const next = await send(form, body);
  if (!next) return;
  const [here, there] = [location, new URL(next)].map((address) => address.pathname + address.search);
  if (here !== there) return location.assign(next);
  if (!("signed" in form.dataset) || "anew" in form.dataset) return location.reload();
  form.reset();
  form.closest("dialog")?.close();
  // Its button may be about to go, and the keyboard would start again from the top of the page.
  if (form.contains(document.activeElement)) form.closest("li, tr, section")?.querySelector("a")?.focus();
  refresh();
}

async function takeName(form, body) {
  if (!(await send(form, body))) return;
  words.name = document.querySelector(".who").textContent = body.get("name").trim();
  const waiting = awaitingName;
  naming.close();
  if (waiting) await act(...waiting);
}

export function addressOf(form) {
  const given = [...new FormData(form)].filter(([, value]) => value);
  return `${location.pathname}?${new URLSearchParams(given)}`;
}

document.addEventListener("submit", (event) => {
  const { target: form, submitter } = event;
  if (submitter?.formMethod === "dialog" || (form.method !== "post" && !("stays" in form.dataset))) return;
  event.preventDefault();
  if (form.method !== "post") return stay(addressOf(form), { remember: false });
  if (form.ariaBusy || (form.dataset.confirm && !confirm(form.dataset.confirm))) return;
  const body = new URLSearchParams(new FormData(form, submitter));
  if (naming.contains(form)) return takeName(form, body);
  if (!("signed" in form.dataset) || words.name) return act(form, body);
  awaitingName = [form, body];
  naming.showModal();
});

naming.addEventListener("close", () => (awaitingName = null));

document.addEventListener("input", ({ target: { form } }) => {
  if (!form || !("stays" in form.dataset || "submits" in form.dataset)) return;
  clearTimeout(typing);
  typing = setTimeout(() => form.checkValidity() && form.requestSubmit(), TYPING_PAUSE);
});

document.addEventListener("click", (event) => {
  const control = event.target.closest("[data-opens], a[data-stays], a[data-prints]");
  if (!control || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  if (control.dataset.opens) return document.getElementById(control.dataset.opens).showModal();
  if ("stays" in control.dataset) return stay(control.href);
  const report = open(control.href);
  report?.addEventListener("load", () => report.print());
});

document.addEventListener("keydown", (event) => {
  const search = document.querySelector("input[type=search]");
  if (event.key !== "/" || !search || event.target.closest("input, textarea, select")) return;
  event.preventDefault();
  search.focus();
});
