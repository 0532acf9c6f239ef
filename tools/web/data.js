// What the page is given, and small helpers for showing it.

/**
 * A point is [x, y] on a square of 32,768. Lists of points come as encoded polylines.
 *
 * @typedef {[number, number]} Point
 * @typedef {{id: string, at: Point | null}} Place
 * @typedef {{from: number, to: number, settled: number, seconds: number, unsearched: number}} Sample
 *   Means over the queries from `from` to `to`.
 * @typedef {{seconds: number, unsearched: number}} Means
 *
 * @typedef {object} Frame  An event that changed the landmarks, or the present.
 * @property {number} seq
 * @property {number} time
 * @property {number} queries
 * @property {string} kind
 * @property {string} reason
 * @property {string} origin
 * @property {number | null} gain
 * @property {number} slot
 * @property {number | null} removed  An index into the report's places, as the landmarks are.
 * @property {number[]} landmarks
 * @property {number[]} scores
 * @property {number} spaceSize
 * @property {number} passedSize
 * @property {number} walks
 * @property {number} rows
 * @property {number} bytes  Of the walks and rows.
 * @property {Means} [atFirst]  These two are absent until a query has been recorded.
 * @property {Means} [lately]
 * @property {string} ends
 * @property {string} space
 * @property {string} passed
 *
 * @typedef {object} Report
 * @property {string} title
 * @property {number} vertices
 * @property {number} arcs
 * @property {boolean} located  Whether the points are real coordinates.
 * @property {number} events
 * @property {string} [segments]  The edges: two points each.
 * @property {Sample[]} samples
 * @property {Frame[]} frames
 * @property {Place[]} places
 */

/**
 * @param {string} text  An encoded polyline.
 * @returns {Int32Array} x, y, x, y, ...
 */
export function decode(text) {
  const numbers = new Int32Array(text.length);
  let count = 0;
  let bits = 0;
  let shift = 0;
  for (let i = 0; i < text.length; i++) {
    const piece = text.charCodeAt(i) - 63;
    bits |= (piece & 31) << shift;
    shift += 5;
    if (piece >= 32) continue;
    numbers[count] = (bits & 1 ? ~(bits >> 1) : bits >> 1) + (count >= 2 ? numbers[count - 2] : 0);
    count++;
    bits = shift = 0;
  }
  return numbers.slice(0, count);
}

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function element(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no ${id}`);
  return found;
}

/**
 * The only way in which text reaches the page, so that no id can become markup.
 * @param {string} id
 * @param {string} text
 */
export function say(id, text) {
  element(id, HTMLElement).textContent = text;
}

/** @param {string} name  One of the style sheet's colours. */
export function colour(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

/** @param {number} value */
export function grouped(value) {
  return value.toLocaleString('en');
}

/** @param {number} seconds */
export function duration(seconds) {
  return seconds < 1e-3 ? `${(seconds * 1e6).toFixed(1)} µs` : `${(seconds * 1e3).toFixed(1)} ms`;
}
