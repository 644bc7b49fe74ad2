// What `dsc-decode` and `navtex-decode` have in common.
import type { AudioDecoder } from "../../lib/audio/decoder";
import { parseAudio, parseSampleRate } from "../../lib/audio/values";
import { invalidInput, RadioError } from "../../lib/core/errors";
import { isBlank } from "../../lib/core/values";
import type { Fields, Message, NodeContext } from "../framework";
import { afterDeploy, logAndKeep } from "./after-deploy";
import { StreamErrors } from "./stream-errors";

/** The input handler checks both, so that a wrong stream does not give ten errors a second. */
export const audioFields = {
  audio: {
    label: "Audio",
    help: "A Buffer: a WAV file, raw 16-bit mono samples, or any piece of either.",
    parse: (value: unknown) => value,
    typeName: "buffer",
  },
  sampleRate: {
    label: "Sample rate",
    help: "The rate of raw audio that comes without `msg.sampleRate`, from 8000 to 48000. `radio-audio` and WAV files bring their own.",
    parse: (value: unknown) => value,
    vary: () => ({ parse: parseSampleRate }),
    placeholder: "automatic",
    unit: "Hz",
    typeName: "number",
  },
} as const satisfies Fields;

interface AudioInput {
  readonly audio: unknown;
  readonly sampleRate: unknown;
}

type Decoder = Pick<AudioDecoder<unknown>, "writeInTurns" | "close" | "on">;
type Context = Omit<NodeContext<unknown, Fields, Fields>, "settings" | "readFields">;

export interface Decoding<Input> {
  /** Makes the decoder, which gives `send` the properties of each message for the output. */
  create(input: Input, send: (output: Message) => void): Decoder;
  /** When this changes, the decoder is replaced. */
  keyOf?(input: Input): unknown;
  /** What the log says of an output that came as the flow stopped. */
  describe(output: Message): string;
  /** Whether such an output is sent again after the deploy, as the next node may have closed too. */
  isKept(output: Message): boolean;
}

/** The audio of one receiver or of one file, which has a decoder to itself. */
interface Stream {
  decoder?: Decoder;
  key?: unknown;
  /** The properties of the message whose audio is being decoded, without that audio. */
  origin: Message;
  /** Pieces are decoded in turn, so that each result has its own message's properties. */
  previous: Promise<unknown>;
}

const MOST_STREAMS = 8;

/** Pieces of two receivers or two files would spoil each other in silence if they were mixed. */
function streamNameOf({ audioSource, filename, parts }: Message): unknown {
  return audioSource ?? (parts === undefined ? undefined : filename);
}

/** Gives the input handler of a node that decodes audio. */
export function decodeAudio<Input extends AudioInput>(
  context: Context,
  decoding: Decoding<Input>,
): (input: Input, message: Message) => Promise<void> {
  const errors = new StreamErrors(context);
  const lastOutputs: Message[] = [];
  const streams = new Map<unknown, Stream>();

  const streamFor = (message: Message): Stream => {
    const name = streamNameOf(message);
    const stream = streams.get(name) ?? { origin: {}, previous: Promise.resolve() };
    // The map keeps the streams in the order of their latest use.
    streams.delete(name);
    streams.set(name, stream);
    for (const [oldest, old] of [...streams].slice(0, -MOST_STREAMS)) {
      streams.delete(oldest);
      void old.previous.then(() => old.decoder?.close());
    }
    return stream;
  };

  const decoderFor = (input: Input, stream: Stream): Decoder => {
    const key = decoding.keyOf?.(input);
    if (stream.decoder && stream.key === key) return stream.decoder;
    stream.decoder?.close();
    const decoder = decoding.create(input, (output) => {
      errors.resultShown();
      if (context.signal.aborted) lastOutputs.push(output);
      context.send({ ...stream.origin, ...output });
    });
    decoder.on("fault", ({ error }) => {
      errors.resultShown();
      context.report(error, { ...stream.origin });
    });
    stream.key = key;
    return (stream.decoder = decoder);
  };

  const decode = async (input: Input, message: Message, stream: Stream): Promise<void> => {
    context.signal.throwIfAborted();
    if (input.audio === undefined) {
      throw invalidInput(
        "audio is missing. Wire radio-audio here, or send a Buffer as msg.payload.",
      );
    }
    const rate = isBlank(message.sampleRate) ? input.sampleRate : message.sampleRate;
    const sampleRate = isBlank(rate) ? undefined : parseSampleRate(rate);
    const audio = parseAudio(input.audio);
    const decoder = decoderFor(input, stream);
    stream.origin = Object.fromEntries(
      Object.entries(message).filter(([name, value]) => name !== "payload" && value !== audio),
    );
    await decoder.writeInTurns(audio, { sampleRate });
  };

  const fail = (error: unknown, message: Message): void => {
    if (!context.signal.aborted) return errors.throwIfNews(error);
    // A live source has a piece under way at most deploys, and that is not worth an error.
    if (message.audioSource !== undefined) return;
    const what = typeof message.filename === "string" ? message.filename : "some audio";
    errors.throwIfNews(
      new RadioError("CLOSED", `The flow stopped before ${what} was decoded. Send it again.`),
    );
  };

  afterDeploy<Message>(context, (output) => context.send({ ...output, repeated: true }));
  context.onClose(async () => {
    for (const { decoder } of streams.values()) decoder?.close();
    await logAndKeep(
      context,
      lastOutputs,
      (output) => `The flow stopped as this came in: ${decoding.describe(output)}`,
      (output) => decoding.isKept(output),
    );
  });

  return (input, message) => {
    const stream = streamFor(message);
    const result = stream.previous.then(() => decode(input, message, stream));
    stream.previous = result.catch(() => undefined);
    return result.then(
      () => errors.succeeded(),
      (error: unknown) => fail(error, message),
    );
  };
}
