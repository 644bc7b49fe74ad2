/** The latest complex values of a stream, each found by its number in the stream. */
export class History {
  /** How many values there have been. */
  count = 0;
  private readonly values: Float64Array;
  private readonly mask: number;

  /** It keeps at least `length` values. Those before the first are zero. */
  constructor(length: number) {
    const size = 2 ** Math.ceil(Math.log2(length));
    this.values = new Float64Array(2 * size);
    this.mask = size - 1;
  }

  push(re: number, im: number): void {
    const place = 2 * (this.count++ & this.mask);
    this.values[place] = re;
    this.values[place + 1] = im;
  }

  re(index: number): number {
    return this.values[2 * (index & this.mask)] ?? 0;
  }

  im(index: number): number {
    return this.values[2 * (index & this.mask) + 1] ?? 0;
  }
}
