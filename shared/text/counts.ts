export function codePointCount(text: string): number {
  return text.length - (text.match(/[\ud800-\udbff][\udc00-\udfff]/g)?.length ?? 0);
}

/** Runs between spaces. In scripts written without spaces, each ideograph or kana counts as a word. */
export function wordCount(text: string): number {
  return text.match(/[\u3040-\u30ff\u3400-\u9fff]|[^\s\u3000-\u30ff\u3400-\u9fff\uff00-\uff0f]+/g)?.length ?? 0;
}
