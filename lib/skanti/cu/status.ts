// The status readout of manual 4.5.2. It gives the receiver's and the transmitter's signal in turn,
// and only their order tells which is which.
import { senseless } from "../errors";
import type { SkantiMeters, SkantiWarnings } from "../types";
import type { CuCharacters } from "./characters";
import { KEY } from "./codec/codes";
import { signalOf, STATUS_CHARACTER, STATUS_FLAGS } from "./codec/replies";
import type { CuSession } from "./session";

/** The readout is restarted this often, which mends the order if noise has disturbed it. */
const READINGS_IN_A_RUN = 50;
const MOST_FLAGS_IN_A_ROW = 12;

/** One run of the readout, from its command to CAN. */
export class StatusRun {
  private readings = 0;
  private flagsInARow = 0;
  private rxSignal: number | undefined;
  /** The unit sends only those flags that are abnormal at the start, and later their changes. */
  private warnings: SkantiWarnings = { highSwr: false, reducedPower: false, tunerFailed: false };
  private hasBegun = false;

  constructor(private readonly session: CuSession) {}

  get isOver(): boolean {
    return this.readings >= READINGS_IN_A_RUN;
  }

  /** Reads one character, and returns a reading if that completes one. */
  async advance(characters: CuCharacters): Promise<SkantiMeters | undefined> {
    const character = this.hasBegun
      ? await characters.next(STATUS_CHARACTER)
      : await this.begin(characters);
    const flag = STATUS_FLAGS[character];
    if (flag) {
      // One wrong bit can turn a signal into a flag, which would swap all that follow.
      const isSure =
        this.readings === 0 || (await characters.again(STATUS_CHARACTER)) === character;
      if (!isSure || ++this.flagsInARow > MOST_FLAGS_IN_A_ROW) throw senseless("status", character);
      this.warnings = { ...this.warnings, ...flag };
      return undefined;
    }
    this.flagsInARow = 0;
    const { rxSignal } = this;
    this.rxSignal = rxSignal === undefined ? signalOf(character) : undefined;
    if (rxSignal === undefined) return undefined;
    this.readings++;
    return { rxSignal, txSignal: signalOf(character), ...this.warnings };
  }

  private async begin(characters: CuCharacters): Promise<string> {
    await characters.send(KEY.readStatus);
    this.session.noteStreaming();
    this.hasBegun = true;
    const character = await characters.first(STATUS_CHARACTER);
    if (character === undefined) throw characters.exchange.timeout();
    return character;
  }
}

/** The single readout of manual 4.5.2.1. */
export async function readOnce(
  session: CuSession,
  characters: CuCharacters,
): Promise<SkantiMeters> {
  const run = new StatusRun(session);
  let meters: SkantiMeters | undefined;
  while (!meters) meters = await run.advance(characters);
  await session.cancelStream(characters);
  return meters;
}
