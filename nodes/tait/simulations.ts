import { invalidInput, RadioError } from "../../lib/core/errors";
import {
  isBlank,
  isPlainObject,
  parseBoolean,
  parseInteger,
  parseText,
} from "../../lib/core/values";
import type { TaitIncomingCall, TaitSimulator } from "../../lib/tait";
import {
  parseAddress,
  parseIncomingReport,
  parsePlace,
  parseReportOptions,
  type ReportOptions,
} from "../../lib/tait/simulator/values";
import { parseChannel, parseData } from "../../lib/tait/values";
import { commandFor, type Commands, numberIn, TRUE_OR_FALSE } from "../framework";

const simulation = commandFor<TaitSimulator>();
const ON = { ...TRUE_OR_FALSE, default: true } as const;

interface Origin {
  readonly from: string | undefined;
  readonly emergency: boolean;
  readonly group: boolean;
  readonly to?: string;
  readonly superGroup?: true;
}

function parseOrigin({ from, emergency, group, to, superGroup }: Record<string, unknown>): Origin {
  return {
    from: isBlank(from) ? undefined : parseText(from, "from"),
    emergency: parseBoolean(emergency ?? false, "emergency"),
    group: parseBoolean(group ?? false, "group"),
    ...(!isBlank(to) && { to: parseText(to, "to") }),
    ...(parseBoolean(superGroup ?? false, "superGroup") && { superGroup: true }),
  };
}

/** The value is echoed in the result, so text stays text. */
function parsePayload(value: unknown): string | Uint8Array {
  parseData(value);
  return value instanceof Uint8Array ? value : String(value);
}

function parseSdm(value: unknown): Origin & { readonly text: string | Uint8Array } {
  const sdm = isPlainObject(value) ? value : { text: value };
  if (isBlank(sdm.text)) throw invalidInput("the SDM needs a text");
  return { text: parsePayload(sdm.text), ...parseOrigin(sdm) };
}

function parseCall(value: unknown): Origin & Pick<TaitIncomingCall, "status"> {
  const call = isPlainObject(value) ? value : { from: value };
  const status = isBlank(call.status) ? undefined : parseInteger(call.status, "status", 0, 99);
  return { ...parseOrigin(call), status };
}

function parseOutgoingReport(value: unknown): ReportOptions & { readonly to: string } {
  const report = isPlainObject(value) ? value : { to: value };
  return { to: parseAddress(report.to, "to"), ...parseReportOptions(report) };
}

function requireTaken(isTaken: boolean): void {
  if (isTaken) return;
  throw new RadioError("REJECTED", "The simulated radio is off, or its SDM buffer is blocked.");
}

export const simulations: Commands<TaitSimulator> = {
  sdm: simulation({
    help: "An SDM arrives: its text, or `{text, from, to, emergency, group, superGroup}`.",
    value: { parse: parseSdm, required: true, json: true, typeName: "string | buffer | object" },
    run: (radio, { text, from, ...flags }) =>
      requireTaken(radio.receiveSdm(parseData(text), { ...flags, caller: from })),
  }),
  position: simulation({
    help: "This radio is at `{latitude, longitude, speedKnots, course}`. With a speed, it moves on.",
    value: { parse: parsePlace, required: true, json: true, typeName: "object" },
    run: (radio, place) => radio.setPosition(place),
  }),
  "report-position": simulation({
    help: "This radio sends its position to another simulated radio: that one's identity, or `{to, form, emergency}`. The form is `avl`, `nmea` or `text`.",
    value: { parse: parseOutgoingReport, required: true, json: true, typeName: "string | object" },
    run(radio, { to, ...options }) {
      if (radio.reportPosition(to, options)) return;
      throw new RadioError("REJECTED", "The simulated radio is off, or may not transmit.");
    },
  }),
  "position-report": simulation({
    help: "Another unit's report arrives: `{from, latitude, longitude, speedKnots, emergency, form}`.",
    value: { parse: parseIncomingReport, required: true, json: true, typeName: "object" },
    run: (radio, report) => requireTaken(radio.receivePositionReport(report)),
  }),
  call: simulation({
    help: "A Selcall arrives: its caller, or `{from, to, status, emergency, group, superGroup}`.",
    value: { parse: parseCall, default: "12345", json: true, typeName: "string | object" },
    run: (radio, { from, ...call }) => radio.receiveCall({ ...call, caller: from }),
  }),
  "emergency-call": simulation({
    help: "A Selcall with emergency priority arrives from this caller.",
    value: { parse: parseText, default: "12345" },
    run: (radio, caller) => radio.receiveCall({ caller, emergency: true }),
  }),
  "emergency-mode": simulation({
    help: "The radio's own emergency switch is pressed, or the mode is reset.",
    value: ON,
    run: (radio, isOn) => radio.setEmergency(isOn),
  }),
  data: simulation({
    help: "Transparent data arrives.",
    value: {
      parse: parsePayload,
      required: true,
      typeName: "string | buffer",
    },
    run: (radio, data) => radio.receiveData(parseData(data)),
  }),
  busy: simulation({
    help: "A carrier comes or goes.",
    value: ON,
    run: (radio, isBusy) => radio.setBusy(isBusy),
  }),
  signal: simulation({
    help: "A carrier of this strength comes. `busy` ends it.",
    value: { ...numberIn({ min: -130, max: 0, unit: "dBm" }), default: -80 },
    run: (radio, dbm) => radio.setBusy(true, dbm),
  }),
  "tx-inhibit": simulation({
    help: "The radio may not transmit, or may again.",
    value: ON,
    run: (radio, isOn) => void (radio.conditions.txInhibited = isOn),
  }),
  "lose-receipts": simulation({
    help: "Acknowledgements no longer reach this radio, or do again.",
    value: ON,
    run: (radio, areLost) => void (radio.conditions.receiptsLost = areLost),
  }),
  "lose-clear-reports": simulation({
    help: "The radio leaves out its report that a carrier has gone, or sends it again.",
    value: ON,
    run: (radio, areLost) => void (radio.conditions.clearReportsLost = areLost),
  }),
  "ccr-mode": simulation({
    help: "Another program leaves the radio in CCR mode.",
    run: (radio) => radio.enterCcrMode(),
  }),
  "restart-transparent": simulation({
    help: "The radio restarts into Transparent mode.",
    run: (radio) => radio.restartIntoTransparentMode(),
  }),
  "operator-channel": simulation({
    help: "The operator selects this channel, from 1 to 99.",
    value: { parse: parseChannel, required: true, typeName: "number" },
    run: (radio, channel) => radio.selectChannel(channel),
  }),
  "operator-ptt": simulation({
    help: "The operator presses or releases the microphone's PTT.",
    value: ON,
    run: (radio, isPressed) => radio.setMicrophonePtt(isPressed),
  }),
};
