/** The inspector page: wires its controls to an `Inspector`. */

import type { OverlayName } from "../analysis/inspect/overlay_names.ts";
import type { Area } from "../codecs/common/blocks.ts";
import type { Frame } from "../codecs/common/frame.ts";
import type { Stage } from "../codecs/mod.ts";
import type { Backend } from "../pipeline/engine/plan.ts";
import { blobSource } from "../runtime/byte_source.ts";
import { messageOf } from "../runtime/errors.ts";
import { namedSource } from "../runtime/named_source.ts";
import type { Clip } from "./clip.ts";
import { byId, element, fillTable } from "./dom.ts";
import { Inspector } from "./inspector.ts";
import { drawTimeline } from "./timeline.ts";

const ZOOMS = [0.25, 0.5, 1, 2, 4, 8];
/** The padding around the pictures, and room for a caption. */
const MARGINS = { across: 26, between: 8, down: 48 };

const [slider, pictures] = [byId("frame"), byId<HTMLElement>("pictures")];
const [stageList, zoomList] = [byId<HTMLSelectElement>("stage"), byId<HTMLSelectElement>("zoom")];
let inspector: Inspector | undefined;
let point: [number, number] | undefined;
let marked: Area | undefined;
let shownZoom = 1;
let work = Promise.resolve();
let isDrawDue = false;

/** Runs one thing at a time, and shows what goes wrong. */
function enqueue(name: string, job: () => Promise<void>): void {
  const mine: Promise<void> = work = work.then(job)
    .catch((error) => void (byId("status").textContent = `${name}: ${messageOf(error)}`))
    .then(() => void (mine === work && (pictures.ariaBusy = "false")));
  pictures.ariaBusy = "true";
}

function zoomFor({ width, height }: Frame, count: number): number {
  const across = (pictures.clientWidth - MARGINS.across - MARGINS.between * (count - 1)) / count / width;
  const fit = Math.min(across, Math.max(pictures.clientHeight - MARGINS.down, innerHeight / 2) / height);
  return shownZoom = Number(zoomList.value) || (fit >= 2 ? Math.floor(fit) : fit);
}

async function draw(current: Inspector): Promise<void> {
  const checked = [...byId("overlays").querySelectorAll<HTMLInputElement>("input:checked")];
  const { figures, block, damage } = await current.draw({
    frame: Number(slider.value),
    stage: stageList.value as Stage,
    showsChanges: byId("changes").checked,
    comparesFilters: byId("filters").checked,
    overlays: checked.map(({ value }) => value as OverlayName),
    backend: byId("backend").value as Backend,
    ...{ point, zoomFor, onPick: pick },
  });
  pictures.replaceChildren(...figures);
  marked = block?.area;
  fillTable("block", block?.rows ?? [["Click the picture to choose one."]]);
  byId("status").textContent = damage ? `This frame is concealed: ${damage}` : current.listing.problem ?? "";
}

/** Changes that come while a drawing is under way share the next one. */
function refresh(): void {
  if (!inspector) return;
  const { frames } = inspector.listing, number = Number(slider.value);
  const { header: { info }, bytes, time } = frames[number];
  const kind = `${info.type}${info.key ? ", key" : ""}`;
  byId("position").textContent = `frame ${number} (0–${frames.length - 1}) · ${
    time.toFixed(3)
  } s · ${kind} · ${bytes} bytes · QP ${info.qp}`;
  drawTimeline(byId<HTMLCanvasElement>("timeline"), frames, number);
  if (isDrawDue) return;
  isDrawDue = true;
  enqueue(inspector.clip.name, async () => {
    isDrawDue = false;
    if (inspector) await draw(inspector);
  });
}

function pick(x: number, y: number): void {
  point = [Math.max(0, x), Math.max(0, y)];
  refresh();
}

function goTo(number: number): void {
  slider.value = String(number);
  refresh();
}

function zoomBy(direction: 1 | -1): void {
  const next = direction > 0 ? ZOOMS.find((zoom) => zoom > shownZoom) : ZOOMS.findLast((zoom) => zoom < shownZoom);
  if (next) zoomList.value = String(shownZoom = next);
  refresh();
}

