import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { append, editor, launch, press, shows, workbench } from "./harness.js";

/** @import {Page} from "playwright-core" */

const IDLP = `S -> NP[NUM=?n], VP[NUM=?n]
VP[NUM=?n] -> V[NUM=?n], NP
VP[NUM=?n] -> VP[NUM=?n], PP
NP[NUM=?n] -> NP[NUM=?n], PP
PP -> P NP
lp NP < VP < PP
lp V < NP
NP[NUM=pl] -> "dogs" | "cats" | "hats"
V[NUM=pl] -> "see"
V[NUM=sg] -> "sees"
P -> "with"
`;

const MG = `start C
:: =V +wh C
sleeps :: =D V
sings :: =D +k V
who :: D -wh
and :: =V V= V
rains :: V
`;

const browser = await launch();
after(() => browser.close());

/**
 * @param {Page} page
 * @param {string} sentence
 * @param {string} count
 */
async function parse(page, sentence, count) {
  await page.getByLabel("Sentence").fill(sentence);
  await shows(page, "#count", new RegExp(`^${count}$`));
}

/**
 * @param {Page} page
 * @param {string} name
 */
async function open(page, name) {
  await page.getByRole("tab", { name }).click();
}

/**
 * @param {Page} page
 * @param {string} name A button.
 * @returns {Promise<string>}
 */
async function downloaded(page, name) {
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, name)]);
  return readFileSync(await download.path(), "utf8");
}

test("an ID/LP grammar is edited, parsed, explained and saved", async (t) => {
  const { page, folder } = await workbench(t, browser, { "g.idlp": IDLP });
  await shows(page, ".t-keyword", "lp");
  await parse(page, "dogs see cats", "1 parse");
  await page.getByRole("treeitem", { name: "VP" }).click();
  await shows(page, "#node", /g\.idlp:2.*NUM.*pl/);
  await shows(page, "#drawing", "SNP[pl]dogsVP[pl]");
  assert.match(await downloaded(page, "Export SVG"), /<svg[^]*NP\[pl\][^]*dogs/);
  await page.getByLabel("Features to show").fill("CASE");
  await shows(page, "#drawing", "SNPdogsVPV");
  await shows(page, "#node", /NUM.*pl/);
  assert.match(await downloaded(page, "Export LaTeX"), /\\begin\{forest\}[^]*dogs/);

  await parse(page, "dogs sees cats", "no parse");
  await shows(page, ".cause", "NUM is pl in 'dogs' but sg in 'sees cats'");
  await page.getByRole("button", { name: "g.idlp:1", exact: true }).first().click();
  await shows(page, ".line.visited", "S -> NP");

  await append(page, 'V[NUM=pl -> "sees"\n');
  await shows(page, "#problem-list", "g.idlp:12");
  await shows(page, ".line.error:has(.under-error)", 'V[NUM=pl -> "sees"');
  await editor(page).press("Control+z");
  await append(page, 'V[NUM=pl] -> "sees"\n');
  await shows(page, "#count", "1 parse");
  assert.equal(readFileSync(join(folder, "g.idlp"), "utf8"), IDLP);
  await press(page, "Save");
  await shows(page, "#file-state", /^Saved$/);
  assert.equal(readFileSync(join(folder, "g.idlp"), "utf8"), `${IDLP}V[NUM=pl] -> "sees"\n`);
});

test("a proposed edit is applied with a click, only once, and can be undone", async (t) => {
  const { page, folder } = await workbench(t, browser, { "g.idlp": IDLP, "g.suite.txt": "dogs see cats\ndogs see mice\n" });
  const apply = page.getByRole("button", { name: "Apply this edit" }).first();
  await parse(page, "dogs sees cats", "no parse");
  await press(page, "It should parse: propose edits");
  await apply.waitFor();
  const [removed, added] = await Promise.all(["bad", "good"].map((kind) => page.locator(`#explain code.${kind}`).first().innerText()));
  await apply.click();
  await shows(page, "#count", "1 parse");
  assert.equal(await editor(page).inputValue(), IDLP.replace(removed.slice(2), added.slice(2)));
  await editor(page).press("Control+z");
  await shows(page, "#count", "no parse");
  assert.equal(await editor(page).inputValue(), IDLP);

  // The suite says that this one should parse, so the edits come unasked.
  await parse(page, "dogs see mice", "no parse");
  await shows(page, "#explain code.good", '"mice"');
  await apply.dblclick();
  await shows(page, "#count", "1 parse");
  assert.equal((await editor(page).inputValue()).split('"mice"').length, 2);
  assert.equal(readFileSync(join(folder, "g.idlp"), "utf8"), IDLP);
});

