// The main part of the desk: a message, or a report in a frame that has no access to the API.

import { byId, element } from "./dom.js";
import { theme } from "./theme.js";
import { handler } from "./toast.js";

const PIN_FLAGS = ["pin", "protect"];

const shownFrame = () => byId("view").querySelector("iframe")?.contentWindow;

export function showMessage(...children) {
  byId("view").replaceChildren(element("div", { className: "message" }, ...children));
}

/** Calls `pin` with the flag and the texts of each decision that the user pins in the report. */
export function showReport(html, pin) {
  const frame = element("iframe", { title: "The plan", src: "/page/frame.html" });
  frame.sandbox = "allow-scripts allow-downloads";
  frame.addEventListener("load", () => frame.contentWindow.postMessage(html, "*"), { once: true });
  onmessage = ({ source, data }) => {
    if (source !== frame.contentWindow) return;
    if (data.type === "ready") sendTheme();
    if (data.type === "pin" && PIN_FLAGS.includes(data.flag))
      handler(() => pin(data.flag, data.texts))();
  };
  byId("view").replaceChildren(frame);
}

export function sendTheme() {
  shownFrame()?.postMessage({ type: "theme", theme: theme() }, "*");
}
