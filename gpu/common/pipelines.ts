/** Compiles shaders against the bindings of `common.wgsl`. */

import type { Shader } from "./codec.ts";
import { shaderSource, tableWords } from "./shader_source.ts";

/** Bind group 0, in the order of its bindings. */
const PICTURE_BINDINGS = {
  picture: "uniform",
  control: "read-only-storage",
  work: "read-only-storage",
  frames: "storage",
  residual: "storage",
  scratch: "storage",
} as const;
const BINDING_NAMES = Object.keys(PICTURE_BINDINGS) as (keyof typeof PICTURE_BINDINGS)[];

/** The buffers of a dispatch. Those that its stage lacks are left out. */
export type Bindings = Partial<Record<keyof typeof PICTURE_BINDINGS, GPUBuffer>>;

export interface CompiledShader {
  pipeline: GPUComputePipeline;
  /** Bind group 2. */
  tables: GPUBindGroup;
}

/** The default alignment of a dynamic uniform offset. */
export const DISPATCH_NUMBER_STRIDE = 256;
const PLACEHOLDER_BYTES = 16;
const MAX_KEPT_GROUPS = 256;

export class Pipelines {
  readonly #pictureLayout: GPUBindGroupLayout;
  readonly #numberLayout: GPUBindGroupLayout;
  readonly #tablesLayout: GPUBindGroupLayout;
  readonly #layout: GPUPipelineLayout;
  /** One for each binding, since writable bindings may not alias. */
  readonly #placeholders: GPUBuffer[];
  /** By shader, then by bytes a sample. */
  readonly #compiled = new Map<Shader, CompiledShader[]>();
  readonly #pictureGroups = new Map<string, GPUBindGroup>();
  readonly #bufferIds = new WeakMap<GPUBuffer, number>();
  #nextBufferId = 0;
  #numbers: { count: number; group: GPUBindGroup } | undefined;

  constructor(private readonly device: GPUDevice) {
    this.#pictureLayout = this.#groupLayout(Object.values(PICTURE_BINDINGS).map((type) => ({ type })));
    this.#numberLayout = this.#groupLayout([{ type: "uniform", hasDynamicOffset: true }]);
    this.#tablesLayout = this.#groupLayout([{ type: "read-only-storage" }]);
    const bindGroupLayouts = [this.#pictureLayout, this.#numberLayout, this.#tablesLayout];
    this.#layout = device.createPipelineLayout({ bindGroupLayouts });
    this.#placeholders = BINDING_NAMES.map(() => this.#constantBuffer(new Int32Array(0), GPUBufferUsage.STORAGE));
  }

  compile(shader: Shader, sampleBytes: number): CompiledShader {
    return this.#compiled.get(shader)?.[sampleBytes] ??
      this.#keep(shader, sampleBytes, this.device.createComputePipeline(this.#describe(shader, sampleBytes)));
  }

  /** Where the implementation has threads for it, this leaves the calling thread free. */
  async compileAhead(shader: Shader, sampleBytes: number): Promise<void> {
    if (this.#compiled.get(shader)?.[sampleBytes]) return;
    this.#keep(shader, sampleBytes, await this.device.createComputePipelineAsync(this.#describe(shader, sampleBytes)));
  }

  /** Bind group 0. Pooled buffers come round in the same few combinations, so the groups are kept. */
  pictureGroup(bindings: Bindings): GPUBindGroup {
    const buffers = BINDING_NAMES.map((name, index) => bindings[name] ?? this.#placeholders[index]);
    for (const buffer of buffers) if (!this.#bufferIds.has(buffer)) this.#bufferIds.set(buffer, this.#nextBufferId++);
    const key = buffers.map((buffer) => this.#bufferIds.get(buffer)).join();
    if (!this.#pictureGroups.has(key)) {
      if (this.#pictureGroups.size >= MAX_KEPT_GROUPS) this.#pictureGroups.clear();
      this.#pictureGroups.set(key, this.#group(this.#pictureLayout, buffers.map((buffer) => ({ buffer }))));
    }
    return this.#pictureGroups.get(key)!;
  }

  /**
   * Bind group 1, which holds n at offset n * DISPATCH_NUMBER_STRIDE. WebGPU has no push constants, and this lets
   * a dispatch find its arguments in `work` without an upload of 256 bytes each.
   */
  numberGroup(dispatches: number): GPUBindGroup {
    if (!this.#numbers || this.#numbers.count < dispatches) {
      const count = 2 * dispatches;
      const words = new Int32Array(count * DISPATCH_NUMBER_STRIDE / 4);
      for (let number = 0; number < count; number++) words[number * DISPATCH_NUMBER_STRIDE / 4] = number;
      const buffer = this.#constantBuffer(words, GPUBufferUsage.UNIFORM);
      this.#numbers = { count, group: this.#group(this.#numberLayout, [{ buffer, size: PLACEHOLDER_BYTES }]) };
    }
    return this.#numbers.group;
  }

  #describe(shader: Shader, sampleBytes: number): GPUComputePipelineDescriptor {
    const label = shader.files.join("+");
    const module = this.device.createShaderModule({ label, code: shaderSource(shader, sampleBytes) });
    return { label, layout: this.#layout, compute: { module, entryPoint: "main" } };
  }

  #keep(shader: Shader, sampleBytes: number, pipeline: GPUComputePipeline): CompiledShader {
    const variants = this.#compiled.get(shader) ?? [];
    this.#compiled.set(shader, variants);
    const buffer = this.#constantBuffer(tableWords(shader), GPUBufferUsage.STORAGE);
    return variants[sampleBytes] = { pipeline, tables: this.#group(this.#tablesLayout, [{ buffer }]) };
  }

  #groupLayout(buffers: GPUBufferBindingLayout[]): GPUBindGroupLayout {
    const entries = buffers.map((buffer, binding) => ({ binding, buffer, visibility: GPUShaderStage.COMPUTE }));
    return this.device.createBindGroupLayout({ entries });
  }

  #group(layout: GPUBindGroupLayout, resources: GPUBufferBinding[]): GPUBindGroup {
    const entries = resources.map((resource, binding) => ({ binding, resource }));
    return this.device.createBindGroup({ layout, entries });
  }

  #constantBuffer(words: Int32Array<ArrayBuffer>, usage: number): GPUBuffer {
    const size = Math.max(PLACEHOLDER_BYTES, words.byteLength);
    const buffer = this.device.createBuffer({ size, usage: usage | GPUBufferUsage.COPY_DST });
    if (words.length > 0) this.device.queue.writeBuffer(buffer, 0, words);
    return buffer;
  }
}
