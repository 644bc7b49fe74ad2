// The commands of RFC 2217's COM-PORT-OPTION, and the server's answers to them.
import { keysOf } from "../../core/values";
import type { TelnetMessage } from "./telnet";

export const COM_PORT = 44;

const SERVER_OFFSET = 100;
const SET_CONTROL = 5;

const COMMANDS = {
  baud: 1,
  dataBits: 2,
  parity: 3,
  stopBits: 4,
  flowControl: SET_CONTROL,
  dtr: SET_CONTROL,
  rts: SET_CONTROL,
  modemState: 7,
  suspend: 8,
  resume: 9,
  modemStateMask: 11,
} as const;

export type Subject = keyof typeof COMMANDS;

export const PARITY = { none: 1, odd: 2 } as const;
export const FLOW_CONTROL = { none: 1, hardware: 3 } as const;
export const DTR = { on: 8, off: 9 } as const;
export const RTS = { on: 11, off: 12 } as const;
export const MODEM_STATE = { dcd: 0x80, dcdChanged: 0x08 } as const;

/** SET-CONTROL serves several subjects, which only its value tells apart. */
const CONTROL_VALUES: Partial<Record<Subject, readonly number[]>> = {
  flowControl: [1, 2, 3, 17, 19],
  dtr: [7, 8, 9],
  rts: [10, 11, 12],
};

export interface ComPortAnswer {
  readonly subject: Subject;
  readonly value: number;
}

export function comPortCommand(subject: Subject, value: number): TelnetMessage {
  const bytes = Buffer.alloc(subject === "baud" ? 6 : 3);
  bytes.set([COM_PORT, COMMANDS[subject]]);
  bytes.writeUIntBE(value, 2, bytes.length - 2);
  return { kind: "subnegotiation", bytes };
}

/** Returns undefined for another option's subnegotiation, and for a subject that we do not use. */
export function readComPortAnswer(bytes: Uint8Array): ComPortAnswer | undefined {
  const [option, code] = bytes;
  if (option !== COM_PORT) return undefined;
  const value = bytes.subarray(2, 6).reduce((sum, byte) => sum * 256 + byte, 0);
  const subject = keysOf(COMMANDS).find(
    (name) =>
      COMMANDS[name] + SERVER_OFFSET === code && (CONTROL_VALUES[name]?.includes(value) ?? true),
  );
  return subject && { subject, value };
}
