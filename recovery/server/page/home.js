// The first screen: opening a shift, or going on with one.

import { encoded, get, post, remove } from "./api.js";
import { byId, element, paragraph, rowButton, tag } from "./dom.js";
import { ask, field } from "./forms.js";
import { address, go } from "./places.js";
import { handler } from "./toast.js";
import { clock, moment } from "./words.js";

const isHidden = (file) => /(^|\/)\./.test(file.webkitRelativePath);

export async function showHome() {
  byId("opening-fault").textContent = "";
  offerUploads();
  const [{ examples }, shifts] = await Promise.all([get("instances"), get("shifts")]);
  const button = (example) =>
    element("button", { onclick: () => open(async () => ({ example })) }, example);
  byId("examples").replaceChildren(...examples.map(button));
  byId("shifts").replaceChildren(...shifts.map(row));
}

function offerUploads() {
  const upload = (files) =>
    open(async () => ({ name: "tables", files: await Promise.all(files.map(encoded)) }));
  for (const input of [byId("files"), byId("folder")]) {
    input.onchange = async () => {
      await upload([...input.files].filter((file) => !isHidden(file)));
      input.value = ""; // so that the same file can be chosen again, once it is corrected
    };
  }
  byId("home").ondragover = (event) => event.preventDefault();
  byId("home").ondrop = (event) => {
    event.preventDefault();
    upload([...event.dataTransfer.files]);
  };
}

async function open(readSource) {
  byId("opening-fault").textContent = "";
  document.body.ariaBusy = "true";
  try {
    const source = await readSource();
    const { shift, form } = await post("shifts", source);
    if (form) askToImport(source, form);
    else go({ shift });
  } catch (error) {
    byId("opening-fault").textContent = error.message;
  } finally {
    document.body.ariaBusy = "false";
  }
}

function askToImport(source, form) {
  const hint = (key) =>
    key === "date" ? "YYYY-MM-DD" : form.required.includes(key) ? "" : "optional";
  const texts = Object.entries(form.fields).map(([key, label]) =>
    field(label, { name: key, placeholder: hint(key) }, form.required.includes(key) ? "whole" : ""),
  );
  const tables = Object.entries(form.tables).map(([key, label]) =>
    field(label, { name: key, type: "file" }, "whole"),
  );
  const remark =
    tables.length > 0 &&
    paragraph("The tables may be left out, and given later in the shift.", "hint");
  ask({
    title: `This is ${form.title}`,
    body: [element("div", { className: "fields" }, ...texts, ...tables, remark)],
    verb: "Import",
    async action() {
      const values = Object.fromEntries(texts.map(({ control }) => [control.name, control.value]));
      const given = tables.map(({ control }) => control).filter(({ files }) => files.length);
      const files = await Promise.all(
        given.map(async ({ name, files: [file] }) => [name, await encoded(file)]),
      );
      go(await post("shifts", { ...source, values, tables: Object.fromEntries(files) }));
    },
  });
}

function row({ id, title, opened, now, issued, follows }) {
  const facts = [
    `Shift ${id}, opened ${moment(opened)}`,
    now && `time now ${clock(now)}`,
    issued && `run ${issued} is issued`,
  ];
  const link = element(
    "a",
    { href: address({ shift: id }) },
    element("b", {}, title),
    follows && tag("Follows the feed", "good"),
    element("small", {}, facts.filter(Boolean).join(", ")),
  );
  const onclick = handler(async () => {
    const body = [
      paragraph(`${title}: its list, its issued plan and all its runs are deleted for good.`),
    ];
    if (
      await ask({
        title: `Delete shift ${id}?`,
        body,
        verb: "Delete",
        action: () => remove(`shifts/${id}`),
      })
    )
      await showHome();
  });
  return element("li", {}, link, rowButton("Delete", `shift ${id}`, onclick));
}
