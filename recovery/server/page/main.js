// The control desk. The server keeps each shift, and this page only shows the one in its address.

import { showArchive } from "./archive.js";
import { byId } from "./dom.js";
import { sendTheme } from "./frame.js";
import { showHome } from "./home.js";
import { address, currentPlace, planOf } from "./places.js";
import { hidePlan, redrawBar, showPlan, showWhatToDo } from "./plan.js";
import { Shift } from "./shift.js";
import { drawSide, prepareSide } from "./side.js";
import { offerThemes } from "./theme.js";
import { handler } from "./toast.js";

let shift = null;

function showScreen(name, title) {
  for (const id of ["home", "archive", "desk"]) byId(id).hidden = id !== name;
  byId("side").hidden = byId("shift-tools").hidden = !shift;
  byId("title").textContent = title;
  document.title = title;
}

function redraw(changed) {
  drawSide(changed);
  redrawBar();
  if (currentPlace().plan) return;
  const { proposal } = changed.state;
  if (proposal && !document.querySelector("dialog")) {
    location.replace(address({ shift: changed.id, plan: planOf(proposal.run) }));
  } else showWhatToDo(changed);
}

/** The shift on show, once it is read. It is null if the user has gone on meanwhile. */
async function turnTo(id) {
  if (shift?.id !== id) {
    shift?.close();
    shift = id ? new Shift(id, prepareSide, redraw) : null;
  }
  const own = shift;
  await own?.opened;
  return own === shift ? own : null;
}

async function route() {
  const place = currentPlace();
  const { hash } = location;
  document.querySelectorAll("dialog").forEach((dialog) => dialog.close());
  hidePlan();
  try {
    await turnTo(place.shift);
  } catch (error) {
    await turnTo(null);
    showScreen("home", "Control desk");
    await showHome();
    throw error;
  }
  if (hash !== location.hash) return;
  if (shift && !place.plan && shift.usualPlan) {
    location.replace(address({ shift: shift.id, plan: shift.usualPlan }));
  } else if (shift || place.plan) {
    showScreen("desk", shift?.state.shift.title ?? "A kept run");
    if (shift) drawSide(shift);
    await showPlan(place, shift);
  } else if (place.isArchive) {
    showScreen("archive", "All runs");
    await showArchive();
  } else {
    showScreen("home", "Control desk");
    await showHome();
  }
}

offerThemes(sendTheme);
onhashchange = handler(route);
handler(route)();
