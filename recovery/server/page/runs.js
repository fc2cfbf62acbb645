// An instance's runs, and the one that is on show.

import { get, getBlob } from "./api.js";
import { amount, byId, element, handler, option } from "./dom.js";
import { showComparison, showMessage, showReport } from "./views.js";

export class Runs {
  #all = [];
  #shown = null;

  /** `choose` is called with the id of a run that the user picks. */
  constructor(instance, choose) {
    this.instance = instance;
    this.choose = choose;
    byId("answer").hidden = true;
    byId("alternative").onchange = handler(() => this.#drawPlan());
    byId("other").onchange = handler(() => this.#drawView());
    byId("download").onclick = handler(() => this.#download());
  }

  get newest() {
    return this.#all[0];
  }

  /** The run and alternative on show, or null. */
  plan() {
    if (!this.#shown?.result?.valid) return null;
    return { run: this.#shown.id, alternative: Number(byId("alternative").value) };
  }

  async refresh() {
    this.#all = await get(`runs?instance=${this.instance.id}`);
    this.#drawList();
  }

  async show(run) {
    this.#shown = run;
    const others = run.result?.alternatives ?? [];
    const label = ({ text, cost }, at) =>
      `Alternative ${at + 1}, ${costOf({ ...run, cost })}: ${text}`;
    byId("alternative-part").hidden = !others.length;
    byId("alternative").replaceChildren(
      option(0, "The best plan"),
      ...others.map((other, at) => option(at + 1, label(other, at))),
    );
    await this.refresh();
    await this.#drawPlan();
  }

  #drawList() {
    const card = (run) => {
      const ariaCurrent = String(run.id === this.#shown?.id);
      const title = incidentsOf(run);
      const name = element("b", {}, `Run ${run.id}`);
      const label = [name, ` · ${costOf(run)}`, element("small", {}, title)];
      const onclick = handler(() => this.choose(run.id));
      return element("button", { ariaCurrent, title, onclick }, ...label);
    };
    byId("runs").replaceChildren(...this.#all.map(card));
  }

  async #drawPlan() {
    const plan = this.plan();
    byId("answer").hidden = !plan;
    if (plan) byId("other").replaceChildren(option("", "nothing"), ...this.#otherPlans(plan));
    await this.#drawView();
  }

  #otherPlans({ run, alternative }) {
    const own = [...byId("alternative").options].filter(({ index }) => index !== alternative);
    const earlier = this.#all.filter(({ id, cost }) => id !== run && cost !== null);
    return [
      ...own.map(({ index, text }) => option(`${run}.${index}`, text)),
      ...earlier.map((other) => option(`${other.id}.0`, `Run ${other.id} · ${costOf(other)}`)),
    ];
  }

  #drawView() {
    const [plan, { id, result, error }] = [this.plan(), this.#shown];
    if (!result) return showMessage(`Run ${id} has no result. ${error ?? "It did not finish."}`);
    if (!plan) return showReport({ run: id, alternative: 0 });
    const [run, alternative] = byId("other").value.split(".");
    return run ? showComparison({ run, alternative }, plan) : showReport(plan);
  }

  async #download() {
    const { run, alternative } = this.plan();
    const href = URL.createObjectURL(await getBlob(`runs/${run}/files?alternative=${alternative}`));
    element("a", { href, download: `${this.instance.name}.run-${run}.zip` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
}

function costOf({ cost, currency, status }) {
  if (cost !== null) return `${amount(cost)} ${currency}`.trim();
  return { unknown: "no plan found", infeasible: "impossible" }[status] ?? status;
}

const textsOf = (incidents) =>
  Object.entries(incidents).flatMap(([flag, all]) => all.map((text) => `${flag} ${text}`));

/** The time and the pins first, since they tell a run from the one before. */
function incidentsOf({ incidents: { now = [], lift = [], pin = [], protect = [], ...others } }) {
  return textsOf({ now, lift, pin, protect, ...others }).join("; ") || "nothing added";
}
