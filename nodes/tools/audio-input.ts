// What `dsc-decode` and `navtex-decode` have in common.
import type { AudioDecoder } from "../../lib/audio/decoder";
import { parseAudio, parseSampleRate } from "../../lib/audio/values";
import { systemClock } from "../../lib/core/clock";
import { invalidInput, messageOf } from "../../lib/core/errors";
import { isBlank } from "../../lib/core/values";
import type { Fields, Message, NodeContext } from "../framework";
import { afterDeploy } from "./after-deploy";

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
    placeholder: "from msg.sampleRate or the WAV file",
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

const STREAM = { longestGapMs: 500, repeatErrorMs: 60_000 };

/** Tells whether an error is news, and not the same that the last piece of a stream gave. */
function newsFilter(): (error: unknown) => boolean {
  let last = { text: "", seenAt: -Infinity, toldAt: -Infinity };
  return (error) => {
    const [text, now] = [messageOf(error), systemClock.now()];
    const isSame = text === last.text && now - last.seenAt < STREAM.longestGapMs;
    const isNews = !isSame || now - last.toldAt > STREAM.repeatErrorMs;
    last = { text, seenAt: now, toldAt: isNews ? now : last.toldAt };
    return isNews;
  };
}

/** Gives the input handler of a node that decodes audio. */
export function decodeAudio<Input extends AudioInput>(
  context: Context,
  decoding: Decoding<Input>,
): (input: Input, message: Message) => Promise<void> {
  const isNews = newsFilter();
  const lastOutputs: Message[] = [];
  let current: { readonly decoder: Decoder; readonly key: unknown } | undefined;
  /** The properties of the message whose audio is being decoded, without that audio. */
  let origin: Message = {};
  let previous: Promise<unknown> = Promise.resolve();

  const send = (output: Message): void => {
    if (context.signal.aborted) lastOutputs.push(output);
    context.send({ ...origin, ...output });
  };

  const decoderFor = (input: Input): Decoder => {
    const key = decoding.keyOf?.(input);
    if (current && current.key === key) return current.decoder;
    current?.decoder.close();
    const decoder = decoding.create(input, send);
    decoder.on("fault", ({ error }) => context.report(error, { ...origin }));
    current = { decoder, key };
    return decoder;
  };

  const decode = async (input: Input, message: Message): Promise<void> => {
    if (context.signal.aborted) return;
    if (input.audio === undefined) {
      throw invalidInput(
        "audio is missing. Wire radio-audio here, or send a Buffer as msg.payload.",
      );
    }
    const rate = isBlank(message.sampleRate) ? input.sampleRate : message.sampleRate;
    const sampleRate = isBlank(rate) ? undefined : parseSampleRate(rate);
    const audio = parseAudio(input.audio);
    const decoder = decoderFor(input);
    origin = Object.fromEntries(
      Object.entries(message).filter(([name, value]) => name !== "payload" && value !== audio),
    );
    await decoder.writeInTurns(audio, { sampleRate });
  };

  afterDeploy<Message>(context, (output) => context.send({ ...output, repeated: true }));
  context.onClose(async () => {
    current?.decoder.close();
    for (const output of lastOutputs) {
      context.warn(`The flow stopped as this came in: ${decoding.describe(output)}`);
    }
    const kept = lastOutputs.filter((output) => decoding.isKept(output));
    if (kept.length > 0) await context.handOver(kept);
  });

  return (input, message) => {
    // Files that come at once are decoded in turn, so that each result has its own file's name.
    const result = previous.then(() => decode(input, message));
    previous = result.catch(() => undefined);
    return result.catch((error: unknown) => {
      if (isNews(error)) throw error;
    });
  };
}
