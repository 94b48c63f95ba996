// The package's own stream collects each block in an array of numbers, which takes up to 400 MB. Its decoder does not.
declare module "unbzip2-stream/lib/bzip2.js" {
  /** Reads so many bits, or with `null` moves to the next whole byte. */
  type BitReader = (count: number | null) => number;
  interface Decoder {
    /** Reads a stream's header, and gives its block size in units of 100,000 bytes. */
    header(bits: BitReader): number;
    /** Decodes one block, and gives the stream's CRC so far. Null at the end of the stream. */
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
