// A shift as the server keeps it. Another tab or the feed may change it, so it is polled.

import { get, post } from "./api.js";
import { byId, paragraph } from "./dom.js";
import { ask } from "./forms.js";
import { planOf } from "./places.js";

const POLL_SECONDS = 1;

export class Shift {
  #isOpen = true;
  #onchange = () => {};
  #reading = Promise.resolve();

  /** `onopen` and `onchange` are given the shift. */
  constructor(id, onopen, onchange) {
    this.id = id;
    this.path = `shifts/${id}`;
    this.opened = this.#open(onopen, onchange);
  }

  async #open(onopen, onchange) {
    await this.refresh();
    if (!this.#isOpen) return;
    onopen(this);
    this.#onchange = onchange;
    this.#poll();
  }

  close() {
    this.#isOpen = false;
    byId("offline").hidden = true;
  }

  /** One reading follows the other, so an old answer never replaces a newer one. */
  refresh() {
    const read = () => this.#read();
    return (this.#reading = this.#reading.then(read, read));
  }

  async #read() {
    const state = await get(this.path);
    if (JSON.stringify(state) === JSON.stringify(this.state)) return;
    const differs = (key) => state.shift[key] !== this.state?.shift[key];
    if (differs("instance")) this.forms = await get(`${this.path}/forms`);
    if (differs("revision")) this.list = await get(`${this.path}/list`);
    this.state = state;
    if (this.#isOpen) this.#onchange(this);
  }

  async #poll() {
    await new Promise((resolve) => setTimeout(resolve, POLL_SECONDS * 1000));
    const fault = this.#isOpen && (await this.refresh().catch((error) => error.message));
    if (!this.#isOpen) return;
    Object.assign(byId("offline"), { hidden: !fault, textContent: fault });
    this.#poll();
  }

  /** Posts to one of the shift's routes, and gives the answer once the page shows its effect. */
  async send(route, body) {
    try {
      return await post(`${this.path}/${route}`, body);
    } finally {
      await this.refresh();
    }
  }

  /** Makes a change, and asks first if it looks like a slip. It gives null if it was one. */
  async change(body) {
    try {
      return await this.send("changes", body);
    } catch (error) {
      if (!error.needsConfirming) throw error;
      let answer = null;
      await ask({
        title: "This looks like a slip",
        body: [paragraph(error.message)],
        verb: "Take it as typed",
        action: async () => (answer = await this.send("changes", { ...body, confirmed: true })),
      });
      return answer;
    }
  }

  run(id) {
    return this.state.runs.find((run) => run.id === id);
  }

  get issuedPlan() {
    const run = this.run(this.state.shift.issued);
    return run && planOf(run.id, run.issued_alternative);
  }

  /** What to show when the address names no run. */
  get usualPlan() {
    const id = this.state.proposal?.run ?? this.state.runs[0]?.id;
    return this.issuedPlan ?? (id && planOf(id));
  }

  isOutOfDate(run) {
    return run.revision < this.state.shift.last_news;
  }

  /** Whether the time has been set anew since a run was issued, or else made. */
  isBehindClock(run) {
    return (run.issued_at ?? run.now ?? "") !== (this.state.shift.now ?? "");
  }

  /** Whether a run's orders are marked against the plan that is issued now. */
  isOfThisRound(run) {
    return run.round === this.state.shift.round;
  }
}
