/**
 * pelpipe as a library: `decode`, each stage as a `TransformStream`, records on the wire, and the metrics. It never
 * prints or exits. docs/library.md is the guide.
 *
 * @module
 */

export * from "./pipeline/mod.ts";
export * from "./analysis/mod.ts";
