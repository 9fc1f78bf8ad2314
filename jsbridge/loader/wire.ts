// The format of the messages that cross between the loader and Go. Its other half is internal/wire/wire.go.

const encoder = new TextEncoder();
// Without ignoreBOM, a string would lose its leading U+FEFF.
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** Up to this length, a loop over ASCII is quicker than a call to the browser's codec. */
const SHORT_TEXT = 24;
const WORD = 2 ** 32;

/** Builds a message. */
export class Writer {
  private data: Uint8Array;
  private view: DataView;
  private length = 0;

  /** `room` is how many bytes it can take before it must grow. */
  constructor(room = 64) {
    this.data = new Uint8Array(room);
    this.view = new DataView(this.data.buffer);
  }

  /** Makes room for `size` more bytes, and gives their position. */
  private claim(size: number): number {
    const at = this.length;
    this.length += size;
    if (this.length > this.data.length) {
      const larger = new Uint8Array(Math.max(this.length, this.data.length * 4));
      larger.set(this.data);
      this.data = larger;
      this.view = new DataView(larger.buffer);
    }
    return at;
  }

  byte(byte: number): this {
    const at = this.claim(1);
    this.data[at] = byte;
    return this;
  }

  bool(flag: boolean): this {
    return this.byte(flag ? 1 : 0);
  }

  /** Writes a count or an id, in 32 bits. */
  uint(count: number): this {
    const at = this.claim(4);
    this.view.setUint32(at, count, true);
    return this;
  }

  /** Writes a whole number that fits in 64 bits. */
  int(whole: number | bigint): this {
    const at = this.claim(8);
    if (typeof whole === "bigint") {
      this.view.setBigInt64(at, whole, true);
    } else {
      this.view.setUint32(at, whole, true);
      this.view.setInt32(at + 4, Math.floor(whole / WORD), true);
    }
    return this;
  }

  float(number: number): this {
    const at = this.claim(8);
    this.view.setFloat64(at, number, true);
    return this;
  }

  /**
   * Writes each number of `values`, from `start` on, as `tag` and a float. It stops at the first that is something else, and
   * gives its place. Most cells of a large load are numbers, and code that has not run before pays dearly for each call.
   */
  taggedFloats(tag: number, values: unknown[], start: number): number {
    let at = this.claim(9 * (values.length - start));
    const { data, view } = this;
    let i = start;
    for (let value = values[i]; typeof value === "number"; value = ++i < values.length ? values[i] : undefined) {
      data[at] = tag;
      view.setFloat64(at + 1, value, true);
      at += 9;
    }
    this.length = at;
    return i;
  }

  /** Writes a string as UTF-8. A lone surrogate becomes U+FFFD. */
  text(text: string): this {
    const start = this.claim(4 + text.length * 3) + 4;
    const size = this.copyShortASCII(text, start)
      ? text.length
      : encoder.encodeInto(text, this.data.subarray(start)).written;
    this.view.setUint32(start - 4, size, true);
    this.length = start + size;
    return this;
  }

  private copyShortASCII(text: string, start: number): boolean {
    if (text.length > SHORT_TEXT) return false;
    for (let i = 0; i < text.length; i++) {
      const unit = text.charCodeAt(i);
      if (unit > 0x7f) return false;
      this.data[start + i] = unit;
    }
    return true;
  }

  /** Writes a length and then the bytes. */
  bytes(bytes: Uint8Array): this {
    const at = this.uint(bytes.length).claim(bytes.length);
    this.data.set(bytes, at);
    return this;
  }

  /** The message so far. It is not a copy. */
  finish(): Uint8Array {
    return this.data.subarray(0, this.length);
  }
}

/** Takes a message apart. */
export class Reader {
  private readonly data: Uint8Array<ArrayBuffer>;
  private readonly view: DataView;
  private position = 0;

  constructor(data: Uint8Array<ArrayBuffer>) {
    this.data = data;
    this.view = new DataView(data.buffer, data.byteOffset, data.length);
  }

  private skip(size: number): number {
    this.position += size;
    return this.position - size;
  }

  /** Whether anything is left to read. */
  get more(): boolean {
    return this.position < this.data.length;
  }

  byte(): number {
    return this.view.getUint8(this.skip(1));
  }

  bool(): boolean {
    return this.byte() !== 0;
  }

  uint(): number {
    return this.view.getUint32(this.skip(4), true);
  }

  /** Reads 64 bits: as a number if that is exact, and else as a BigInt. */
  int(): number | bigint {
    const at = this.skip(8);
    const whole = this.view.getInt32(at + 4, true) * WORD + this.view.getUint32(at, true);
    return Number.isSafeInteger(whole) ? whole : this.view.getBigInt64(at, true);
  }

  float(): number {
    return this.view.getFloat64(this.skip(8), true);
  }

  text(): string {
    const size = this.uint();
    const start = this.skip(size);
    return this.shortASCII(start, size) ?? decoder.decode(this.data.subarray(start, start + size));
  }

  private shortASCII(start: number, size: number): string | undefined {
    if (size > SHORT_TEXT / 2) return undefined;
    let text = "";
    for (let at = start; at < start + size; at++) {
      const byte = this.view.getUint8(at);
      if (byte > 0x7f) return undefined;
      text += String.fromCharCode(byte);
    }
    return text;
  }

  /** Reads a length and then that many bytes. They are part of the message, not a copy. */
  bytes(): Uint8Array<ArrayBuffer> {
    const size = this.uint();
    const start = this.skip(size);
    return this.data.subarray(start, start + size);
  }
}
