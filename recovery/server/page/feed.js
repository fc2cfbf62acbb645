// How the live feed stands, and what it proposes.

import { byId, element, items, paragraph, tag } from "./dom.js";
import { address, planOf } from "./places.js";
import { handler } from "./toast.js";
import { capitalised, counted, money } from "./words.js";

const LOOKS = { live: "good", waiting: "" };

export function drawFeed(shift) {
  const {
    feed,
    shift: { follows },
  } = shift.state;
  drawProposal(shift);
  byId("feed").hidden = !(feed && shift.forms.takes_feed);
  if (!feed) return;
  byId("follow").textContent = follows ? "Stop following" : "Follow";
  byId("follow").onclick = handler(() => shift.send("following", { follows: !follows }));
  byId("feed-state").replaceChildren(
    ...(follows ? whileFollowing(shift) : [elsewhere(feed, shift.id)]),
  );
  const notes = follows ? feed.notes : [];
  byId("feed-notes").hidden = !notes.length;
  byId("feed-notes").firstChild.textContent =
    `${counted(notes.length, "note")} on the last snapshot`;
  byId("feed-notes").lastChild.replaceChildren(...items(notes));
}

const stateTag = (state) => tag(capitalised(state), LOOKS[state] ?? "warning");

function elsewhere({ shift: following }, id) {
  const other = following && following !== id && `Shift ${following} follows it, and would stop.`;
  return paragraph(other || "This shift does not follow it.", "hint");
}

function whileFollowing(shift) {
  const { feed, runs, working } = shift.state;
  const latest = runs.find((run) => run.is_by_feed && !working.includes(run.id));
  const hasNoPlan = latest?.cost === null && shift.isOfThisRound(latest);
  const gain = money(feed.least_gain, shift.list.currency);
  return [
    ...feed.sources.flatMap(({ name, state, problem }) => [
      element("p", {}, stateTag(state === "live" && feed.clash ? "held up" : state), ` ${name}`),
      problem && paragraph(`${problem} The list keeps its last news.`, "fault"),
    ]),
    feed.clash && paragraph(`The last snapshot was not taken in. ${feed.clash}`, "fault"),
    hasNoPlan &&
      paragraph(
        `Run ${latest.id} found no plan for the latest news. The issued plan stays.`,
        "fault",
      ),
    paragraph(
      `${feed.use} A plan is proposed if it saves ${gain}, or if the issued one cannot be kept.`,
      "hint",
    ),
  ].filter(Boolean);
}

function drawProposal(shift) {
  const [link, { proposal }] = [byId("proposal"), shift.state];
  link.hidden = !proposal;
  document.title = `${proposal ? "Proposal: " : ""}${shift.state.shift.title}`; // for a tab out of view
  if (!proposal) return;
  link.href = address({ shift: shift.id, plan: planOf(proposal.run) });
  link.textContent = `Proposal: ${reasonFor(proposal, shift)}`;
}

export function reasonFor({ gain }, shift) {
  if (gain !== null) return `saves ${money(gain, shift.list.currency)}`;
  return `the ${shift.issuedPlan ? "issued plan" : "timetable"} cannot be kept`;
}
