// Models a file that is both read and written, as the text before its position and the text after it.
import { boundedConcat, type Call } from "../../eval/api.js";
import { hole, type Str } from "../../values/str.js";
import { Names, type Value } from "../../values/values.js";

/** Tells whether the length of the text is certainly its size in bytes. */
const hasKnownByteLength = (text: Str) => !text.cause && (text.isBytes || !/[^\0-\x7f]/.test(text.text));

export class FilePosition {
  private readonly state = new Names();
  private readonly empty: Str;

  constructor(
    opening: Call,
    private readonly path: Str,
    contents: Str,
  ) {
    this.empty = contents.slice(0, 0);
    this.setPosition(opening, this.empty, contents);
  }

  read(call: Call): Str {
    const [before, after] = this.parts(call);
    if (call.args.length > 0) return this.makeUnknown(call);
    this.setPosition(call, boundedConcat(call, [before, after]), this.empty);
    return after;
  }

  /** Only seeking to the start or the end of the file is modelled. */
  seek(call: Call): Value {
    const whole = boundedConcat(call, this.parts(call));
    const [offset, from = 0] = call.args;
    if (offset === 0 && from === 0) this.setPosition(call, this.empty, whole);
    else if (offset === 0 && from === 2) this.setPosition(call, whole, this.empty);
    else this.makeUnknown(call);
    return call.unknown();
  }

  truncate(call: Call): Value {
    const [before] = this.parts(call);
    const size = call.optional(0);
    if (size === undefined) this.store(call, before, this.empty);
    else if (size !== 0) this.makeUnknown(call);
    else {
      this.store(call, this.empty, this.empty);
      // Truncating does not move the position, so a write before the next `seek` leaves a gap of zeros.
      call.m.edit(this.state).set("gap", before.text === "" ? before : this.unknown(call));
    }
    return call.unknown();
  }

  write(call: Call, text: Str): Value {
    const [before, after] = this.parts(call);
    const isKnown = after.text === "" || (hasKnownByteLength(after) && hasKnownByteLength(text));
    const left = isKnown ? after.slice(text.text.length) : this.unknown(call);
    this.store(call, boundedConcat(call, [before, this.part(call, "gap"), text]), left);
    return call.unknown();
  }

  private unknown(call: Call): Str {
    return hole(call.cause(), this.empty.isBytes);
  }

  private makeUnknown(call: Call): Str {
    const unknown = this.unknown(call);
    this.store(call, unknown, unknown);
    return unknown;
  }

  private part(call: Call, name: string): Str {
    return call.asStr(call.m.narrow(this.state.data.get(name) ?? this.empty));
  }

  private parts(call: Call): [before: Str, after: Str] {
    return [this.part(call, "before"), this.part(call, "after")];
  }

  private setPosition(call: Call, before: Str, after: Str): void {
    call.m.edit(this.state).set("before", before).set("after", after).set("gap", this.empty);
  }

  private store(call: Call, before: Str, after: Str): void {
    this.setPosition(call, before, after);
    call.m.system.create(call, this.path, { append: false, encoding: "utf-8" });
    call.m.system.append(call, this.path, boundedConcat(call, [before, after]));
  }
}