test("a forest is stepped through and narrowed, and its chart replayed", async (t) => {
  const { page } = await workbench(t, browser, { "g.idlp": IDLP });
  await parse(page, `dogs see cats${" with hats".repeat(9)}`, "16,796 parses");
  await open(page, "Forest");
  await press(page, "Accept NP “cats with hats”");
  await shows(page, "#forest-count", "4,862 of 16,796 parses left");

  await parse(page, "dogs see cats with hats", "2 parses");
  await shows(page, "#total", /^of 2$/);
  const first = await page.locator("#drawing").textContent();
  await press(page, "Next parse");
  await page.locator("#drawing", { hasNotText: first ?? "" }).waitFor();
  await press(page, "Reject NP “cats with hats”");
  await shows(page, "#drawing", "SNP[pl]dogsVP[pl]VP[pl]V[pl]seeNP[pl]catsPP");
  await shows(page, "#forest-count", "1 of 2 parses left");
  await press(page, "Undo rejecting NP “cats with hats”");
  await shows(page, "#forest-count", /^2 parses$/);

  await open(page, "Chart");
  await page.getByRole("button", { name: /^2–5,/ }).click();
  await shows(page, "#edges", "NP[pl]");
  await page.getByRole("slider").fill("1");
  await shows(page, "#latest", '"dogs" #0 at 0–1');
  assert.equal(await page.locator("#spans button:visible").count(), 1);
});

test("a minimalist grammar is edited, parsed, narrowed, explained and saved", async (t) => {
  const { page, folder } = await workbench(t, browser, { "g.mg": MG });
  await parse(page, "who sleeps", "1 parse");
  await shows(page, "#drawing", "DP₁");
  assert.equal(await page.locator(".movement").count(), 1);
  await page.getByRole("combobox", { name: "View" }).selectOption("derivation");
  await shows(page, "#drawing", "move1");

  await parse(page, "who rains and rains and sleeps", "2 parses");
  await open(page, "Forest");
  await press(page, "Accept V “rains and rains”");
  await shows(page, "#forest-count", "1 of 2 parses left");

  await parse(page, "who sings", "no parse");
  await shows(page, "#explain", /\+k[^]*g\.mg:4/);
  await append(page, "sings =D V\n");
  await shows(page, ".line.error", "sings =D V");
  await editor(page).fill(MG.replace(" +k", ""));
  await shows(page, "#count", "1 parse");
  await editor(page).press("Control+s");
  await shows(page, "#file-state", /^Saved$/);
  assert.equal(readFileSync(join(folder, "g.mg"), "utf8"), MG.replace(" +k", ""));
});

test("a change on disk is taken over, but never at the cost of unsaved edits", async (t) => {
  const words = 'W -> "a"\n';
  const { page, folder } = await workbench(t, browser, { "g.idlp": 'S -> W\ninclude "w.idlp"\n', "w.idlp": words });
  await page.getByRole("combobox", { name: "File" }).selectOption("w.idlp");
  await parse(page, "b", "no parse");
  writeFileSync(join(folder, "w.idlp"), 'W -> "b"\n');
  await shows(page, "#count", "1 parse");

  await append(page, "# mine\n");
  writeFileSync(join(folder, "w.idlp"), words);
  await shows(page, "#conflict", "has changed on disk");
  await editor(page).press("Control+s");
  assert.equal(await downloaded(page, "Download"), 'W -> "b"\n# mine\n');
  await press(page, "Discard my edits");
  await shows(page, "#count", "no parse");
  assert.equal(await editor(page).inputValue(), words);
  assert.equal(readFileSync(join(folder, "w.idlp"), "utf8"), words);
});

