// Two unrelated multiply-and-shift hashes, each taking four bytes at a step. They decide which values are sampled, so
// changing them would change every stored profile.

export const FIRST_SEED = 0x243f6a88;
export const SECOND_SEED = 0x13198a2e;

export function stepFirst(hash: number, word: number): number {
  const mixed = Math.imul(hash ^ word, 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
}

export function stepSecond(hash: number, word: number): number {
  const mixed = Math.imul((hash + word) | 0, 0x85ebca77);
  return mixed ^ (mixed >>> 13);
}

/** Writes both hashes of some bytes to `slots` at `slot`. The last step takes the 0 to 3 bytes that are left. */
export function hashInto(slots: Int32Array, slot: number, view: DataView, start: number, end: number): void {
  let [first, second, at] = [FIRST_SEED, SECOND_SEED, start];
  for (; at + 4 <= end; at += 4) {
    const word = view.getInt32(at, true);
    first = stepFirst(first, word);
    second = stepSecond(second, word);
  }
  const bits = (end - at) * 8;
  const tail = (view.getInt32(at, true) & ((1 << bits) - 1)) | (1 << bits);
  slots[slot] = stepFirst(first, tail);
  slots[slot + 1] = stepSecond(second, tail);
}

/** A value's place in the sampling order, spread evenly over 0 to 2^31. */
export function rankOf(first: number, second: number): number {
  return stepSecond(stepFirst(first, second), first) >>> 1;
}
