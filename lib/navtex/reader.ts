import type { BitReader } from "../audio/fsk";
import { type Character, ratioOf } from "./character";
import { ALPHA } from "./code";
import { Draft } from "./draft";
import { Framer } from "./framer";
import { endOnOwnLine, HEADER_CHARACTERS, headerAt } from "./markers";
import type { HeardMessage } from "./message";
import { readingsOf } from "./transcript";

// These count characters, each of which takes 0.14 s.
/** A message is given up after 15 s without its signal. */
const LONGEST_FADE = 107;
/** About 19 minutes. A station's turn lasts ten. */
const LONGEST_MESSAGE = 8000;
/** A station may send line ends and shifts between its phasing and ZCZC. */
const NEAR_PHASING = 8;
/** This much phasing in a row shows that a text has stopped. Noise can pass for less. */
const STEADY_PHASING = 4;

/** The recent evidence that shows a signal. Three clean characters give as much. */
const SIGNAL_NATS = 18;
/** The likelihood ratio by which an alpha must beat all else. Two of them end the emission. */
const SURE_ALPHA = 30;
const SURE_PHASING = 0.95;
/** The chance of phasing after a character of text, and after one of phasing. */
const PHASING = { begins: 0.002, goesOn: 0.95 };

/** Reads the messages of one signal. */
export class NavtexReader implements BitReader {
  private readonly framer = new Framer((character) => this.takeCharacter(character));
  private draft = new Draft();
  /** The first of the draft's characters that has not been tried as the start of a header. */
  private untried = 0;
  /** The draft's length when phasing was last heard. */
  private phasedAt = -Infinity;
  private phasing = 0;
  private phasingRun = 0;
  private alphaRun = 0;
  private recentNats = 0;
  private sinceSignal = Infinity;

  constructor(private readonly give: (message: HeardMessage) => void) {}

  get isReading(): boolean {
    return this.sinceSignal < LONGEST_FADE;
  }

  take(soft: number): void {
    this.framer.take(soft);
  }

  end(): void {
    this.framer.end();
    this.breakOff();
  }

  private takeCharacter(character: Character): void {
    const isPhasing = this.followPhasing(character);
    this.followSignal(isPhasing ? character.phasing : character.text);
    if (isPhasing) this.takePhasing();
    else this.takeText(character);
  }

  private followPhasing({ text, phasing }: Character): boolean {
    const expected = this.phasing * PHASING.goesOn + PHASING.begins;
    this.phasing = (expected * phasing) / (expected * phasing + (1 - expected) * (text + 0.1));
    this.phasingRun = this.phasing > SURE_PHASING ? this.phasingRun + 1 : 0;
    return this.phasing > 0.5;
  }

  private followSignal(ratio: number): void {
    this.recentNats = Math.max(0, this.recentNats + Math.log(ratio));
    this.sinceSignal++;
    if (this.recentNats >= SIGNAL_NATS) this.sinceSignal = this.recentNats = 0;
  }

  /** Phasing may come within a text, so it ends a message only after NNNN. */
  private takePhasing(): void {
    if (this.phasingRun === STEADY_PHASING) {
      this.findHeaders(0);
      const end = this.draft.findEnd();
      if (end !== undefined) this.finish(end);
    }
    if (this.phasingRun > 1) this.phasedAt = this.draft.characters.length;
  }

  private takeText(character: Character): void {
    this.draft.characters.push({ ...character, readings: readingsOf(character) });
    this.findHeaders(HEADER_CHARACTERS - 1);
    const isAlpha =
      ratioOf(character, [ALPHA]) > SURE_ALPHA * (character.text + character.phasing + 1);
    this.alphaRun = isAlpha ? this.alphaRun + 1 : 0;

    if (endOnOwnLine(this.draft.characters) !== undefined) {
      // The header of a very short message has not been tried yet.
      this.findHeaders(0);
      this.finish(endOnOwnLine(this.draft.characters));
    } else if (this.alphaRun >= 2) {
      this.breakOff();
    } else if (this.draft.characters.length >= this.longestDraft()) {
      // The latest characters are kept, as they may be the start of a header.
      this.cutAt(this.untried);
    }
  }

  private longestDraft(): number {
    if (this.isReading) return LONGEST_MESSAGE;
    return this.draft.header ? 0 : LONGEST_FADE;
  }

  /** Tries each character that has at least `following` others after it. */
  private findHeaders(following: number): void {
    for (; this.untried + following < this.draft.characters.length; this.untried++) {
      const sincePhasing = this.untried - this.phasedAt;
      const isAfterPhasing = sincePhasing >= 0 && sincePhasing <= NEAR_PHASING;
      const header = headerAt(this.draft.characters, this.untried, isAfterPhasing);
      if (!header) continue;
      this.cutAt(this.untried);
      this.draft = new Draft(this.draft.characters, header);
      this.untried = header.length - 1;
      this.sinceSignal = 0;
    }
  }

  private breakOff(): void {
    this.findHeaders(0);
    this.finish(this.draft.findEnd());
  }

  /** Ends the draft before this character, and starts the next with it. */
  private cutAt(index: number): void {
    const rest = this.draft.characters.splice(index);
    this.finish(this.draft.findEnd());
    this.draft = new Draft(rest);
  }

  private finish(end: number | undefined): void {
    const message = this.draft.compose(end);
    this.phasedAt -= this.draft.characters.length;
    this.draft = new Draft();
    this.untried = 0;
    if (message) this.give(message);
  }
}
