import type { Hypothesis, Recognition } from '../provider.ts';

/** Chinese, Japanese and Thai put no space between words. */
export const UNSPACED = /[\u0e00-\u0e7f\u3000-\u30ff\u3400-\u9fff\uff00-\uffef]/;

export function mean(values: readonly (number | undefined)[]): number | undefined {
  const known = values.filter((value) => value !== undefined);
  return known.length === 0 ? undefined : known.reduce((sum, value) => sum + value) / known.length;
}

export function confidenceOf({ confidence, words }: Hypothesis): number | undefined {
  return confidence ?? mean(words.map((word) => word.confidence));
}

export function joinTexts(texts: readonly string[]): string {
  const parts = texts.map((text) => text.trim()).filter(Boolean);
  return parts
    .map((text, index) => {
      const before = parts[index - 1]?.at(-1);
      return before === undefined || (UNSPACED.test(before) && UNSPACED.test(text.charAt(0))) ? text : ` ${text}`;
    })
    .join('');
}

/**
 * Makes alternatives for the whole from those of consecutive stretches: the nth takes each stretch's nth, or its
 * best where it has fewer.
 */
export function joinStretches(stretches: readonly (readonly Hypothesis[])[]): Hypothesis[] {
  const spoken = stretches.filter(([best]) => best?.text.trim());
  const count = spoken.reduce((most, { length }) => Math.max(most, length), 0);
  return Array.from({ length: count }, (_, rank) => {
    const chosen = spoken.flatMap((hypotheses) => hypotheses[rank] ?? hypotheses[0] ?? []);
    // Vendors often time the best alternative alone, and a list with holes would pass for a whole one.
    const timed = rank === 0 || chosen.every(({ words }) => words.length > 0);
    return {
      text: joinTexts(chosen.map(({ text }) => text)),
      confidence: mean(chosen.map(confidenceOf)),
      words: timed ? chosen.flatMap(({ words }) => words) : [],
    };
  });
}

/** Moves a piece's times to their place in the whole. One request's speakers cannot be matched with another's. */
export function placed(recognition: Recognition, start: number): Recognition {
  const alternatives = recognition.alternatives.map((hypothesis) => ({
    ...hypothesis,
    words: hypothesis.words.map((word) => ({
      ...word,
      startTime: word.startTime + start,
      endTime: word.endTime + start,
      speakerId: word.speakerId === undefined ? undefined : `${start}/${word.speakerId}`,
    })),
  }));
  return { ...recognition, alternatives };
}
