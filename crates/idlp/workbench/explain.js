// What `idlp explain` prints, with each place in the grammar as a link.

import { ask, reason } from "./api.js";
import { button, fill, html, part } from "./dom.js";

/** @import {Query} from "./api.js" */
/** @import {Files} from "./files.js" */

/**
 * @param {string} line
 * @param {Files} files
 * @returns {(string | HTMLElement)[]}
 */
function linked(line, files) {
  const names = files.names.map((name) => name.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&"));
  const pieces = line.split(new RegExp(`(${names.join("|")}):(\\d+)`));
  // The pieces come in threes: plain text, a file, a line.
  return pieces.map((piece, at) => {
    if (at % 3 === 1) return files.link({ file: piece, line: Number(pieces[at + 1]) });
    return at % 3 === 0 ? piece : "";
  });
}

/**
 * @param {string} line
 * @param {Files} files
 * @returns {HTMLElement}
 */
function shown(line, files) {
  const [, sign] = /^ +([-+]) /.exec(line) ?? [];
  if (sign) return html("code", { class: sign === "+" ? "good" : "bad" }, line.trim());
  if (line.startsWith(" ")) {
    const [body, source = ""] = line.trim().split(/(?<= {2})(?=\([^(]*\)$)/);
    return html("code", {}, ...linked(body, files), html("span", { class: "source" }, ...linked(source, files)));
  }
  const [, lead, cause] = /^(cause|or): (.*)/.exec(line) ?? [];
  if (!lead) return html("p", {}, line);
  const isLikeliest = lead === "cause";
  return html("p", { class: isLikeliest ? "cause likeliest" : "cause" }, html("strong", {}, isLikeliest ? "Cause: " : "Or: "), cause);
}

/**
 * @param {Query} query
 * @param {Files} files
 * @param {AbortSignal} signal
 * @param {boolean} mend Whether the sentence should parse, whatever the suite says.
 */
export async function showExplanation(query, files, signal, mend = false) {
  const { text, proposals } = await ask("explain", { ...query, mend }, signal);
  // The first paragraph repeats the count and the sentence. Then comes one for each proposal.
  const elements = text.split("\n\n").slice(1).flatMap((paragraph, at) => {
    const lines = paragraph.split("\n").filter(Boolean).map((line) => shown(line, files));
    const proposal = proposals?.[at];
    if (!proposal) return lines;
    // Any change aborts the signal, and the proposal's line number may then be wrong.
    const apply = () => {
      if (!signal.aborted) files.apply(proposal);
    };
    return [...lines, html("p", {}, button({}, apply, "Apply this edit"))];
  });
  if (!proposals && text.startsWith("0 :")) {
    const seek = () => {
      offer.textContent = "Trying edits…";
      showExplanation(query, files, signal, true).catch((error) => {
        if (!signal.aborted) offer.textContent = reason(error);
      });
    };
    const offer = html("p", {}, button({}, seek, "It should parse: propose edits"));
    elements.push(offer);
  }
  fill(part("explain"), elements);
}
