// What the next run is to solve: the plan that was issued, and this round's flags.

import { byId, element, handler } from "./dom.js";
import { offerForms, suggestNames } from "./forms.js";

const [NOW, LIFT] = ["now", "lift"];
const SECTIONS = { [NOW]: "again", [LIFT]: "in-force", pin: "pins", protect: "pins" };
const sectionOf = (flag) => SECTIONS[flag] ?? "incidents";
const gives = (entry, { flag, value, typed }) =>
  entry.flag === flag && [value, typed].includes(entry.text);

export class Situation {
  /** This round's flags. One `isTyped` until a run has had it. */
  #entries = [];
  /** The plan whose record has all that the earlier rounds were told. */
  #issued = null;
  /** The incidents and pins of the run on show, and the ids of those that are to be lifted. */
  #inForce = [];
  #lifting = new Set();
  /** What to go back to, if the user takes back a time that no run has had. */
  #beforeFreezing = null;

  constructor(instance, runs) {
    this.instance = instance;
    this.runs = runs;
    suggestNames(instance.names);
    byId("no-forms").hidden = instance.forms.length > 0;
    this.#offer("incidents", "Add");
    this.#offer("pins", "Pin");
    byId("again").hidden = !this.#flagsOf("again").length;
    byId("again").querySelector("form").onsubmit = handler(() => this.#freeze(byId("now").value));
    this.showInForce(instance.incidents);
  }

  /** Takes over what an earlier run solved. */
  adopt({ incidents, incident_files: files, start_from: issued }) {
    const entries = (byFlag, entry) =>
      Object.entries(byFlag).flatMap(([flag, all]) => all.map((one) => ({ flag, ...entry(one) })));
    this.#entries = [
      ...entries(incidents, (text) => ({ text })),
      ...entries(files, (file) => ({ text: file.name, file })),
    ];
    this.#issued = issued;
    this.#inForce = [];
    this.markSubmitted();
  }

  /** A run with no result lists nothing. Its flags then show as entries. */
  showInForce(notices) {
    this.#inForce = notices ?? [];
    this.#draw();
  }

  /** Adds what was typed but not yet added. False if a form is only half filled. */
  async addTyped() {
    for (const form of byId("situation").querySelectorAll("section:not([hidden]) form")) {
      if (![...form.querySelectorAll("input")].some((input) => input.value)) continue;
      if (!form.reportValidity()) return false;
      await form.onsubmit();
    }
    return true;
  }

  request() {
    const request = { instance: this.instance.id, incidents: {}, incident_files: {} };
    for (const { flag, text, file } of this.#flags()) {
      (request[file ? "incident_files" : "incidents"][flag] ??= []).push(file ?? text);
    }
    return { ...request, start_from: this.#issued };
  }

  markSubmitted() {
    this.#entries = this.#flags().map((entry) => ({ ...entry, isTyped: false }));
    this.#inForce = this.#inForce.filter(({ id }) => !this.#lifting.has(id));
    this.#lifting.clear();
    this.#beforeFreezing = null;
    this.#draw();
  }

  /** To lift what this round has brought is to leave its flag out. */
  #flags() {
    const lifted = this.#inForce.filter(({ id }) => this.#lifting.has(id));
    const isKept = (entry) => entry.isTyped || !lifted.some((notice) => gives(entry, notice));
    const lifts = lifted.filter(({ is_new }) => !is_new).map(({ id }) => ({ flag: LIFT, text: id }));
    return [...this.#entries.filter(isKept), ...lifts];
  }

  #flagsOf(section) {
    const flags = this.instance.forms.length ? Object.keys(this.instance.flags) : [];
    return flags.filter((flag) => sectionOf(flag) === section);
  }

  #offer(section, verb) {
    const flags = this.#flagsOf(section);
    byId(section).hidden = !flags.length;
    offerForms(byId(section).querySelector("form"), this.instance, flags, verb, (entry) => {
      this.#entries.push({ ...entry, isTyped: true });
      this.#draw();
    });
  }

  /** The plan on show records all that it was told, so only what was typed since stays a flag. */
  #freeze(now) {
    const plan = this.runs.plan();
    this.#beforeFreezing ??= [this.#entries, this.#issued, this.#inForce];
    const stays = ({ flag, isTyped }) => flag !== NOW && (isTyped || !plan);
    this.#entries = [...this.#entries.filter(stays), { flag: NOW, text: now.trim(), isTyped: true }];
    if (plan) {
      this.#issued = plan;
      this.#inForce = this.#inForce.map((notice) => ({ ...notice, is_new: false }));
    }
    byId("now").value = "";
    this.#draw();
  }

  #remove(entry) {
    this.#entries = this.#entries.filter((other) => other !== entry);
    if (entry.flag === NOW) {
      const [entries, issued, inForce] = this.#beforeFreezing;
      const typed = this.#entries.filter(({ isTyped }) => isTyped);
      this.#entries = [...entries.filter(({ isTyped }) => !isTyped), ...typed];
      [this.#issued, this.#inForce, this.#beforeFreezing] = [issued, inForce, null];
    }
    this.#draw();
  }

  #toggleLifting(id) {
    if (!this.#lifting.delete(id)) this.#lifting.add(id);
    this.#draw();
  }

  #draw() {
    const isListed = (entry) => !entry.isTyped && this.#inForce.some((one) => gives(entry, one));
    const entries = this.#entries.filter((entry) => !isListed(entry));
    for (const section of ["in-force", "incidents", "pins", "again"]) {
      const notices = section === "in-force" ? this.#inForce.map((one) => this.#notice(one)) : [];
      const own = entries.filter(({ flag }) => sectionOf(flag) === section);
      byId(section).querySelector("ul").replaceChildren(...notices, ...own.map((e) => this.#item(e)));
    }
    byId("in-force").hidden = !byId("in-force").querySelector("li");
  }

  /** What this round's feed has brought has no flag to leave out: it can be lifted in the next. */
  #notice(notice) {
    const { id, kind, flag, value, is_new } = notice;
    const isLifted = this.#lifting.has(id);
    const parts = [element("b", {}, `${id} ${flag}`), element("span", {}, value)];
    if (!is_new || this.#entries.some((entry) => gives(entry, notice))) {
      const verb = isLifted ? "Keep" : "Lift";
      const onclick = () => this.#toggleLifting(id);
      parts.push(element("button", { ariaLabel: `${verb} ${id}`, onclick }, verb));
    }
    return element("li", { className: isLifted ? `${kind} lifted` : kind }, ...parts);
  }

  /** Once a run has had a time, that never goes back. */
  #item(entry) {
    const text = entry.flag === NOW ? `${entry.text}, ${this.#issuedName()}` : entry.text;
    const remove = { className: "remove", ariaLabel: "Remove", onclick: () => this.#remove(entry) };
    const parts = [element("b", {}, entry.flag), element("span", {}, text)];
    if (entry.flag !== NOW || entry.isTyped) parts.push(element("button", remove, "×"));
    return element("li", {}, ...parts);
  }

  #issuedName() {
    if (!this.#issued) return "with the original plan";
    return this.#issued.run ? `with run ${this.#issued.run} issued` : "with an issued plan";
  }
}
