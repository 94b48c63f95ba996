// Declares the internal decoder of unbzip2-stream. The package's public stream collects each block in an array of
// numbers, which takes up to 400 MB, and the decoder does not.
declare module "unbzip2-stream/lib/bzip2.js" {
  /** Reads `count` bits, or moves to the next whole byte if `count` is null. */
  type BitReader = (count: number | null) => number;
  interface Decoder {
    /** Reads a stream's header, and returns its block size in units of 100,000 bytes. */
    header(bits: BitReader): number;
    /** Decodes one block, and returns the stream's CRC so far, or null at the end of the stream. */
    decompress(
      bits: BitReader,
      write: (byte: number) => void,
      scratch: Int32Array,
      blockBytes: number,
      crc: number,
    ): number | null;
  }
  const decoder: Decoder;
  export default decoder;
}

declare module "unbzip2-stream/lib/bit_iterator.js" {
  export default function bitIterator(
    nextChunk: () => Buffer,
  ): ((count: number | null) => number) & { readonly bytesRead: number };
}
