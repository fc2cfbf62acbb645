// The control desk: open an instance, say what has happened, solve, and look at the plans.

import { get, post } from "./api.js";
import { byId, handler, option, showError } from "./dom.js";
import { offerInstances } from "./opening.js";
import { follow } from "./progress.js";
import { Runs } from "./runs.js";
import { Situation } from "./situation.js";
import { showMessage } from "./views.js";

const TIME_LIMITS = [5, 10, 60, 300];

class Desk {
  isOpen = true;
  #turn = 0;

  constructor(instance) {
    this.runs = new Runs(instance, (id) => this.#choose(id));
    this.situation = new Situation(instance, this.runs);
    const method = ([name, title]) => Object.assign(option(name), { title });
    byId("method").replaceChildren(...Object.entries(instance.methods).map(method));
    byId("params").value = "";
    byId("objective").replaceChildren(...instance.objectives.map((name) => option(name)));
    byId("objective-part").hidden = instance.objectives.length < 2;
    byId("solving").onsubmit = handler(() => this.#solve());
  }

  async start() {
    showMessage("Say what has happened, and press Solve. The checked plan will show here.");
    await this.runs.refresh();
    if (this.runs.newest) await this.#choose(this.runs.newest.id);
  }

  async #solve() {
    if (!(await this.situation.addTyped())) return;
    byId("solve").disabled = true;
    try {
      const run = await post("runs", { ...this.situation.request(), ...settings() });
      this.situation.markSubmitted();
      await this.#watch(run);
    } finally {
      byId("solve").disabled = false;
    }
  }

  async #choose(id) {
    const [run, situation] = await Promise.all([get(`runs/${id}`), get(`runs/${id}/situation`)]);
    this.situation.adopt(situation);
    if (situation.objective) byId("objective").value = situation.objective;
    await this.#watch(run);
  }

  /** The user may turn to another run meanwhile. This one then goes on unwatched. */
  async #watch(run) {
    const turn = ++this.#turn;
    const isWanted = () => this.isOpen && turn === this.#turn;
    if (run.progress) await this.runs.refresh();
    const over = await follow(run, isWanted);
    if (!isWanted()) return;
    this.situation.showInForce(over.result?.incidents);
    await this.runs.show(over);
  }
}

let desk = null;

function parameter(pair) {
  if (!pair.includes("=")) throw new Error(`"${pair}" has no value. Write KEY=VALUE.`);
  return pair.split("=");
}

function settings() {
  const pairs = byId("params").value.replaceAll("--param", "").split(/[\s,]+/);
  return {
    time_limit: Number(byId("time-limit").value) || null,
    method: byId("method").value,
    params: Object.fromEntries(pairs.filter(Boolean).map(parameter)),
    alternatives: Number(byId("alternatives").value),
    objective: byId("objective").value || null,
  };
}

/** The address holds the instance's id, so that the page can be loaded again. */
function turnTo(instance) {
  if (desk) desk.isOpen = false;
  desk = instance && new Desk(instance);
  history.replaceState(null, "", instance ? `#${instance.id}` : "/");
  byId("instance-title").textContent = instance ? (instance.title ?? instance.name) : "";
  byId("opening").hidden = Boolean(instance);
  byId("desk").hidden = byId("open-another").hidden = !instance;
  return desk?.start();
}

async function askForInstance() {
  const catalogue = await get("instances");
  const limits = TIME_LIMITS.filter((seconds) => seconds <= catalogue.max_time_limit);
  byId("time-limit").replaceChildren(option("", "Quick"), ...limits.map((s) => option(s, `${s} s`)));
  offerInstances(catalogue, turnTo);
  turnTo(null);
  return catalogue;
}

async function start() {
  const id = location.hash.slice(1);
  const { instances } = await askForInstance();
  if (instances.some((kept) => kept.id === id)) await turnTo(await get(`instances/${id}`));
}

byId("open-another").onclick = handler(askForInstance);
byId("dismiss").onclick = () => showError("");
handler(start)();
