import { execFile } from "node:child_process";
import { RadioError, systemCode } from "../../core/errors";
import { explainNoStart, IN_ENGLISH, wordsIn } from "./recorders";

/** Something that can be recorded from. */
export interface SoundCard {
  /** The value for the option `device`. */
  readonly device: string;
  /** What the card calls itself. */
  readonly name: string;
}

const LIST_LIMIT_MS = 10_000;
/** ALSA lists these plugins beside the inputs, though they have no audio of their own. */
const NO_INPUTS = /^(null|lavrate|samplerate|speexrate|speex|upmix|vdownmix|oss|sysdefault)$/;

/** Reads `arecord -l`. A card's number may change at each boot, so it is named by its id. */
export function readCards(list: string): SoundCard[] {
  const lines = list.matchAll(/^card \d+: (\S+) \[(.*)\], device (\d+): (.*?) ?\[.*\]\s*$/gm);
  return Array.from(lines, ([, id, card, number, part]) => ({
    device: `plughw:CARD=${id},DEV=${number}`,
    name: [card, part].filter(Boolean).join(", "),
  }));
}

/** Reads `arecord -L` for the inputs that are no card: sound servers, and the user's own. */
export function readNamedInputs(list: string): SoundCard[] {
  const entries = list.matchAll(/^([^\s:]+)$(?:\n +(.*))?/gm);
  return Array.from(entries, ([, device = "", name]) => ({ device, name: name || device })).filter(
    ({ device }) => !NO_INPUTS.test(device),
  );
}

function askArecord(option: string): Promise<string> {
  const env = { ...process.env, ...IN_ENGLISH };
  const options = { env, timeout: LIST_LIMIT_MS, killSignal: "SIGKILL" } as const;
  return new Promise((resolve, reject) => {
    execFile("arecord", [option], options, (error, list, printed) => {
      if (!error) return resolve(list);
      if (systemCode(error).startsWith("E")) return reject(explainNoStart("arecord", error));
      const words = wordsIn(printed) || "It gave no reason.";
      reject(new RadioError("NOT_CONNECTED", `arecord could not list the cards. ${words}`));
    });
  });
}

/** The sound cards that can record. It records from none, and is `UNSUPPORTED` but on Linux. */
export async function findSoundCards(): Promise<SoundCard[]> {
  if (process.platform !== "linux") {
    throw new RadioError(
      "UNSUPPORTED",
      "sox cannot list the cards. Leave the name blank for the default input, or type it as the system's sound settings show it.",
    );
  }
  const [cards, named] = await Promise.all([askArecord("-l"), askArecord("-L")]);
  return [...readCards(cards), ...readNamedInputs(named)];
}
