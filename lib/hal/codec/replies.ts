import { keysOf } from "../../core/values";
import { HAL_TESTS, type HalTest } from "../values";
import { compact, Fields, type HalPartlyRead, reportOf } from "./fields";

/** The answer to T, and to the command that starts a test. */
export interface HalTestStatus {
  readonly active: boolean;
  readonly test: HalTest | null;
  /** In the modem's words. */
  readonly message: string;
}

/** The answer to G3. A switch that the modem marks as invalid is null, and named in `invalid`. */
export interface HalSwitches extends HalPartlyRead {
  readonly dataPort: "rs-232" | "mil-188";
  readonly remotePort: "rs-232" | "mil-188";
  readonly keylineDelayMs: number | null;
  readonly remoteBaud: number | null;
  readonly unitNumber: number | null;
  readonly demodulatorChannel: number | null;
  readonly modulatorChannel: number | null;
  readonly invalid: readonly string[];
}

/** The answer to G4. */
export interface HalSignal extends HalPartlyRead {
  readonly txd: "mark" | "space";
  readonly rxd: "mark" | "space";
  readonly rts: boolean;
  readonly busyIn: boolean;
  readonly levelDbm: number;
  readonly lossOfSignal: boolean;
  readonly test: HalTest | null;
}

/** The answer to G5. What the modem leaves blank is null. */
export interface HalSystem extends HalPartlyRead {
  readonly firmwareVersion: string;
  readonly versionDate: string | null;
  readonly versionChecksum: string | null;
  readonly rtsCtsDelayMs: number;
  readonly diversityInstalled: boolean;
}

const TEST_ACTIVE = /BIT\s*T([1-9])(?!\d).*/i;
const NO_TEST = /(?:BIT\W*(?:T0\W*)?)?No\s*Tests?\s*(?:is\s*)?(?:Active|Running).*/i;

export function parseTestStatus(line: string): HalTestStatus | undefined {
  // Noise can join two lines, and then the one that names a test must win.
  const [message, digit] = TEST_ACTIVE.exec(line) ?? NO_TEST.exec(line) ?? [];
  if (message === undefined) return undefined;
  const test = keysOf(HAL_TESTS).find((name) => HAL_TESTS[name] === Number(digit)) ?? null;
  return { active: digit !== undefined, test, message: message.trim() };
}

export function lastTestStatus(lines: readonly string[]): HalTestStatus | undefined {
  return lines.map(parseTestStatus).findLast((status) => status !== undefined);
}

const DIP_SWITCHES = {
  keylineDelayMs: [/SW1|^KEYLINEDELAY/, "MS"],
  remoteBaud: [/SW3|^REMOTECONTROLRATE/, "BAUD|BPS"],
  unitNumber: [/SW4|^UNITNUMBER/, ""],
  demodulatorChannel: [/\(CH1\)|^DEM\w*CHANNEL/, ""],
  modulatorChannel: [/\(CH2\)|^MOD\w*CHANNEL/, ""],
} as const;

export function parseSwitches(lines: readonly string[]): HalSwitches | undefined {
  const fields = new Fields(lines);
  const invalid = keysOf(DIP_SWITCHES).filter((name) =>
    fields.find(DIP_SWITCHES[name][0])?.includes("ERROR"),
  );
  const dip = (name: keyof typeof DIP_SWITCHES): number | null | undefined => {
    const [label, unit] = DIP_SWITCHES[name];
    const value = fields.number(label, unit);
    // With an invalid unit number the channels may be anything.
    const isExcused = invalid.includes(name) || (invalid.includes("unitNumber") && unit === "");
    return value ?? (isExcused ? null : undefined);
  };
  const jumper = (name: RegExp): HalSwitches["dataPort"] | undefined => {
    const value = fields.find(name) ?? "";
    if (/^RS-?232/.test(value)) return "rs-232";
    return /^MIL.*188/.test(value) ? "mil-188" : undefined;
  };
  return reportOf({
    dataPort: jumper(/J2|^DATAI\/OPORT/),
    remotePort: jumper(/J7|^REMOTECONTROLPORT/),
    keylineDelayMs: dip("keylineDelayMs"),
    remoteBaud: dip("remoteBaud"),
    unitNumber: dip("unitNumber"),
    demodulatorChannel: dip("demodulatorChannel"),
    modulatorChannel: dip("modulatorChannel"),
    invalid,
  });
}

const MARK_SPACE = { MARK: "mark", SPACE: "space" } as const;
const ON_OFF = { ON: true, OFF: false, YES: true, NO: false };

export function parseSignal(lines: readonly string[]): HalSignal | undefined {
  const fields = new Fields(lines);
  return reportOf({
    txd: fields.word(/TXD/, MARK_SPACE),
    rxd: fields.word(/RXD/, MARK_SPACE),
    rts: fields.word(/RTS(?:IN|$)/, ON_OFF),
    busyIn: fields.word(/BUSY(?!OUT)/, ON_OFF),
    levelDbm: fields.number(/^(?:RECEIVED?|RX|INPUT)?(?:SIGNAL)?LEVEL$/, "DBM"),
    lossOfSignal: fields.word(/^LOSSOFSIGNAL|^LOS$|\(LOS\)/, ON_OFF),
    test: lastTestStatus(lines)?.test,
  });
}

export function parseSystem(lines: readonly string[]): HalSystem | undefined {
  const fields = new Fields(lines);
  const optional = (name: RegExp): string | null | undefined =>
    fields.text(name) === "" ? null : fields.text(name);
  return reportOf({
    firmwareVersion: fields.text(/^(?:FIRMWARE|SOFTWARE)(?:VERSION|REV\w*)?$|^VERSION$/),
    versionDate: optional(/DATE/),
    versionChecksum: optional(/CHECKSUM/),
    rtsCtsDelayMs: fields.number(/RTS-?CTS/, "MS"),
    diversityInstalled: fields.word(/DIVERSITY/, {
      ...ON_OFF,
      INSTALLED: true,
      NOTINSTALLED: false,
    }),
  });
}

/** A help page, from its heading to its closing note. */
export function parseHelp(lines: readonly string[], page: number): string | undefined {
  const first = lines.findIndex((line) => line.toUpperCase().includes("ST-8000A"));
  const last = lines.findLastIndex((line) => compact(line).startsWith("NOTE:"));
  const text = lines.slice(first, last + 1).join("\n");
  return first >= 0 && compact(text).includes(`PAGE${page}OF`) ? text : undefined;
}
