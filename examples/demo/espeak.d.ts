declare module '@echogarden/espeak-ng-emscripten' {
  interface Speaker {
    set_voice(name: string): void;
    set_rate(wordsPerMinute: number): void;
    /** The callback returns true to stop early. */
    synthesize(text: string, onSamples: (samples: Int16Array | undefined) => boolean): void;
  }

  export default function initialize(): Promise<{ eSpeakNGWorker: new () => Speaker }>;
}
