// Calls the service. The key stays in this tab's session storage, and goes nowhere but into the Authorization header.

import { toSeconds } from '../shared/format.js';

const KEY_ITEM = 'hvac-key';
const READ_PATIENCE_MS = 60_000;
const WRITE_PATIENCE_MS = 20_000;
const LARGEST_PAGE = '10000';

let clockOffsetSeconds = 0;

export class ApiError extends Error {
  /**
   * @param {number} status 0 where there was no answer.
   * @param {string} message
   */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

export const session = {
  hasKey: () => sessionStorage.getItem(KEY_ITEM) !== null,
  open: (/** @type {string} */ key) => sessionStorage.setItem(KEY_ITEM, key),
  close: () => sessionStorage.removeItem(KEY_ITEM),
};

/** The service's time, so that a wrong clock on this device cannot make stale readings look fresh. */
export const now = () => Date.now() / 1000 + clockOffsetSeconds;

/** @param {unknown} error */
export const messageOf = error => error instanceof Error ? error.message : String(error);

/**
 * @template T
 * @param {string} path Under /api.
 * @param {string} [method]
 * @param {object} [body]
 * @returns {Promise<T>}
 */
export const call = (path, method = 'GET', body) => send(`api/${path}`, method, body);

/** @type {(id: string) => string} */
export const pathOf = id => `buildings/${encodeURIComponent(id)}`;

/** @returns {Promise<Record<'si' | 'us', import('../shared/units.js').Units>>} */
export const loadUnits = () => send('assets/units.json', 'GET');

/**
 * For what is costly to work out and slow to change. A failure is not kept.
 * @template T
 * @param {number} seconds
 * @param {() => Promise<T>} load
 */
export function keptFor(seconds, load) {
  /** @type {{ answer: Promise<T>, until: number } | undefined} */
  let kept;
  return () => {
    if (!kept || kept.until < now()) {
      kept = { answer: load(), until: now() + seconds };
      kept.answer.catch(() => kept = undefined);
    }
    return kept.answer;
  };
}

/**
 * Every page of a list.
 * @template T
 * @param {string} path Under /api.
 * @param {Record<string, string>} [query]
 * @returns {Promise<T[]>}
 */
export async function list(path, query = {}) {
  /** @type {{ items: T[], next?: string }} */
  let page = await call(`${path}?${new URLSearchParams({ ...query, limit: LARGEST_PAGE })}`);
  const pages = [page.items];
  while (page.next) {
    page = await send(page.next, 'GET');
    pages.push(page.items);
  }
  return pages.flat();
}

/**
 * @template T
 * @param {string} address
 * @param {string} method
 * @param {object} [body]
 * @returns {Promise<T>}
 */
async function send(address, method, body) {
  const response = await fetch(address, {
    method,
    headers: { Authorization: `Bearer ${sessionStorage.getItem(KEY_ITEM)}`, ...body && { 'Content-Type': 'application/json' } },
    body: body && JSON.stringify(body),
    signal: AbortSignal.timeout(method === 'GET' ? READ_PATIENCE_MS : WRITE_PATIENCE_MS),
  }).catch(() => {
    throw new ApiError(0, `The service does not answer.${method === 'GET' ? '' : ' The change may or may not have been made.'}`);
  });

  // The header is in whole seconds, and older than its arrival, so only a clear difference counts.
  const offset = toSeconds(response.headers.get('Date') ?? '') - Date.now() / 1000;
  clockOffsetSeconds = Math.abs(offset) > 30 ? offset : 0;

  if (response.ok) return JSON.parse(await response.text() || 'null');
  const problem = await response.json().catch(() => ({}));
  throw new ApiError(response.status, problem.detail ?? `The service answered ${response.status}.`);
}
