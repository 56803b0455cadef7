import assert from "node:assert/strict";
import { test } from "node:test";
import { bestFilterLevel } from "../../codecs/vp9/encoder/filter_level.ts";
import { STRUCTURES } from "../../codecs/vp9/encoder/settings.ts";
import { groupSize, planGroup } from "../../codecs/vp9/encoder/structure.ts";

function planClip(structure, frames) {
  const plans = [];
  while (plans.length < frames) {
    plans.push(
      ...planGroup(structure, plans.length, Math.min(groupSize(structure, plans.length), frames - plans.length)),
    );
  }
  return plans;
}

test("a clip of any length codes each frame once, from frames that are still in VP9's eight slots", () => {
  for (const structure of STRUCTURES) {
    for (let frames = 1; frames <= 52; frames++) {
      const plans = planClip(structure, frames);
      assert.deepEqual(plans.map(({ frame }) => frame).sort((a, b) => a - b), [...Array(frames).keys()]);
      let held = [];
      for (const { frame, references, keep, isReference } of plans) {
        const used = references.filter((reference) => reference !== undefined);
        assert.equal(new Set(used).size, used.length);
        assert.ok(used.every((reference) => keep.includes(reference)), `${structure} ${frame}`);
        assert.ok(keep.length < 8 && keep.every((kept) => held.includes(kept)), `${structure} ${frame}`);
        assert.ok(structure === "high-delay" || used.every((reference) => reference < frame));
        held = isReference ? [...keep, frame] : keep;
      }
    }
  }
});

test("the level search finds the bottom of a valley anywhere, and prefers no filtering among equals", () => {
  for (let bottom = 0; bottom <= 63; bottom++) assert.equal(bestFilterLevel((level) => (level - bottom) ** 2), bottom);
  assert.equal(bestFilterLevel(() => 5), 0);
});
