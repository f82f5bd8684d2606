const BLOCK_VALUES = 2 ** 18;

/** Collects rows of one length in blocks, since their number is known only at the end of a file. */
export class RowStore<Values extends Float32Array | Uint8Array> {
  /** The block that holds the newest row, and where that row starts. */
  block: Values;
  offset = 0;
  private readonly full: Values[] = [];
  private used = 0;

  constructor(
    private readonly create: (length: number) => Values,
    private readonly width: number,
  ) {
    this.block = create(Math.ceil(BLOCK_VALUES / width) * width);
  }

  addRow(): void {
    if (this.used === this.block.length) {
      this.full.push(this.block);
      this.block = this.create(this.used);
      this.used = 0;
    }
    this.offset = this.used;
    this.used += this.width;
  }

  /** All rows, one after another. */
  join(): Values {
    const size = this.block.length;
    const joined = this.create(this.full.length * size + this.used);
    for (const [at, block] of this.full.entries()) joined.set(block, at * size);
    joined.set(this.block.subarray(0, this.used), this.full.length * size);
    return joined;
  }
}
