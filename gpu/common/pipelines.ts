/** Compiles shaders against the bindings of `common.wgsl`. */

import type { Shader } from "./codec.ts";
import { shaderSource, tableWords } from "./shader_source.ts";

/** Bind group 0, in the order of its bindings. */
const PICTURE_BINDINGS = {
  picture: "uniform",
  control: "read-only-storage",
  work: "read-only-storage",
  references: "read-only-storage",
  source: "read-only-storage",
  frame: "storage",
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

export class Pipelines {
  readonly #pictureLayout: GPUBindGroupLayout;
  readonly #numberLayout: GPUBindGroupLayout;
  readonly #tablesLayout: GPUBindGroupLayout;
  readonly #layout: GPUPipelineLayout;
  /** One for each binding, since writable bindings may not alias. */
  readonly #placeholders: GPUBuffer[];
  /** By shader, then by bytes a sample. */
  readonly #compiled = new Map<Shader, CompiledShader[]>();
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
    const variants = this.#compiled.get(shader) ?? [];
    this.#compiled.set(shader, variants);
    if (variants[sampleBytes]) return variants[sampleBytes];
    const label = shader.files.join("+");
    const module = this.device.createShaderModule({ label, code: shaderSource(shader, sampleBytes) });
    const compute = { module, entryPoint: "main" };
    return variants[sampleBytes] = {
      pipeline: this.device.createComputePipeline({ label, layout: this.#layout, compute }),
      tables: this.#group(this.#tablesLayout, [{
        buffer: this.#constantBuffer(tableWords(shader), GPUBufferUsage.STORAGE),
      }]),
    };
  }

  /** Bind group 0. */
  pictureGroup(bindings: Bindings): GPUBindGroup {
    const buffers = BINDING_NAMES.map((name, index) => ({ buffer: bindings[name] ?? this.#placeholders[index] }));
    return this.#group(this.#pictureLayout, buffers);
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
