// The form in which an entry is added or edited. The domain declares its kinds and their fields.

import { encoded } from "./api.js";
import { byId, element, option, paragraph } from "./dom.js";
import { clearFaults, field, onSubmit, resetOnEscape } from "./forms.js";
import { hideToast, tell } from "./toast.js";

const FIELD = /\{([^:}]+):(\w+)\}/g;
const INPUTS = {
  number: { inputMode: "decimal" },
  time: { placeholder: "hh:mm" },
  end: { placeholder: "no end known" },
  file: { type: "file" },
};
const NARROW_CHARACTERS = 13;
let edited = null;

export function prepareEntryForm(shift) {
  const [form, { forms, names }] = [byId("entry"), shift.forms];
  const groups = Map.groupBy(forms.keys(), (at) => forms[at].group);
  const offered = ([label, members]) =>
    element("optgroup", { label }, ...members.map((at) => option(at, forms[at].title)));
  byId("kind").replaceChildren(...[...groups].map(offered));
  byId("kind").onchange = () => drawFields(shift, typedValues());
  suggestNames(names);
  byId("add").hidden = !forms.length;
  byId("add").onclick = () => open(shift, null);
  form.hidden = true;
  form.onreset = close;
  form.addEventListener("keydown", resetOnEscape);
  onSubmit(form, () => enter(shift));
}

export function editEntry(shift, entry) {
  byId("kind").value = shift.forms.forms.findIndex(
    ({ flag, title }) => flag === entry.flag && title === entry.title,
  );
  open(shift, entry);
}

function open(shift, entry) {
  edited = entry;
  hideToast();
  drawFields(shift, entry?.values ?? {});
  byId("enter").textContent = entry ? "Save" : "Add to the list";
  byId("entry").hidden = false;
  (entry ? inputs()[0] : byId("kind")).focus();
}

function close() {
  byId("entry").hidden = true;
  byId("add").focus();
}

const chosen = (shift) => shift.forms.forms[byId("kind").value];
const inputs = () => [...byId("entry-fields").querySelectorAll("input")];
const typedValues = () =>
  Object.fromEntries(
    inputs()
      .filter(({ files }) => !files)
      .map(({ name, value }) => [name, value]),
  );

function drawFields(shift, values) {
  const { flag, template } = chosen(shift);
  const parts = [...template.matchAll(FIELD)];
  const made = parts.map(([, label, kind]) => {
    const value = values[label] ?? "";
    const isWide = parts.length === 1 || value.length > NARROW_CHARACTERS;
    const own = field(label, { ...INPUTS[kind], value }, isWide ? "whole" : "");
    own.lastChild.setAttribute("list", `names-${kind}`);
    return own;
  });
  const help = template === "{Text:text}" ? [paragraph(shift.forms.help[flag], "hint")] : [];
  clearFaults(byId("entry"));
  byId("entry-fields").replaceChildren(...made, ...help);
}

async function enter(shift) {
  const [{ flag, title }, file] = [chosen(shift), inputs()[0].files?.[0]];
  const add = {
    flag,
    title,
    ...(file ? { file: await encoded(file) } : { values: typedValues() }),
  };
  const lift = edited ? [{ flag: edited.flag, text: edited.text }] : [];
  const changed = await shift.change({ add, lift });
  if (!changed) return;
  close();
  if (changed.remarks.length) tell(changed.remarks.join("\n"));
}

/** The lists from which inputs suggest names. */
function suggestNames(names) {
  document.querySelectorAll("datalist").forEach((list) => list.remove());
  for (const [kind, listed] of Object.entries(names)) {
    const list = element("datalist", { id: `names-${kind}` });
    listed.forEach((name) => list.append(option(name)));
    document.body.append(list);
  }
}
