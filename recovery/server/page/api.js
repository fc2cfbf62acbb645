// Requests to the server.

import { element, paragraph } from "./dom.js";
import { ask, field } from "./forms.js";

let signingIn = null;

/** A refusal is thrown with its `status`, its `faults`, and the `field` that it is about. */
async function request(path, init = {}) {
  const headers = { "Content-Type": "application/json" };
  if (sessionStorage.token) headers.Authorization = `Bearer ${sessionStorage.token}`;
  const response = await fetch(`/v1/${path}`, { ...init, headers }).catch(() => {
    throw new Error(
      "The server does not answer. Nothing is lost. Start it again with: recover serve",
    );
  });
  if (response.status === 401) {
    await (signingIn ??= signIn().finally(() => (signingIn = null)));
    return request(path, init);
  }
  if (response.ok) return response;
  const refusal = await response.json().catch(() => ({ error: response.statusText, others: [] }));
  const faults = [refusal.error, ...refusal.others];
  throw Object.assign(new Error(faults.join("\n")), {
    status: response.status,
    field: refusal.field,
    faults,
    needsConfirming: refusal.needs_confirming,
  });
}

function signIn() {
  const token = field("Token", { type: "password", required: true, pattern: "[!-~]+" }, "whole");
  const refusal = sessionStorage.token && paragraph("That is not the server's token.", "fault");
  return ask({
    title: "This server needs its token",
    body: [element("div", { className: "fields" }, token, refusal)],
    verb: "Sign in",
    action: () => (sessionStorage.token = token.control.value),
  });
}

export const get = async (path) => (await request(path)).json();
export const getText = async (path) => (await request(path)).text();
export const remove = (path) => request(path, { method: "DELETE" });

export async function post(path, body) {
  const response = await request(path, { method: "POST", body: JSON.stringify(body) });
  return response.status === 204 ? null : response.json();
}

/** A link could not send the token, so the file is fetched first. */
export async function download(path, name) {
  const href = URL.createObjectURL(await (await request(path)).blob());
  element("a", { href, download: name }).click();
  URL.revokeObjectURL(href);
}

/** One of the user's files, as the API takes it. */
export function encoded(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    const name = file.webkitRelativePath || file.name;
    reader.onload = () => resolve({ name, content: reader.result.split(",")[1] ?? "" });
    reader.onerror = () =>
      reject(new Error(`${name} cannot be read. If it is a folder, use "Open a folder".`));
    reader.readAsDataURL(file);
  });
}
