/// <reference lib="esnext.disposable" preserve="true" />

/** Every field may be left out, or be `undefined`. */
export type Optional<Fields> = { readonly [Name in keyof Fields]?: Fields[Name] | undefined };

export interface CallOptions {
  /** Closes the call's requests and starts no more. The call then throws the signal's reason. */
  readonly signal?: AbortSignal | undefined;
}

export interface Closable extends AsyncDisposable {
  /** Stops what is under way, and lets go of what is held. Safe to repeat. */
  close(): Promise<void>;
}

/** A file's bytes, or samples: an `Int16Array`, or a `Float32Array` from -1 to 1 as Web Audio makes them. */
export type Audio = Uint8Array | Int16Array | Float32Array | ArrayBuffer | Blob;

export type Source<Item> = AsyncIterable<Item> | Iterable<Item>;

/** Raw parameters for the vendor's request, in the vendor's own names. */
export type ProviderOptions = Readonly<Record<string, unknown>>;

export interface Language {
  /** A BCP 47 tag. */
  code: string;
  name: string;
  nativeName: string;
}

export interface Ability {
  name: string;
  support: 'native' | 'emulated' | 'unsupported';
  note: string;
}

/** What a provider can do, and what it reads. */
export interface Description {
  name: string;
  implements: string;
  limits: { name: string; value: number; unit: string }[];
  settings: { name: string; description: string; required: boolean; secret: boolean; defaultValue?: string }[];
  functions: Ability[];
  features: Ability[];
}

/** A client whose provider runs in this process. */
export interface Described {
  /** Needs no key and no network. */
  describe(): Description;
}

export interface AwsCredentials {
  readonly accessKeyId: string;
  readonly secretAccessKey: string;
  readonly sessionToken?: string | undefined;
  readonly expiration?: Date | undefined;
}

/** For a provider that runs in this process. */
export type ClientOptions = Optional<{
  /** The settings. `process.env` by default; they are read once. */
  env: Readonly<Record<string, string | undefined>>;
  /** Sends every HTTP request, in place of the client's own connections. */
  fetch: (url: string, init: RequestInit) => Promise<Response>;
  /** Gets each line of the log, in place of stderr. */
  log: (line: string) => void;
}>;

export type SpeechClientOptions = ClientOptions &
  Optional<{
    /** Any of the AWS SDK's credential providers, in place of the key in the settings. */
    credentials: () => Promise<AwsCredentials> | AwsCredentials;
  }>;
