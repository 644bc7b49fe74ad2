// The programs that record from a sound card: how each is called, and what its words mean.
import { messageOf, RadioError, systemCode } from "../../core/errors";
import { quote } from "../../core/values";
import { SOURCE_DEFAULTS } from "./values";

export interface Recorder {
  readonly program: "arecord" | "sox";
  readonly args: readonly string[];
  readonly env: NodeJS.ProcessEnv;
  readonly device: string;
}

/** The programs' words are looked for in English. */
export const IN_ENGLISH = { LC_ALL: "C" } as const;

/** Without a driver's name, sox finds no default card on Windows. */
const SOX_DRIVERS: Partial<Record<NodeJS.Platform, string>> = {
  darwin: "coreaudio",
  win32: "waveaudio",
};

const MISSING = {
  arecord:
    "arecord is missing: install alsa-utils. On Debian, run sudo apt-get install alsa-utils.",
  sox: "sox is missing: install the package sox. On macOS, run brew install sox. It must be on the PATH.",
} as const;

export const OVERRUN = /over-?run/i;
/** After this warning arecord goes on at the card's own rate, at which nothing would be decoded. */
export const WRONG_RATE = /rate is not accurate/;

const CAUSES: readonly (readonly [RegExp, string])[] = [
  [
    /resource busy/i,
    "The sound card is busy. Another program or node records from it: stop that one, or wire one radio-audio to all decoders.",
  ],
  [
    /permission denied|not permitted/i,
    "No permission to use the sound card. On Linux, run sudo usermod -aG audio USER for the user that runs this program, and restart the computer.",
  ],
  [
    /non available|rate is not accurate|unable to install hw params/i,
    "The sound card refuses the format. Choose its name that begins with plughw, which converts the rate and the channels.",
  ],
  [
    /connection refused|host is down/i,
    "The sound server does not answer. A service cannot use a desktop's sound server, so choose the card itself.",
  ],
  [
    /no such (file|device)|unknown pcm|cannot (find|get) card|can ?not open audio device|not found|no default audio/i,
    "The sound card is not found. Plug it in, or choose another. On Linux, a user who is not in the group audio finds none.",
  ],
];

/** The command that writes raw 16-bit mono to its output. The device is never an argument alone. */
export function recorderFor(
  platform: NodeJS.Platform,
  device: string,
  sampleRate: number,
): Recorder {
  if (platform === "linux") {
    // A plain hw device converts nothing, and most cards record only in stereo or at 48 kHz.
    const converting = device.replace(/^hw(?=:|$)/, "plughw");
    const format = ["-t", "raw", "-f", "S16_LE", "-c", "1", "-r", String(sampleRate)];
    const args = [`--device=${converting}`, ...format];
    return { program: "arecord", args, env: IN_ENGLISH, device };
  }
  const driver = SOX_DRIVERS[platform];
  const env = {
    ...IN_ENGLISH,
    ...(driver && { AUDIODRIVER: driver }),
    ...(device !== SOURCE_DEFAULTS.device && { AUDIODEV: device }),
  };
  const format = ["-t", "raw", "-e", "signed-integer", "-b", "16", "-L", "-c", "1"];
  const args = ["-q", "-D", "-d", ...format, "-r", String(sampleRate), "-"];
  return { program: "sox", args, env, device };
}

export function explainNoStart(program: Recorder["program"], error: unknown): RadioError {
  const reason =
    systemCode(error) === "ENOENT"
      ? MISSING[program]
      : `${program} could not be started. ${messageOf(error)}`;
  return new RadioError("NOT_CONNECTED", reason, { cause: error });
}

/** What a recorder has printed, on one line, without the line with which arecord always begins. */
export function wordsIn(printed: string): string {
  const lines = printed.split(/[\r\n]+/).map((line) => line.trim());
  const isNews = (line: string): boolean => line !== "" && !line.startsWith("Recording raw data");
  return [...new Set(lines.filter(isNews))].slice(-3).join("; ");
}

/** `otherwise` says what happened, for a recorder whose words name no known cause. */
export function explainEnd(recorder: Recorder, printed: string, otherwise: string): RadioError {
  const words = wordsIn(printed);
  const cause = CAUSES.find(([pattern]) => pattern.test(words))?.[1] ?? otherwise;
  const said = words && ` ${recorder.program} said: ${words}`;
  return new RadioError(
    "NOT_CONNECTED",
    `${cause} The device is ${quote(recorder.device)}.${said}`,
  );
}
