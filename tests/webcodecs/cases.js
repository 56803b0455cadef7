/** What the WebCodecs specification asks of a decoder. These run against ours, and against a browser's own. */

function same(actual, expected) {
  const [a, b] = [actual, expected].map((value) => JSON.stringify(value));
  if (a !== b) throw new Error(`${a} is not ${b}`);
}

async function nameOfFailure(action) {
  try {
    await action();
  } catch (error) {
    return error.name;
  }
}

const nextTask = (ms = 0) => new Promise((resolve) => setTimeout(resolve, ms));

export async function digestOf(bytes) {
  return [...new Uint8Array(await crypto.subtle.digest("SHA-1", bytes))].map((byte) =>
    byte.toString(16).padStart(2, "0")
  ).join("");
}

async function samplesOf(frame, options) {
  const bytes = new Uint8Array(frame.allocationSize(options));
  await frame.copyTo(bytes, options);
  return bytes;
}

/** @param clip From `clips.ts`. */
export function decoderCases({ VideoDecoder, EncodedVideoChunk }, clip) {
  const config = {
    ...clip.config,
    ...clip.config.description && { description: Uint8Array.from(clip.config.description) },
  };
  const chunks = (change = () => ({})) =>
    clip.chunks.map((chunk, i) =>
      new EncodedVideoChunk({ ...chunk, data: Uint8Array.from(chunk.data), ...change(chunk, i) })
    );
  const sortedTimes = clip.chunks.map(({ timestamp }) => timestamp).sort((a, b) => a - b);
  const open = (extra = {}, onFrame = () => {}) => {
    const run = { frames: [], errors: [] };
    run.decoder = new VideoDecoder({
      output: (frame) => onFrame(run.frames.push(frame), run.decoder),
      error: (error) => run.errors.push(error.name),
    });
    run.decoder.configure({ ...config, ...extra });
    run.send = (list = chunks()) => list.forEach((chunk) => run.decoder.decode(chunk));
    run.end = () => {
      run.frames.forEach((frame) => frame.close());
      if (run.decoder.state !== "closed") run.decoder.close();
    };
    return run;
  };
  const decodeAll = async (list, extra) => {
    const run = open(extra);
    run.send(list);
    await run.decoder.flush();
    same(run.errors, []);
    return run;
  };
  return {
    async "gives every frame's samples, size and times, in order"() {
      const { frames, end } = await decodeAll();
      same(await Promise.all(frames.map(async (frame) => digestOf(await samplesOf(frame)))), clip.digests);
      same(frames.map(({ timestamp }) => timestamp), sortedTimes);
      const { format, visibleRect, displayWidth, displayHeight, duration } = frames[0];
      same([format, visibleRect.width, visibleRect.height, displayWidth, displayHeight], [
        "I420",
        ...clip.size,
        ...clip.size,
      ]);
      same(duration, clip.chunks[0].duration);
      end();
    },
    async "keeps negative and duplicate timestamps"() {
      const shifted = await decodeAll(chunks(({ timestamp }) => ({ timestamp: timestamp - 100_001 })));
      same(shifted.frames.map(({ timestamp }) => timestamp), sortedTimes.map((time) => time - 100_001));
      const equal = await decodeAll(chunks(() => ({ timestamp: 7, duration: undefined })));
      same(equal.frames.map(({ timestamp, duration }) => [timestamp, duration]), sortedTimes.map(() => [7, null]));
      [shifted, equal].forEach(({ end }) => end());
    },
    async "wants a key frame after configure and after flush, and looks inside it"() {
      const { decoder, send, frames, end } = open();
      same(await nameOfFailure(() => decoder.decode(chunks()[1])), "DataError");
      same(await nameOfFailure(() => decoder.decode(chunks(() => ({ type: "key" }))[1])), "DataError");
      for (let round = 1; round <= 2; round++) {
        send();
        await decoder.flush();
        same([frames.length, await nameOfFailure(() => decoder.decode(chunks()[1]))], [
          round * sortedTimes.length,
          "DataError",
        ]);
      }
      end();
    },
    async "reset drops what is queued and rejects a flush"() {
      const { decoder, send, frames, errors, end } = open();
      send();
      const flushing = nameOfFailure(() => decoder.flush());
      decoder.reset();
      same([decoder.state, decoder.decodeQueueSize, await flushing], ["unconfigured", 0, "AbortError"]);
      decoder.configure(config);
      send();
      await decoder.flush();
      same([frames.length, errors], [sortedTimes.length, []]);
      end();
    },
    async "may be reset or closed from the output callback"() {
      for (const call of ["reset", "close"]) {
        const { decoder, send, frames, errors, end } = open({}, (count, decoder) => count === 2 && decoder[call]());
        send();
        same(await nameOfFailure(() => decoder.flush()), "AbortError");
        await nextTask(30);
        same([frames.length, errors], [2, []]);
        end();
      }
    },
    async "may be fed from the output callback"() {
      const all = chunks();
      let flushed;
      const flushing = new Promise((resolve) => flushed = resolve);
      const { decoder, send, frames, end } = open({ optimizeForLatency: true }, (count, decoder) => {
        if (count > 1) return;
        decoder.decode(all.at(-1));
        flushed(decoder.flush());
      });
      send(all.slice(0, -1));
      await flushing;
      same([frames.length, decoder.decodeQueueSize], [all.length, 0]);
      end();
    },
    async "counts its queue and says when that shrinks"() {
      const { decoder, send, end } = open();
      const sizes = [];
      decoder.ondequeue = () => sizes.push(decoder.decodeQueueSize);
      send();
      same(decoder.decodeQueueSize, sortedTimes.length);
      await decoder.flush();
      await nextTask(10);
      same([sizes.at(-1), sizes], [0, sizes.toSorted((a, b) => b - a)]);
      end();
    },
    async "a new configuration follows the chunks before it"() {
      const { decoder, send, frames, end } = open();
      send();
      const colorSpace = { fullRange: true, matrix: "smpte170m", primaries: "bt470bg", transfer: "smpte170m" };
      decoder.configure({
        ...config,
        displayAspectWidth: 4 * clip.size[0],
        displayAspectHeight: 2 * clip.size[1],
        colorSpace,
      });
      send();
      await decoder.flush();
      same(
        frames.map(({ displayWidth }) => displayWidth),
        [1, 2].flatMap((times) => sortedTimes.map(() => times * clip.size[0])),
      );
      same(frames.at(-1).colorSpace.fullRange, true);
      end();
    },
    async "damage closes it with an EncodingError"() {
      const { decoder, send, errors, end } = open();
      send(chunks(({ data }, i) => i === 1 ? { data: new Uint8Array(data.length).fill(255) } : {}));
      same(await nameOfFailure(() => decoder.flush()), "EncodingError");
      await nextTask();
      same([errors, decoder.state], [["EncodingError"], "closed"]);
      end();
    },
  };
}

