import { InputError } from "../../model/errors.js";

/** The bytes of an archive, or of one of its entries, are not what they should be. */
export class DamagedArchiveError extends InputError {
  constructor(
    location: string,
    /** A clause of its own: "its CRC-32 is ...". */
    readonly reason: string,
  ) {
    super(`cannot read ${location}: ${reason}`);
  }
}
