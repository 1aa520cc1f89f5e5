function toOptions(config, options = {}) {
  const { language, model, profanityFilter } = options;
  return {
    ...config,
    language,
    model,
    profanityFilter,
    // The interface has two names for this wish.
    timestamps: options.enableTimingDetail || options.enableTimestamps,
    speakers: options.enableSpeakerDiarization,
    wordConfidence: options.enableWordConfidence,
    phrases: options.speechContext,
    vocabulary: options.vocabulary?.vocabulary,
  };
}

const toAlternative = ({ text, confidence, words }) => ({
  text,
  confidence,
  words: words.map(({ start, end, speaker, ...rest }) => ({
    ...rest,
    startTime: start,
    endTime: end,
    speakerId: speaker,
  })),
});

export function sttExports(stt) {
  return {
    languages: { listLanguages: stt.listLanguages },
    vocabularies: {
      async createVocabulary(name, phrases) {
        const vocabulary = await stt.createVocabulary(name, phrases);
        return {
          isResource: true,
          vocabulary,
          getName: () => vocabulary.name,
          getPhrases: () => vocabulary.phrases,
          delete: vocabulary.delete,
        };
      },
    },
    transcription: {
      async transcribe(audio, config, options) {
        const transcript = await stt.transcribe(audio, toOptions(config, options));
        const { seconds, requestId, model, language, alternatives } = transcript;
        return {
          alternatives: [transcript, ...alternatives].map(toAlternative),
          metadata: { durationSeconds: seconds, audioSizeBytes: audio.length, requestId, model, language },
        };
      },
      async transcribeStream(config, options) {
        const { send, finish, receive, close } = await stt.openStream(toOptions(config, options));
        const receiveAlternative = () => receive().then((next) => next && toAlternative(next));
        return { isResource: true, sendAudio: send, finish, receiveAlternative, close };
      },
    },
  };
}
