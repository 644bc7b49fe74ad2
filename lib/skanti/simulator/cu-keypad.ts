import type { Cancel } from "../../core/clock";
import { NUMBER_KEYS, SETTING_KEYS } from "./cu-keys";
import type {
  SkantiSimulatedFrequencyPair,
  SkantiSimulatedMode,
  SkantiSimulatedTransceiver,
} from "./transceiver";

/** One of the control unit's memories. Frequencies are in Hz. */
export interface SkantiSimulatedMemory {
  readonly rxFrequency: number;
  readonly txFrequency: number;
  readonly mode: SkantiSimulatedMode;
}

/** An unfinished syntax, which is the manual's word for a command of several keys and ENTER. */
interface Entry {
  readonly accepts: RegExp;
  /** Returns false to refuse the entry. The host cannot tell, as each character has had its ACK. */
  readonly enter: (text: string) => boolean;
  text: string;
}

const ENTER = "\r";
const STEP = "%";
const LONGEST_ENTRY = 8192;
const MEMORY_DWELL_MS = 1000;
const DIGIT = /\d/;

function toHz(digits: string | undefined): number | undefined {
  return digits ? Number(digits) * 100 : undefined;
}

/** Reads what follows the RX key: `21820`, `21820;21910`, or `;21820` for both. */
function readPair(text: string): Partial<SkantiSimulatedFrequencyPair> | undefined {
  const match = /^(\d{0,6})(?:;(\d{0,6}))?$/.exec(text);
  if (!match) return undefined;
  const rxFrequency = toHz(match[1]) ?? toHz(match[2]);
  return { rxFrequency, txFrequency: toHz(match[2]) };
}

/** The keyboard syntaxes of manual 4.2 to 4.4, and the memories that they store and recall. */
export class CuKeypad {
  readonly memories = new Map<number, SkantiSimulatedMemory>();
  refusedEntries = 0;

  private entry: Entry | undefined;
  private stepping = false;
  private stopMemoryScan: Cancel | undefined;
  private scanBufferFilled = false;
  /**
   * The frequencies that the control unit displays while the transceiver is really on a pair from
   * the scan buffer.
   */
  private displayed: SkantiSimulatedFrequencyPair | undefined;

  constructor(
    private readonly radio: SkantiSimulatedTransceiver,
    private readonly after: (ms: number, action: () => void) => Cancel,
  ) {}

  get inSyntax(): boolean {
    return this.entry !== undefined;
  }

  get scanning(): boolean {
    return this.stopMemoryScan !== undefined || this.stepping;
  }

  /**
   * Keying has no effect during a scan or an unfinished syntax, except while stepping through the
   * scan buffer (manual 4.4.2.2).
   */
  get enablesKeying(): boolean {
    return this.stepping || !(this.inSyntax || this.scanning);
  }

  /**
   * Whether the end of remote priority would cause a reset. These are the first three cases of
   * manual 5.1.3: an unfinished syntax, a scan, and a scan buffer filled by the host.
   */
  get needsRemotePriority(): boolean {
    return this.inSyntax || this.scanning || this.scanBufferFilled;
  }

  press(key: string): void {
    const { entry } = this;
    if (key === ENTER) {
      this.entry = undefined;
      if (entry && !entry.enter(entry.text)) this.refusedEntries++;
    } else if (entry?.accepts.test(key)) {
      if (entry.text.length < LONGEST_ENTRY) entry.text += key;
    } else if (key === STEP) {
      this.pressStep();
    } else {
      this.startCommand(key);
    }
  }

  /** Opens a syntax of digits and ENTER. */
  askNumber(enter: (text: string) => boolean): void {
    this.open(DIGIT, enter);
  }

  /** Any command drops a half-made entry, and brings the transceiver back from the scan buffer. */
  interrupt(): void {
    const { displayed } = this;
    this.entry = undefined;
    this.stepping = false;
    this.displayed = undefined;
    if (!displayed) return;
    this.radio.tune(displayed.rxFrequency, undefined);
    this.radio.tune(undefined, displayed.txFrequency);
  }

  reset(): void {
    this.interrupt();
    this.endMemoryScan();
    this.scanBufferFilled = false;
  }

  private startCommand(key: string): void {
    const command = this.commandFor(key);
    if (!command) return;
    this.interrupt();
    if (":;<_`$".includes(key)) this.endMemoryScan();
    command();
  }

