// Defines the error for a damaged archive.
import { InputError } from "../../model/errors.js";

/** Thrown when the bytes of an archive, or of one of its entries, are damaged. */
export class DamagedArchiveError extends InputError {
  constructor(
    location: string,
    /** A complete clause, such as "its CRC-32 is ...". */
    readonly reason: string,
  ) {
    super(`cannot read ${location}: ${reason}`);
  }
}
