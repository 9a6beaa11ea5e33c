import { heap } from './memory.js';

/** Stands for the transpose of a block in a product or a triangular solve. Nothing is moved. */
export interface Transposed {
  readonly transposed: Block;
  readonly rows: number;
  readonly cols: number;
}

/**
 * A handle on a row-major f64 matrix in the workspace; a vector is one row. It is good until the scope that
 * allocated it ends, and survives the growth of memory.
 */
export class Block {
  /** In bytes. Only `bindings/` may use it. */
  readonly address: number;
  readonly rows: number;
  readonly cols: number;
  /** Elements from the start of one row to the start of the next. */
  readonly stride: number;

  constructor(address: number, rows: number, cols: number, stride: number) {
    this.address = address;
    this.rows = rows;
    this.cols = cols;
    this.stride = stride;
  }

  get T(): Transposed {
    return { transposed: this, rows: this.cols, cols: this.rows };
  }

  rowAddress(i: number): number {
    return this.address + 8 * i * this.stride;
  }

  get(i: number, j: number): number {
    return heap()[this.address / 8 + i * this.stride + j];
  }

  set(i: number, j: number, value: number): void {
    heap()[this.address / 8 + i * this.stride + j] = value;
  }

  /** Row i, sharing this block's memory. */
  row(i: number): Block {
    return this.rowRange(i, 1);
  }

  /** `count` rows, sharing this block's memory. */
  rowRange(first: number, count: number): Block {
    return new Block(this.rowAddress(first), count, this.cols, this.stride);
  }

  /** `count` columns, sharing this block's memory. */
  columnRange(first: number, count: number): Block {
    return new Block(this.address + 8 * first, this.rows, count, this.stride);
  }

  /** Row i as an array. The next allocation may detach it. */
  view(i = 0): Float64Array {
    const start = this.rowAddress(i) / 8;
    return heap().subarray(start, start + this.cols);
  }

  fill(value: number): this {
    for (let i = 0; i < this.rows; i++) {
      const start = this.rowAddress(i) / 8;
      heap().fill(value, start, start + this.cols);
    }
    return this;
  }

  /** Sets each entry from its position. For small matrices: it is a loop in JavaScript. */
  fillWith(entry: (i: number, j: number) => number): this {
    for (let i = 0; i < this.rows; i++) for (let j = 0; j < this.cols; j++) this.set(i, j, entry(i, j));
    return this;
  }

  /** Takes the entries of a block of the same shape. */
  assign(source: Block): this {
    for (let i = 0; i < this.rows; i++) {
      const start = source.rowAddress(i) / 8;
      heap().copyWithin(this.rowAddress(i) / 8, start, start + this.cols);
    }
    return this;
  }

  /** Takes row-major values, starting at `offset`. */
  write(values: Float64Array, offset = 0): this {
    const [runs, length] = this.runs();
    for (let i = 0; i < runs; i++) {
      heap().set(values.subarray(offset + i * length, offset + (i + 1) * length), this.rowAddress(i) / 8);
    }
    return this;
  }

  /** Copies the entries out, row-major, into `target` from `offset` on. */
  read(target: Float64Array = new Float64Array(this.rows * this.cols), offset = 0): Float64Array {
    const [runs, length] = this.runs();
    for (let i = 0; i < runs; i++) {
      const start = this.rowAddress(i) / 8;
      target.set(heap().subarray(start, start + length), offset + i * length);
    }
    return target;
  }

  /** How many contiguous runs the entries form, and the length of each. */
  runs(): [count: number, length: number] {
    return this.stride === this.cols ? [1, this.rows * this.cols] : [this.rows, this.cols];
  }
}
