// Syntax colours, a line at a time, so that only the lines in view cost anything.

/** @typedef {{tokens: RegExp, blocks?: RegExp}} Syntax `blocks` finds comments of several lines. */

const STRING = String.raw`"(?:\\.|[^"\\])*"?`;
const NAME = String.raw`[\p{L}\p{N}_]`;

/**
 * @param {Record<string, string>} kinds A pattern for each kind of token; the first that matches wins.
 * @returns {RegExp}
 */
function tokens(kinds) {
  return new RegExp(Object.entries(kinds).map(([kind, pattern]) => `(?<${kind}>${pattern})`).join("|"), "gu");
}

/** @type {Syntax} */
const RULES = {
  tokens: tokens({
    comment: "#.*",
    string: `${STRING}|(?<!${NAME})'[^']*'`,
    keyword: String.raw`^(?:start|type|alias|lp|include|lexicon|lex|split|show|meta|principle|head|foot|default|fcr|%\s*start)(?=\s)|\b(?:where|spelt)\b|(?<=^lp\s.*\s)at(?=\s+-?\d)`,
    variable: String.raw`\?${NAME}+|\$\d+`,
    operator: "<=>|=+>|->|[→≺≪<|~]",
    feature: String.raw`(?<=[\[,]\s{0,3})[+-]${NAME}+|(?<![\p{L}\p{N}_.])[\p{L}\p{N}_.]+(?==)`,
  }),
};

/** @type {Record<string, Syntax>} */
const SYNTAXES = {
  mg: {
    tokens: tokens({
      comment: "#.*",
      keyword: String.raw`^start(?=\s)`,
      string: String.raw`^[^#:]+(?=::)`,
      operator: "::|<<|>>",
      variable: String.raw`(?<=\s)[+-]\S+`,
      feature: String.raw`(?<=\s)[^\s=]*=\S*`,
    }),
  },
  pl: {
    tokens: tokens({ comment: String.raw`%.*|/\*.*?\*/`, string: "'[^']*'", operator: "::|:-|<<|>>" }),
    blocks: /%.*|(\/\*[^]*?(?:\*\/|$))/g,
  },
  tdl: {
    tokens: tokens({
      comment: String.raw`;.*|#\|.*?\|#`,
      string: STRING,
      operator: ":[=+<]|&",
      keyword: String.raw`[:%][a-z\-]+`,
      variable: String.raw`#[\p{L}\p{N}_\-]+`,
      feature: String.raw`(?<![\p{L}\p{N}_\-])[A-Z\-][A-Z0-9.\-]+(?![\p{L}_])`,
    }),
    blocks: /;.*|("""[^]*?(?:"""|$)|#\|[^]*?(?:\|#|$))|"(?:\\.|[^"\\\n])*"/g,
  },
  other: { tokens: tokens({ comment: "^;.*" }) },
  suite: { tokens: tokens({ comment: String.raw`^\s*#.*`, keyword: String.raw`^\s*(?:(?:\d+|inf|\?)\s*:|\*)` }) },
};

/**
 * @param {{name: string, isSuite: boolean}} file
 * @returns {Syntax}
 */
export function syntaxOf({ name, isSuite }) {
  const extension = name.replace(/.*\./, "").toLowerCase();
  if (isSuite) return SYNTAXES.suite;
  if (["rpp", "vpm", "tab"].includes(extension)) return SYNTAXES.other;
  if (extension === "mgp") return SYNTAXES.mg;
  return ["mg", "pl", "tdl"].includes(extension) ? SYNTAXES[extension] : RULES;
}

/**
 * The lines, from 0, of the comments that run over several.
 * @param {Syntax} syntax
 * @param {string} text
 * @returns {Set<number>}
 */
export function commentLines({ blocks }, text) {
  const lines = new Set();
  let [line, offset] = [0, 0];
  for (const match of blocks ? text.matchAll(blocks) : []) {
    if (!match[1]?.includes("\n")) continue;
    line += text.slice(offset, match.index).split("\n").length - 1;
    offset = match.index;
    match[1].split("\n").forEach((_, index) => lines.add(line + index));
  }
  return lines;
}

/**
 * The class of each code unit of a line.
 * @param {Syntax} syntax
 * @param {string} line
 * @returns {string[]}
 */
export function classes(syntax, line) {
  const all = Array(line.length).fill("");
  for (const match of line.matchAll(syntax.tokens)) {
    const kind = Object.entries(match.groups ?? {}).find(([, text]) => text !== undefined)?.[0];
    all.fill(`t-${kind}`, match.index, match.index + match[0].length);
  }
  return all;
}