  private commandFor(key: string): (() => unknown) | undefined {
    const { radio } = this;
    const setting = SETTING_KEYS[key];
    if (setting) return () => setting(radio);
    const setNumber = NUMBER_KEYS[key];
    if (setNumber) {
      const enter = (text: string): boolean =>
        /^[+-]?\d+$/.test(text) && setNumber(radio, Number(text));
      return () => this.open(/[\d+-]/, enter);
    }
    switch (key) {
      case ":":
        return () => this.open(/[\d;]/, (text) => this.enterRx(text));
      case ";":
        return () =>
          this.askNumber((text) => text.length <= 6 && radio.tune(undefined, toHz(text)));
      case "<":
        return () => this.askNumber((text) => /^\d\d?$/.test(text) && this.recall(Number(text)));
      case "d":
        return () => this.askNumber((text) => /^\d\d?$/.test(text) && this.store(Number(text)));
      case "f":
        return () =>
          this.askNumber((time) => /^([01]\d|2[0-3])[0-5]\d$/.test(time) && radio.set({ time }));
      case "e":
        return () => (this.stopMemoryScan ? this.endMemoryScan() : this.scanMemories(0));
      case "$":
        return () => this.open(/[\d:;]/, (text) => this.fill(text));
      default:
        return undefined;
    }
  }

  private open(accepts: RegExp, enter: Entry["enter"]): void {
    this.entry = { accepts, enter, text: "" };
  }

  private enterRx(text: string): boolean {
    const { radio } = this;
    // The transmitter tunes in steps of 100 Hz, so the receiver's tens of Hz are dropped.
    if (text === ";")
      return radio.tune(undefined, Math.floor(radio.settings.rxFrequency / 100) * 100);
    const pair = readPair(text);
    return pair !== undefined && radio.tune(pair.rxFrequency, pair.txFrequency);
  }

  private store(number: number): true {
    const { rxFrequency, txFrequency, mode } = this.radio.settings;
    this.memories.set(number, { rxFrequency, txFrequency, mode });
    return true;
  }

  private recall(number: number): boolean {
    const memory = this.memories.get(number);
    if (!memory) return false;
    this.radio.selectMode(memory.mode);
    return this.radio.tune(memory.rxFrequency, memory.txFrequency);
  }

  private scanMemories(turn: number): void {
    const numbers = [...this.memories.keys()].sort((a, b) => a - b);
    const number = numbers[turn % numbers.length];
    if (number !== undefined) this.recall(number);
    this.stopMemoryScan = this.after(MEMORY_DWELL_MS, () => this.scanMemories(turn + 1));
  }

  private endMemoryScan(): void {
    this.stopMemoryScan?.();
    this.stopMemoryScan = undefined;
  }

  private fill(text: string): boolean {
    const [before, ...entries] = text.split(":");
    const pairs: SkantiSimulatedFrequencyPair[] = [];
    for (const entry of entries) {
      const { rxFrequency, txFrequency } = readPair(entry) ?? {};
      if (rxFrequency === undefined) return false;
      pairs.push({ rxFrequency, txFrequency });
    }
    if (before !== "" || pairs.length === 0 || !this.radio.fillScanBuffer(pairs)) return false;
    this.scanBufferFilled = true;
    return true;
  }

  /** The first `%` opens the syntax, and each further one is a step. */
  private pressStep(): void {
    const { entry, radio } = this;
    if (!entry || entry.enter !== this.endSteps) {
      this.endMemoryScan();
      return this.open(/[\d:;]/, this.endSteps);
    }
    const { rxFrequency, txFrequency } = radio.settings;
    this.displayed ??= { rxFrequency, txFrequency };
    this.display(entry.text);
    entry.text = "";
    this.stepping = true;
    radio.stepScanBuffer();
  }

  private readonly endSteps = (text: string): boolean => {
    const stepped = this.stepping;
    this.stepping = false;
    return stepped ? this.display(text) : text === "" && this.radio.rewindScanBuffer();
  };

  private display(text: string): boolean {
    const [, rx, tx] = /^:?(\d{0,6})(?:;(\d{0,6}))?$/.exec(text) ?? [];
    if (rx === undefined || !this.displayed) return false;
    const bothKeys = text.startsWith(":;");
    this.displayed = {
      rxFrequency: toHz(bothKeys ? tx : rx) ?? this.displayed.rxFrequency,
      txFrequency: toHz(tx) ?? this.displayed.txFrequency,
    };
    return true;
  }
}