export function interfaceCases({ VideoDecoder, EncodedVideoChunk, VideoFrame }) {
  const VALID = { codec: "vp09.00.10.08" };
  const chunk = () => new EncodedVideoChunk({ type: "key", timestamp: 0, data: new Uint8Array(4) });
  const ramp = (length) => Uint8Array.from({ length }, (_, i) => i);
  const frame = (init, data = ramp(24)) =>
    new VideoFrame(data, { format: "I420", codedWidth: 4, codedHeight: 4, timestamp: -3, ...init });
  return {
    async "each call needs its state"() {
      same(await nameOfFailure(() => new VideoDecoder({ output() {} })), "TypeError");
      const decoder = new VideoDecoder({ output() {}, error() {} });
      const failures = (...calls) => Promise.all(calls.map(nameOfFailure));
      same([decoder.state, await failures(() => decoder.decode(chunk()), () => decoder.flush())], [
        "unconfigured",
        Array(2).fill("InvalidStateError"),
      ]);
      decoder.configure(VALID);
      await decoder.flush();
      same(decoder.state, "configured");
      decoder.close();
      same([
        decoder.state,
        await failures(() => decoder.configure(VALID), () => decoder.reset(), () => decoder.close()),
      ], ["closed", Array(3).fill("InvalidStateError")]);
    },
    async "an invalid configuration is a TypeError"() {
      for (
        const config of [{}, { codec: "" }, { ...VALID, codedWidth: 8 }, {
          ...VALID,
          displayAspectWidth: 0,
          displayAspectHeight: 1,
        }]
      ) {
        same(await nameOfFailure(() => VideoDecoder.isConfigSupported(config)), "TypeError");
        same(await nameOfFailure(() => new VideoDecoder({ output() {}, error() {} }).configure(config)), "TypeError");
      }
    },
    async "an unknown codec string is not supported"() {
      for (
        const codec of ["vp9", "vp09.99.10.08", " vp09.00.10.08", "avc1", "avc1.ffff", "av01", "opus", "hvc1.9.1.L93"]
      ) {
        same([codec, (await VideoDecoder.isConfigSupported({ codec })).supported], [codec, false]);
      }
      const { supported, config } = await VideoDecoder.isConfigSupported({
        ...VALID,
        codedWidth: 8,
        codedHeight: 6,
        unknown: 1,
      });
      same([supported, config.codec, config.codedHeight, "unknown" in config], [true, VALID.codec, 6, false]);
      let decoder;
      const error = await new Promise((error) =>
        (decoder = new VideoDecoder({ output() {}, error })).configure({ codec: "bogus" })
      );
      same([error.name, decoder.state], ["NotSupportedError", "closed"]);
    },
    async "a chunk has its own copy of the data"() {
      const data = ramp(4), copy = new Uint8Array(5);
      const made = new EncodedVideoChunk({ type: "delta", timestamp: -5, data: data.subarray(1) });
      data.fill(9);
      made.copyTo(copy);
      same([made.type, made.timestamp, made.duration, made.byteLength, [...copy]], ["delta", -5, null, 3, [
        1,
        2,
        3,
        0,
        0,
      ]]);
      same(await nameOfFailure(() => made.copyTo(new Uint8Array(2))), "TypeError");
      same(await nameOfFailure(() => new EncodedVideoChunk({ type: "key", data })), "TypeError");
    },
    async "a frame copies a rectangle, in any layout"() {
      const made = frame(), rect = { x: 2, y: 2, width: 2, height: 2 };
      same([...await samplesOf(made, { rect })], [10, 11, 14, 15, 19, 23]);
      const layout = [{ offset: 2, stride: 3 }, { offset: 0, stride: 1 }, { offset: 1, stride: 1 }];
      same([...await samplesOf(made, { rect, layout })], [19, 23, 10, 11, 0, 14, 15, 0]);
      same(await made.copyTo(new Uint8Array(24)), [{ offset: 0, stride: 4 }, { offset: 16, stride: 2 }, {
        offset: 20,
        stride: 2,
      }]);
      for (
        const options of [{ rect: { ...rect, x: 1 } }, { rect: { ...rect, width: 4 } }, { layout: layout.slice(1) }, {
          rect,
          layout: Array(3).fill(layout[0]),
        }]
      ) {
        same(await nameOfFailure(() => made.allocationSize(options)), "TypeError");
      }
      same(await nameOfFailure(() => made.copyTo(new Uint8Array(23))), "TypeError");
      made.close();
    },
    async "a frame converts to RGB"() {
      const red = frame({}, Uint8Array.from({ length: 24 }, (_, i) => i < 16 ? 63 : i < 20 ? 102 : 240));
      for (const [format, expected] of [["RGBA", [255, 0, 0, 255]], ["BGRA", [0, 0, 255, 255]]]) {
        const pixels = await samplesOf(red, { format });
        same([pixels.length, expected.every((value, i) => Math.abs(pixels[20 + i] - value) <= 12)], [64, true]);
      }
      red.close();
    },
    async "a clone outlives its frame"() {
      const made = frame({ duration: 5, visibleRect: { x: 0, y: 2, width: 4, height: 2 } }), clone = made.clone();
      made.close();
      same([made.format, made.codedWidth, made.visibleRect, made.timestamp], [null, 0, null, -3]);
      same(
        [await nameOfFailure(() => made.clone()), await nameOfFailure(() => samplesOf(made))],
        Array(2).fill("InvalidStateError"),
      );
      same([clone.duration, clone.displayHeight, (await samplesOf(clone))[0]], [5, 2, 8]);
      clone.close();
    },
  };
}
