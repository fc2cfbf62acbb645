// Choosing an instance: the user's files, one that is kept, or an example.

import { encoded, get, post } from "./api.js";
import { byId, element, handler } from "./dom.js";

const isHidden = (file) => /(^|\/)\./.test(file.webkitRelativePath);

/** Calls `open` with the instance that the user chooses. */
export function offerInstances(catalogue, open) {
  const opener = (fetchInstance) => handler(async () => {
    document.body.ariaBusy = "true";
    await open(await fetchInstance().finally(() => (document.body.ariaBusy = "false")));
  });
  const button = (fetchInstance, ...label) =>
    element("button", { onclick: opener(fetchInstance) }, ...label);

  for (const input of [byId("files"), byId("folder")]) {
    input.onchange = opener(() => upload(input));
  }
  byId("examples").replaceChildren(
    ...catalogue.examples.map((example) => button(() => post("instances", { example }), example)),
  );
  byId("kept-part").hidden = !catalogue.instances.length;
  byId("kept").replaceChildren(
    ...catalogue.instances.map(({ id, name, added }) =>
      button(() => get(`instances/${id}`), name, dateHint(added))),
  );
}

function dateHint(time) {
  const text = new Date(time).toLocaleString([], { dateStyle: "short", timeStyle: "short" });
  return element("span", { className: "hint" }, ` ${text}`);
}

async function upload(input) {
  const files = await Promise.all([...input.files].filter((f) => !isHidden(f)).map(encoded));
  input.value = ""; // so that the same file can be chosen again, once it is corrected
  return post("instances", { files });
}
