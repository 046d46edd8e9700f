// The board uses the public API and nothing else.

import { h } from "./dom.js";
import { parse } from "./json.js";
import { askForKey, storedKey } from "./key.js";

/** A refusal (RFC 9457), or with status 0 a service that did not answer. */
export class ApiError extends Error {
  constructor(status, body) {
    super(body.detail ?? body.title ?? `The service answered with status ${status}.`);
    this.status = status;
    this.body = body;
    this.errors = body.errors ?? [];
  }
}

/** A failure that the same request may not meet a moment later. */
export const isOutage = (error) => error.status === 0 || error.status >= 500;

/** The response itself, for a stream or a file. */
export async function send(path, { headers, ...options } = {}) {
  for (;;) {
    const key = storedKey();
    const authorized = { ...headers, ...(key && { Authorization: `Bearer ${key}` }) };
    const response = await fetch(`/v1${path}`, { ...options, headers: authorized }).catch(noAnswer);
    if (response.ok) return response;
    if (response.status !== 401) {
      throw new ApiError(response.status, await bodyOf(response).catch(() => ({})));
    }
    await askForKey(key);
  }
}

const bodyOf = async (response) => parse(await response.text());

function noAnswer(error) {
  if (error.name === "AbortError") throw error;
  throw new ApiError(0, { detail: "The service does not answer. Check the connection." });
}

export async function get(path, signal) {
  return bodyOf(await send(path, { signal }));
}

const withBody = (method) => async (path, body, signal) => {
  const content =
    body instanceof FormData
      ? { body }
      : { body: JSON.stringify(body), headers: { "Content-Type": "application/json" } };
  return bodyOf(await send(path, { method, signal, ...content }));
};

export const post = withBody("POST");
export const put = withBody("PUT");

export async function remove(path) {
  await send(path, { method: "DELETE" });
}

/** Fetched and then saved, because a plain link could not carry the key. */
export async function download(path, name) {
  const href = URL.createObjectURL(await (await send(path)).blob());
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