test("markup stays text, the suite is green and red, and a runaway parse holds nothing up", async (t) => {
  const word = "<script>a_b&c%</script>";
  const { page } = await workbench(t, browser, {
    "g.idlp": `S -> X | "${word}"\nX[N=zero] -> "a"\nX[N=[NEXT=?n]] -> X[N=?n]\n`,
    "g.suite.txt": `1 : ${word}\n<b>b</b>\n`,
  });
  await shows(page, "#drawing", word);
  await shows(page, "#paint", word);
  await parse(page, "a", "parsing…");
  await open(page, "Suite");
  await shows(page, "#suite-count", "1 passed, 1 failed");
  await shows(page, "tr.passed", word);
  await press(page, "<b>b</b>");
  await shows(page, ".cause", "<b>b</b>");
  assert.equal(await page.locator("body script, body b").count(), 0);
});

test("an item that passes only through an unknown word is marked", async (t) => {
  const { page } = await workbench(t, browser, { "g.idlp": 'S -> "a"\n', "g.suite.txt": "(1) a\n(2) *b\n" });
  await open(page, "Suite");
  await shows(page, "#suite-count", "2 passed, 0 failed; 1 passed only through an unknown word");
  await shows(page, "tr.passed .warning", "unknown word: b");
});

test("the examples are offered, and the page works by keyboard", async (t) => {
  const { page } = await workbench(t, browser, {});
  await shows(page, "#drawing", "stick");
  await page.keyboard.press("Tab");
  await page.keyboard.press("ArrowRight");
  await shows(page, "#forest-count", "2 parses");
  for (const key of ["Tab", "Tab", "Tab", "Enter"]) await page.keyboard.press(key);
  await shows(page, "#forest-count", "1 of 2 parses left");
  await page.getByRole("treeitem").first().press("ArrowDown");
  await shows(page, "#node", /^NPJohn/);

  await append(page, "# mine\n");
  await page.getByLabel("Example").selectOption("latin.idlp");
  await shows(page, "#drawing", "canes");
  await page.getByLabel("Example").selectOption("attachment.idlp");
  await shows(page, "#drawing", "stick");
  assert.equal(await page.getByRole("button", { name: "Save" }).count(), 0);
  assert.match(await downloaded(page, "Download"), /start S[^]*# mine\n$/);
});

test("a split phrase has crossing branches, and a table of domains", async (t) => {
  const grammar = 'start S\nS -> V, ~NP\nNP -> N, A\nV -> "videt"\nN -> "puella"\nA -> "parva"\n';
  const { page } = await workbench(t, browser, { "split.idlp": grammar });
  await parse(page, "parva videt puella", "1 parse");
  await shows(page, "#drawing .word", "puella");
  const places = [];
  for (const word of ["parva", "videt", "puella"]) places.push(await page.locator("#drawing .word", { hasText: word }).boundingBox());
  const [first, second, third] = places;
  assert(first && second && third && first.x < second.x && second.x < third.x && first.y === second.y);
  await page.locator("#drawing .phrase", { hasText: "NP" }).click();
  await shows(page, "#node", "parva … puella");
  await page.getByLabel("Domains", { exact: true }).check();
  await shows(page, "#drawing table", "~NP");
  assert.deepEqual(await page.locator("#drawing table button").allTextContents(), ["S", "A", "V", "N", "~NP", "A", "N"]);
});

test("the editor completes a value, and tells of a name", async (t) => {
  const grammar = `type num = sg | pl\ntype agreeing = S | NP [NUM=num]\nS -> NP\nNP -> "a"\n`;
  const { page } = await workbench(t, browser, { "g.idlp": grammar });
  await append(page, "S -> NP[NUM");
  await page.keyboard.type("=");
  await shows(page, "#completions", /^pl.*sg/);
  for (const key of ["ArrowDown", "ArrowDown", "Enter"]) await page.keyboard.press(key);
  assert.equal(await editor(page).inputValue(), `${grammar}S -> NP[NUM=sg`);
  await page.keyboard.press("Control+i");
  await shows(page, "#hover", "supertypes: num");
  await page.keyboard.press("Escape");
  await editor(page).hover({ position: { x: 12, y: 78 } });
  await shows(page, "#hover", "inherits NUM from agreeing");
});
