/** A checksum as FLAC and Ogg use them: most significant bit first, starting from 0. */
export function crc(width: 8 | 16 | 32, polynomial: number): (bytes: Uint8Array) => number {
  const aligned = polynomial << (32 - width);
  const table = Int32Array.from({ length: 256 }, (_, byte) => {
    let value = byte << 24;
    for (let bit = 0; bit < 8; bit++) value = value < 0 ? (value << 1) ^ aligned : value << 1;
    return value;
  });
  return (bytes) => {
    let value = 0;
    for (let index = 0, count = bytes.length; index < count; index++) {
      value = (value << 8) ^ (table[((value >> 24) & 0xff) ^ (bytes[index] ?? 0)] ?? 0);
    }
    return value >>> (32 - width);
  };
}
