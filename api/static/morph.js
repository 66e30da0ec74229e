// Changes a part of the page in place, so that focus, selection and open sections survive.

export function morph(old, fresh) {
  const wanted = [...fresh.childNodes];
  const ids = new Set(wanted.map((node) => node.id));
  for (const node of [...old.children]) if (node.id && !ids.has(node.id)) node.remove();
  wanted.forEach((node, place) => {
    const here = old.childNodes[place];
    const twin = node.id ? [...old.children].find((one) => one.id === node.id) : here;
    if (!twin || twin.nodeName !== node.nodeName || twin.id !== node.id) {
      old.insertBefore(node, here ?? null);
      return;
    }
    if (twin !== here) old.insertBefore(twin, here);
    update(twin, node);
  });
  while (old.childNodes.length > wanted.length) old.lastChild.remove();
}

function update(old, fresh) {
  if (old.nodeType !== Node.ELEMENT_NODE) {
    if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
    return;
  }
  if (old.isEqualNode(fresh)) return;
  if (old.nodeName === "DETAILS") fresh.open = old.open;
  // A refusal stays under its form until the form is sent again.
  const refusal = old.nodeName === "FORM" && old.querySelector(".refusal");
  if (refusal) fresh.append(refusal.cloneNode(true));
  for (const { name } of [...old.attributes]) if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  morph(old, fresh);
}