/** To the neighbour of the block that is marked. */
function moveMark(across: number, down: number): void {
  if (!marked || !point) return pick(0, 0);
  const { x, y, width, height } = marked;
  pick(across === 0 ? point[0] : across > 0 ? x + width : x - 1, down === 0 ? point[1] : down > 0 ? y + height : y - 1);
}

function openClip(clip: Clip): void {
  enqueue(clip.name, async () => {
    const opened = await Inspector.open(clip);
    await inspector?.close();
    [inspector, point] = [opened, undefined];
    const { frames } = opened.listing, { format: { crop, chroma, lumaDepth }, info } = frames[0].header;
    document.title = `${clip.name} - pelpipe`;
    byId("name").textContent = clip.name;
    byId("facts").textContent = `${opened.codec.title} ${info.profile} · ${crop.width} × ${crop.height} · ${
      [...chroma].join(":")
    } · ${lumaDepth}-bit`;
    stageList.replaceChildren(...opened.stages.map(({ name }) => new Option(name)));
    stageList.selectedIndex = opened.stages.length - 1;
    const boxes = opened.overlays.map((value) =>
      element("label", {}, element("input", { type: "checkbox", value }), ` ${value}`)
    );
    byId("overlays").replaceChildren(element("legend", {}, "Overlays"), ...boxes);
    byId("filters").checked = byId("inspector").hidden = false;
    byId("filters-label").hidden = opened.filters.length === 0;
    byId("welcome").hidden = true;
    for (const id of ["times", "verdict"]) byId(id).replaceChildren();
    slider.max = String(frames.length - 1);
    goTo(0);
  });
}

function openFile(file: File | undefined): void {
  if (file) openClip({ name: file.name, open: () => blobSource(file) });
}

function timeBackends(): void {
  const { clip, filters } = inspector!;
  byId("verdict").textContent = "Timing…";
  enqueue(clip.name, async () => {
    const { rows, verdict } = await (await import("./backend_check.ts")).compareBackends(clip, filters[0]);
    fillTable("times", rows);
    byId("verdict").textContent = verdict;
  });
}

function onKey(event: KeyboardEvent): void {
  const { key, target, shiftKey } = event;
  if (!inspector || event.ctrlKey || event.metaKey || event.altKey || target instanceof HTMLSelectElement) return;
  const across = Number(key === "ArrowRight") - Number(key === "ArrowLeft"),
    down = Number(key === "ArrowDown") - Number(key === "ArrowUp");
  if (shiftKey && (across || down)) moveMark(across, down);
  else if (across) goTo(Number(slider.value) + across);
  else if (key === "Home" || key === "End") goTo(key === "Home" ? 0 : Number(slider.max));
  else if (key === "+" || key === "=" || key === "-") zoomBy(key === "-" ? -1 : 1);
  else return;
  event.preventDefault();
}

zoomList.replaceChildren(new Option("fit", ""), ...ZOOMS.map((zoom) => new Option(`${zoom * 100}%`, String(zoom))));
byId("inspector").oninput = refresh;
byId("previous").onclick = (): void => goTo(Number(slider.value) - 1);
byId("next").onclick = (): void => goTo(Number(slider.value) + 1);
byId("timeline").onclick = ({ offsetX }): void =>
  goTo(Math.floor(offsetX / byId("timeline").clientWidth * (Number(slider.max) + 1)));
byId("bench").onclick = timeBackends;
byId("file").onchange = (): void => openFile(byId("file").files?.[0]);
document.onkeydown = onKey;
document.ondragover = (event): void => event.preventDefault();
document.ondrop = (event): void => {
  event.preventDefault();
  openFile(event.dataTransfer?.files[0]);
};
addEventListener("resize", refresh);

// `pelpipe inspect --web` names its file in the address, and serves it beside the page.
const served = new URLSearchParams(location.search).get("file");
if (served !== null) openClip({ name: served, open: () => namedSource("input") });
