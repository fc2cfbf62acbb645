// The forms that a domain declares. Each gives an entry: a flag with its text or its file.

import { encoded } from "./api.js";
import { element, handler, option } from "./dom.js";

const FIELD = /\{([^:}]+):(\w+)\}/g;
const INPUTS = {
  number: { type: "number", min: 0, step: "any" },
  time: { placeholder: "17:30" },
};

/** Fills `form` with a choice among the forms of these flags, and calls `add` with each entry. */
export function offerForms(form, instance, flags, verb, add) {
  const kinds = [
    ...instance.forms.filter(({ flag }) => flags.includes(flag)).map(templateForm),
    ...flags.map((flag) => (instance.file_flags.includes(flag) ? fileForm : textForm)(flag)),
  ];
  const choice = element("select", { className: "whole", ariaLabel: "Kind" });
  choice.append(...kinds.map(({ title }, at) => option(at, title)));
  choice.onchange = () => {
    form.replaceChildren(choice, ...kinds[choice.value].fields(instance), element("button", {}, verb));
  };
  form.onsubmit = handler(async () => {
    add(await kinds[choice.value].entry([...form.querySelectorAll("input")]));
    choice.onchange();
    choice.focus();
  });
  if (kinds.length) choice.onchange();
}

/** The lists from which inputs suggest names. */
export function suggestNames(names) {
  document.querySelectorAll("datalist").forEach((list) => list.remove());
  for (const [kind, listed] of Object.entries(names)) {
    const list = element("datalist", { id: `names-${kind}` });
    listed.forEach((name) => list.append(option(name)));
    document.body.append(list);
  }
}

function templateForm({ flag, title, template }) {
  return {
    title,
    fields: () => [...template.matchAll(FIELD)].map(([, label, kind]) => field(label, kind)),
    entry: (inputs) => ({ flag, text: template.replace(FIELD, () => inputs.shift().value.trim()) }),
  };
}

function textForm(flag) {
  return {
    title: `As text: --${flag}`,
    fields: (instance) => [help(instance, flag), whole(field("Text", "text"))],
    entry: ([input]) => ({ flag, text: input.value.trim() }),
  };
}

function fileForm(flag) {
  return {
    title: `From a file: --${flag}`,
    fields: (instance) => [help(instance, flag), whole(field("File", "text", { type: "file" }))],
    async entry([input]) {
      const file = await encoded(input.files[0]);
      return { flag, text: file.name, file };
    },
  };
}

function field(label, kind, properties = INPUTS[kind]) {
  const input = element("input", { required: true, autocomplete: "off", ...properties });
  input.setAttribute("list", `names-${kind}`);
  return element("label", {}, label, input);
}

const whole = (label) => Object.assign(label, { className: "whole" });
const help = (instance, flag) => element("p", { className: "hint whole" }, instance.flags[flag]);
