/** The command under conditions that the system sets. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { isSameFile } from "../../cli/io/files.ts";
import { PELPIPE } from "../../scripts/decode_modes.ts";
import { pelpipe, run, shell, toolTest } from "../helpers/cli.ts";
import { SAMPLE } from "../helpers/streams.ts";

/** Runs a command with its standard output on a non-blocking pipe, and reads that slowly. No runtime can set one up. */
const SLOW_READER = `
  use Fcntl;
  pipe(my $from, my $to);
  fcntl($to, F_SETFL, O_NONBLOCK);
  if (!fork) { open(STDOUT, ">&", $to); exec @ARGV }
  close $to;
  binmode STDOUT;
  my $total = 0;
  while ($total < 2e7 && sysread($from, my $bytes, 50000)) { $total += length $bytes; print $bytes; select(undef, undef, undef, 0.002) }
  close $from;
  wait;
  exit($? >> 8);
`;

toolTest("perl", "a non-blocking pipe with a slow reader gets each byte once", () => {
  for (
    const args of [["decode", SAMPLE, "--format=yuv"], ["parse", SAMPLE], ["inspect", SAMPLE, "--per-block", "--csv"]]
  ) {
    const expected = pelpipe(args).bytes;
    assert.ok(expected.length > 200_000);
    const withoutFfi = "Deno" in globalThis ? [PELPIPE.toSpliced(-1, 0, "--deny-ffi")] : [];
    for (const command of [PELPIPE, ...withoutFfi]) {
      const { status, bytes } = run(["perl", "-e", SLOW_READER, ...command, ...args]);
      const firstWrong = bytes.findIndex((byte, i) => byte !== expected[i]);
      assert.deepEqual([status, bytes.length, firstWrong], [0, expected.length, -1], command.join(" "));
    }
  }
});

test("files whose inode numbers differ only above 2^53 are two files", () => {
  const file = (ino, size = 5n) => ({ dev: 1n, ino, size, birthtimeMs: 1n, mtimeMs: 2n, ctimeMs: 3n });
  const large = 2n ** 60n;
  assert.equal(isSameFile(file(large), file(large + 1n)), false);
  assert.equal(isSameFile(file(large), file(large, 0n)), false, "rounded together");
  assert.equal(isSameFile(file(large), file(large)), true);
  assert.equal(isSameFile(file(7n), file(7n, 6n)), true, "growing");
});

// Deno itself does not start under such a limit.
test("too little address space is a limit, not a bug", { skip: "Deno" in globalThis }, () => {
  const { status, stderr } = shell(`ulimit -v 3000000; pelpipe decode "$1" --md5`, [SAMPLE]);
  assert.deepEqual([status, /not enough address space/.test(stderr)], [3, true], stderr);
});
