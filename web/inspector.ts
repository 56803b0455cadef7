/** Draws one clip as the controls say. */

import { loadBlockReader } from "../analysis/inspect/block_rows.ts";
import { Canvas } from "../analysis/inspect/canvas.ts";
import { OVERLAY_NAMES, OVERLAY_STAGES, type OverlayName } from "../analysis/inspect/overlay_names.ts";
import { cutsFor, drawOverlays } from "../analysis/inspect/overlays.ts";
import type { BlockReader } from "../codecs/common/blocks.ts";
import type { Codec } from "../codecs/common/codec.ts";
import type { Frame } from "../codecs/common/frame.ts";
import { givesSamples, type StageSpec } from "../codecs/common/stages.ts";
import { loadCodec, placeOf, type Stage } from "../codecs/mod.ts";
import { type Backend, FILTERS, NO_FILTER } from "../pipeline/engine/plan.ts";
import type { Input } from "../pipeline/engine/records.ts";
import { blockAt, type BlockDetails } from "./block_details.ts";
import { type Clip, listFrames, type Listing } from "./clip.ts";
import { figure } from "./figure.ts";
import { Stepper } from "./stepper.ts";
import { filteredFrames, frameOfRecord, stagedFrames } from "./views.ts";

/** Overlays are drawn enlarged, for thin lines, up to this many pixels. */
const MAX_CANVAS_PIXELS = 2 ** 24;

export interface Settings {
  frame: number;
  stage: Stage;
  showsChanges: boolean;
  comparesFilters: boolean;
  overlays: OverlayName[];
  backend: Backend;
  /** The page's pixels for a sample, given the size of a picture and how many stand side by side. */
  zoomFor(frame: Frame, count: number): number;
  point?: [number, number];
  onPick(x: number, y: number): void;
}

export interface Drawing {
  figures: HTMLElement[];
  block?: BlockDetails;
  damage?: string;
}

function differingSamples({ planes: [a] }: Frame, { planes: [b] }: Frame): number {
  let count = 0;
  for (let i = 0; i < a.length; i++) count += Number(a[i] !== b[i]);
  return count;
}

export class Inspector {
  /** The stages after which there is a picture to show. */
  readonly stages: StageSpec[];
  /** Those that a user can choose among, if the codec has several and the input is not yet filtered. */
  readonly filters: string[];
  readonly #steppers = new Map<string, Stepper<unknown>>();

  private constructor(
    readonly clip: Clip,
    readonly listing: Listing,
    readonly codec: Codec,
    private readonly reader: BlockReader,
  ) {
    const arrival = placeOf(listing.stages.at(-1) ?? "");
    const ahead = codec.stages.filter((stage) => givesSamples(stage) && placeOf(stage.name) >= arrival);
    this.stages = ahead.length > 0 ? ahead : codec.stages.slice(-1);
    const mayChoose = codec.stages.some(({ name, choice }) => choice === "filter" && placeOf(name) > arrival);
    const filters = FILTERS.filter((name) => codec.filters.includes(name) && name !== NO_FILTER);
    this.filters = mayChoose && filters.length > 1 ? filters : [];
  }

  static async open(clip: Clip): Promise<Inspector> {
    const listing = await listFrames(clip);
    if (listing.frames.length === 0) throw new Error("it shows no frame");
    return new Inspector(clip, listing, await loadCodec(listing.codec), await loadBlockReader(listing.codec));
  }

  /** Those that do not belong to a stage of another codec. What a stage changed has a switch of its own. */
  get overlays(): OverlayName[] {
    const isForeign = (name: OverlayName): boolean =>
      name in OVERLAY_STAGES && !this.codec.stages.some((stage) => stage.name === OVERLAY_STAGES[name]);
    return OVERLAY_NAMES.filter((name) => !name.endsWith("-change") && !isForeign(name));
  }

  draw(settings: Settings): Promise<Drawing> {
    return settings.comparesFilters ? this.#drawFilters(settings) : this.#drawStage(settings);
  }

  async close(): Promise<void> {
    for (const stepper of this.#steppers.values()) await stepper.close();
    this.#steppers.clear();
  }

  async #drawStage(settings: Settings): Promise<Drawing> {
    const { stage, backend, point, onPick } = settings;
    const predicts = this.stages.find(({ name }) => name === stage)!.role === "prediction";
    const changes: OverlayName[] = settings.showsChanges ? [predicts ? "residual" : `${stage}-change`] : [];
    const cuts = [...this.codec.stages.map(({ name }) => name as Stage), ...cutsFor(changes)];
    const key = `${backend} ${[...new Set(cuts)]}`;
    const { frame: finished, snapshots } = await this.#stepper(key, (input) => stagedFrames(input, cuts, backend)).at(
      settings.frame,
    );
    const record = snapshots[stage];
    const frame = record && stage !== this.stages.at(-1)!.name ? frameOfRecord(record, finished) : finished;
    const zoom = settings.zoomFor(frame, 1);
    const scale = Math.max(
      1,
      Math.min(Math.ceil(zoom), Math.floor(Math.sqrt(MAX_CANVAS_PIXELS / frame.width / frame.height))),
    );
    const parts = { reader: this.reader, snapshots, inputStages: this.listing.stages };
    const picture = drawOverlays(frame, [...settings.overlays, ...changes], scale, parts);
    const block = point && blockAt(this.reader, Object.values(snapshots)[0], ...point);
    const caption = settings.showsChanges ? (predicts ? "the residual" : `what ${stage} changed`) : `after ${stage}`;
    return {
      figures: [figure({ picture, width: frame.width, zoom, caption, mark: block?.area, onPick })],
      block,
      damage: finished.damage,
    };
  }

  async #drawFilters({ frame: number, backend, zoomFor }: Settings): Promise<Drawing> {
    const frames: Frame[] = [];
    for (const filter of this.filters) {
      frames.push(
        await this.#stepper(`${backend} ${filter}`, (input) => filteredFrames(input, backend, { filter })).at(number),
      );
    }
    const figures = frames.map((frame, i) => {
      const changed = `: ${differingSamples(frames[0], frame).toLocaleString("en")} luma samples differ`;
      const picture = new Canvas(frame, this.listing.frames[number].header, 1);
      return figure({
        picture,
        width: frame.width,
        zoom: zoomFor(frame, frames.length),
        caption: this.filters[i] + (i > 0 ? changed : ""),
      });
    });
    return { figures, damage: frames[0].damage };
  }

  #stepper<View>(key: string, run: (input: Input) => AsyncIterable<View>): Stepper<View> {
    if (!this.#steppers.has(key)) this.#steppers.set(key, new Stepper(this.clip, this.listing, run));
    return this.#steppers.get(key) as Stepper<View>;
  }
}
