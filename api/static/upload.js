// Sends a dropped or chosen file, and shows how far it has got, which fetch cannot.
import { reasonOf, refuse } from "./forms.js";

const form = document.getElementById("upload");

function send(file) {
  if (!file) return;
  if (file.size > form.dataset.largest) return refuse(form, form.dataset.tooLarge);
  const [bar, request] = [form.querySelector("progress"), new XMLHttpRequest()];
  const fail = (text) => {
    bar.hidden = true;
    form.elements.file.value = "";
    refuse(form, text);
  };
  refuse(form, "");
  bar.hidden = false;
  request.upload.onprogress = ({ loaded, total }) => (bar.value = loaded / total);
  request.onerror = () => fail(document.body.dataset.noAnswer);
  request.onload = () => (request.status === 200 ? location.assign(request.responseURL) : fail(reasonOf(request.response)));
  request.open("POST", `/import?${new URLSearchParams({ to: form.elements.to.value, name: file.name })}`);
  request.setRequestHeader("X-Parts", "none");
  request.setRequestHeader("X-CSRF-Token", document.body.dataset.csrf);
  request.send(file);
}

if (form) {
  form.elements.file.addEventListener("change", ({ target }) => send(target.files[0]));
  // Anywhere on the page, or a near miss would open the file in place of the console.
  for (const name of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(name, (event) => {
      event.preventDefault();
      form.querySelector(".drop").classList.toggle("over", name === "dragover");
      if (name === "drop") send(event.dataTransfer.files[0]);
    });
  }
}
