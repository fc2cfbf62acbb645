// What the next run is to solve: incidents, pins, and the plan that was issued.

import { byId, element, handler } from "./dom.js";
import { offerForms, suggestNames } from "./forms.js";

const NOW = "now";
const isPin = (flag) => flag === "pin" || flag === "protect";
const sectionOf = (flag) => (flag === NOW ? "again" : isPin(flag) ? "pins" : "incidents");

export class Situation {
  #entries = [];
  #issued = null;

  constructor(instance, runs) {
    this.instance = instance;
    this.runs = runs;
    suggestNames(instance.names);
    byId("no-forms").hidden = instance.forms.length > 0;
    this.#offer("incidents", "Add");
    this.#offer("pins", "Pin");
    byId("again").hidden = !this.#flagsOf("again").length;
    byId("again").querySelector("form").onsubmit = handler(() => this.#freeze(byId("now").value));
    this.#draw();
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

  /** Pins are priced against the plan they start from: one for the same incidents, with no pin. */
  request() {
    const request = { instance: this.instance.id, incidents: {}, incident_files: {} };
    for (const { flag, text, file } of this.#entries) {
      (request[file ? "incident_files" : "incidents"][flag] ??= []).push(file ?? text);
    }
    const incidents = this.#entries.filter(({ flag }) => !isPin(flag));
    const hasPins = incidents.length < this.#entries.length;
    const canOverrule = hasPins && !(NOW in request.incidents); // with a time, it would be issued
    const overruled = canOverrule ? this.runs.cheapestFor(incidents) : null;
    return { ...request, start_from: this.#issued ?? overruled };
  }

  markSolved() {
    for (const entry of this.#entries) entry.isNew = false;
  }

  #flagsOf(section) {
    const flags = this.instance.forms.length ? Object.keys(this.instance.flags) : [];
    return flags.filter((flag) => sectionOf(flag) === section);
  }

  #offer(section, verb) {
    const flags = this.#flagsOf(section);
    byId(section).hidden = !flags.length;
    offerForms(byId(section).querySelector("form"), this.instance, flags, verb, (entry) => {
      this.#entries.push({ ...entry, isNew: true });
      this.#draw();
    });
  }

  /** Pins hold for one plan, so only those stay that no run has had yet. */
  #freeze(now) {
    this.#issued = this.runs.plan();
    this.#entries = this.#entries.filter(({ flag, isNew }) => (isPin(flag) ? isNew : flag !== NOW));
    this.#entries.push({ flag: NOW, text: now.trim() });
    byId("now").value = "";
    this.#draw();
  }

  #remove(entry) {
    this.#entries = this.#entries.filter((other) => other !== entry);
    if (entry.flag === NOW) this.#issued = null;
    this.#draw();
  }

  #draw() {
    for (const section of ["incidents", "pins", "again"]) {
      const own = this.#entries.filter(({ flag }) => sectionOf(flag) === section);
      byId(section).querySelector("ul").replaceChildren(...own.map((entry) => this.#item(entry)));
    }
  }

  #item(entry) {
    const text = entry.flag === NOW ? `${entry.text}, ${this.#issuedName()}` : entry.text;
    const remove = { className: "remove", ariaLabel: "Remove", onclick: () => this.#remove(entry) };
    const parts = [element("b", {}, entry.flag), element("span", {}, text)];
    return element("li", {}, ...parts, element("button", remove, "×"));
  }

  #issuedName() {
    if (!this.#issued) return "with the original plan";
    return this.#issued.run ? `with run ${this.#issued.run} issued` : "with an issued plan";
  }
}
