// The fastest way that we know for each engine to do what a call cannot avoid. Nothing here is our own code.

const base = Float32Array.from({ length: 2536 }, (_, index) => Math.sin(7.1 * index) / 2);
const vectors = () => Array.from({ length: 1000 }, (_, at) => base.slice(at, at + 1536));

/** Each prepares its input, and returns the work. */
export const BUILT_INS = {
  'Write 1,000 × 1,536 floats as text'() {
    const given = vectors();
    return () => given.map((vector) => vector.join().length);
  },
  'Parse 1,000 × 1,536 floats from JSON'() {
    const text = `[${Array.from(base.subarray(0, 1536), (value) => Number(value.toPrecision(8)))}]`;
    return () => Array.from({ length: 1000 }, () => JSON.parse(text).length);
  },
  'Decode 1 MB of base64 from JSON'() {
    const text = JSON.stringify(new Uint8Array(1e6).fill(7).toBase64());
    return () => Uint8Array.fromBase64(JSON.parse(text));
  },
  'SHA-256 of 1 MB'() {
    const bytes = new Uint8Array(1e6);
    return () => crypto.subtle.digest('SHA-256', bytes);
  },
};
