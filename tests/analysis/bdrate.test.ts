import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { existsSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { bdRate } from "../../analysis/bdrate/bdrate.ts";
import { parseCurve } from "../../analysis/bdrate/curve_csv.ts";
import { BD_METHODS } from "../../analysis/bdrate/interpolation.ts";

const REFERENCE = new URL("../../../shared/reference/bdrate.json", import.meta.url);
const curve = ({ rate, psnr }) => rate.map((value, i) => ({ rate: value, psnr: psnr[i] }));
const near = (actual, expected) => assert.ok(Math.abs(actual - expected) < 1e-7, `${actual} is not ${expected}`);

// The example of Bjøntegaard, "Calculation of average PSNR differences between RD-curves" (VCEG-M33).
const ANCHOR = curve({ rate: [90.33, 181.03, 332.99, 547.79], psnr: [27.95, 31.17, 34.44, 38.11] });
const TEST = curve({ rate: [127.1719, 186.14, 307.2924, 481.5588], psnr: [29.9286, 32.4165, 34.7013, 37.4561] });

test("each method gives its known value on the VCEG example, with rows in any order", () => {
  const known = {
    cubic: [-13.26177299, 0.80071318],
    pchip: [-13.29252411, 0.80913204],
    akima: [-13.34347319, 0.80763843],
  };
  for (const method of BD_METHODS) {
    const result = bdRate(ANCHOR.toReversed(), [TEST[2], TEST[0], TEST[3], TEST[1]], { method });
    near(result.bdRatePercent, known[method][0]);
    near(result.bdPsnrDb, known[method][1]);
  }
});

test("all reference curves give their values", { skip: !existsSync(REFERENCE) }, () => {
  for (const { anchor, test, computed, published = {} } of JSON.parse(readFileSync(REFERENCE, "utf8")).cases) {
    for (const [method, expected] of [computed, published].flatMap(Object.entries)) {
      const result = bdRate(curve(anchor), curve(test), { method });
      near(result.bdRatePercent, expected.bd_rate_percent);
      if ("bd_psnr_db" in expected) near(result.bdPsnrDb, expected.bd_psnr_db);
    }
  }
});

test("rates scaled by a factor give that factor, on straight curves too", () => {
  const straight = curve({ rate: [1, 10, 100, 1000], psnr: [30, 33, 36, 39] });
  for (const method of BD_METHODS) {
    for (const anchor of [ANCHOR, straight]) {
      const result = bdRate(anchor, anchor.map(({ rate, psnr }) => ({ rate: 0.9 * rate, psnr })), { method });
      near(result.bdRatePercent, -10);
      assert.deepEqual(result.warnings, []);
    }
  }
});

test("a small overlap is a warning, and rates in other units leave out the BD-PSNR", () => {
  const shifted = bdRate(ANCHOR, ANCHOR.map(({ rate, psnr }) => ({ rate, psnr: psnr + 6 })));
  near(shifted.psnrOverlap.fraction, 4.16 / 16.16);
  assert.match(shifted.warnings.join(), /only 25% of their PSNR range/);
  const scaled = bdRate(ANCHOR, ANCHOR.map(({ rate, psnr }) => ({ rate: 1000 * rate, psnr })));
  assert.equal(scaled.bdPsnrDb, undefined);
  assert.match(scaled.warnings.join(), /same unit/);
});

test("each unusable curve has its own message", () => {
  assert.throws(() => bdRate(ANCHOR.slice(0, 1), TEST), /the anchor: too few points: pchip needs 2/);
  assert.throws(() => bdRate(ANCHOR, TEST.slice(1), { method: "cubic" }), /too few points: cubic needs 4/);
  assert.throws(() => bdRate(ANCHOR.slice(0, 2), TEST.slice(2)), /do not overlap: 27.95 to 31.17 dB/);
  assert.throws(() => bdRate(ANCHOR, [...TEST, { rate: 600, psnr: 36 }]), /not monotonic.*36 dB at rate 600/);
  assert.throws(() => bdRate(ANCHOR, [...TEST, { rate: 0, psnr: 20 }]), /above 0/);
  assert.throws(() => bdRate(ANCHOR, [...TEST, { rate: 900, psnr: Infinity }]), /Infinity/);
});

test("CSV gives the same curve however a spreadsheet saved it", () => {
  const plain = "rate,psnr\n1234.5,30.25\n2000,33\n";
  const files = [
    plain,
    `\ufeff${plain}`,
    Buffer.from(`\ufeff${plain}`, "utf16le"),
    Buffer.from(`\ufeff${plain}`, "utf16le").swap16(),
    Buffer.from(plain.replaceAll(",", "\t"), "utf16le"),
    plain.replaceAll("\n", "\r"),
    "sep=;\r\nRate, by clip;;\r\n;;\r\nQP;PSNR;RATE\r\n\r\n37;30,25;1.234,5\r\n;;\r\n32;33;2.000\r\n",
    'The 5" run\n"Rate (kbit/s)", "PSNR [dB]"\n"1,234.5", 30.25\n2.0E+03,33,\n',
    'bitrate,Y-PSNR\n"1234,5","30,25"\n2000,33',
  ];
  for (const file of files) {
    assert.deepEqual(
      parseCurve(Buffer.from(file)),
      [{ rate: 1234.5, psnr: 30.25 }, { rate: 2000, psnr: 33 }],
      `${file}`,
    );
  }
});

test("a bad cell is named by its line", () => {
  const parse = (text) => () => parseCurve(Buffer.from(text));
  assert.throws(parse("rate,psnr\n\n10,n/a\n"), /line 3: the psnr "n\/a" is not a number/);
  assert.throws(parse("rate,psnr\n,30\n"), /line 2: the rate is missing/);
  assert.throws(parse("rate,psnr\n10,5,30,2\n"), /line 2 has more cells/);
  assert.throws(parse("10,30\n"), /column headings/);
  assert.throws(parse(""), /empty/);
});

test("a row of totals or averages is no point, with a label or without", () => {
  const table = "name,rate,psnr,pooling\na,100,30,mean\nb,200,33,mean\nc,600,39,mean\n";
  const read = (last) => {
    const notes = [];
    return [parseCurve(Buffer.from(table + last), { onNotice: (note) => notes.push(note) }).length, notes.length];
  };
  for (const last of ["Average,310,35,mean", "Total:,900,,mean", ",300,34,mean", ",900,34,mean"]) {
    assert.deepEqual(read(last), [3, 1], last);
  }
  assert.deepEqual(read("d,300,35,mean"), [4, 0]);
});

test("a cubic that swings between saturating points is warned of", () => {
  const saturating = (scale) => curve({ rate: [1, 2, 4, 16].map((rate) => scale * rate), psnr: [30, 38, 39.5, 39.6] });
  assert.match(bdRate(saturating(1), saturating(0.9), { method: "cubic" }).warnings[0], /fit of .* is not monotonic/);
  assert.deepEqual(bdRate(saturating(1), saturating(0.9)).warnings, []);
  assert.deepEqual(bdRate(ANCHOR, TEST, { method: "cubic" }).warnings.filter((text) => /fit/.test(text)), []);
});
