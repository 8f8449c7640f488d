// Asks the worker that served the page.

/** @import { Ask, Change } from "./answers.js" */

/** An answer that says no, as opposed to no answer. */
export class Refusal extends Error {
  /**
   * @param {number} status
   * @param {{error?: string, lineage?: Change[]}} body
   */
  constructor(status, body) {
    super(body.error ?? `the server answered with status ${status}`);
    this.status = status;
    this.lineage = body.lineage ?? [];
  }
}

/** No answer, or not all of it. */
export class Silence extends Error {}

const patience = 15000;

/** @type {Ask} */
export async function askWorker(route, query = {}, signal) {
  // The origin leaves out a user and password in the page's address, which fetch would refuse.
  const url = new URL(`api/v1/${route.replace("{id}", String(query.id))}`, location.origin + location.pathname);
  for (const [name, value] of Object.entries(query)) {
    if (value !== undefined && !route.includes(`{${name}}`)) url.searchParams.set(name, String(value));
  }
  let response, body;
  try {
    response = await fetch(url, { cache: "no-store", signal: AbortSignal.any([AbortSignal.timeout(patience), ...(signal ? [signal] : [])]) });
    body = await (response.ok ? response.json() : response.json().catch(() => ({})));
  } catch (cause) {
    throw new Silence("the worker does not answer", { cause });
  }
  if (!response.ok) throw new Refusal(response.status, body);
  return body;
}

/**
 * Turns "not found" from a failure into a value.
 * @template T
 * @param {Promise<T>} answer
 * @returns {Promise<T | Refusal>}
 */
export function orMissing(answer) {
  return answer.catch((error) => {
    if (error instanceof Refusal && error.status === 404) return error;
    throw error;
  });
}
