// Requests to the server.

import { byId, showError } from "./dom.js";

async function request(path, init = {}) {
  const headers = { "Content-Type": "application/json" };
  if (sessionStorage.token) headers.Authorization = `Bearer ${sessionStorage.token}`;
  const response = await fetch(`/v1/${path}`, { ...init, headers }).catch(() => {
    throw new Error("The server does not answer. Start it again with: recover serve");
  });
  if (response.status === 401) {
    if (sessionStorage.token) showError("That is not the server's token.");
    await signIn();
    return request(path, init);
  }
  if (!response.ok) {
    const fault = await response.json().catch(() => ({ error: response.statusText, others: [] }));
    throw new Error([fault.error, ...fault.others].join("\n"));
  }
  return response;
}

function signIn() {
  const form = byId("signing");
  form.hidden = false;
  return new Promise((resolve) => {
    const submitted = (event) => {
      event.preventDefault();
      sessionStorage.token = byId("token").value;
      form.hidden = true;
      showError("");
      resolve();
    };
    form.addEventListener("submit", submitted, { once: true });
  });
}

export const get = async (path) => (await request(path)).json();
export const getText = async (path) => (await request(path)).text();
export const getBlob = async (path) => (await request(path)).blob();

export async function post(path, body) {
  return (await request(path, { method: "POST", body: JSON.stringify(body) })).json();
}

/** One of the user's files, as the API takes it. */
export function encoded(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    const name = file.webkitRelativePath || file.name;
    reader.onload = () => resolve({ name, content: reader.result.split(",")[1] ?? "" });
    reader.onerror = () => reject(new Error(`${name} cannot be read.`));
    reader.readAsDataURL(file);
  });
}
