/** The S3 client wraps a body that it has already read in a web stream, only to read it again. Bytes do as well. */
export function toStream(bytes: Uint8Array): Uint8Array {
  return bytes;
}
