import type { TaitAirPoll } from "./air";
import type { TaitSettings } from "./board";
import type { Firmware } from "./firmware";
import { type Command, frame, type TaitRefusal } from "./frames";
import { LONG_SDM_BYTES, SHORT_SDM_BYTES } from "./sdm";

/** An accepted command: the messages that answer it, and what it does after its prompt. */
export interface Accepted {
  readonly replies?: readonly string[];
  readonly effect?: () => void;
}

type Outcome = Accepted | TaitRefusal;
type Handler = (radio: Firmware, parameters: string) => Outcome;

const LEAD_IN_STEP_MS = 20;
const SHORTEST_LEAD_IN_STEPS = 5;
const NMEA_REQUEST = "06";

const FUNCTIONS = new Map<string, Partial<TaitSettings>>([
  ["40", { userControls: "disabled" }],
  ["41", { userControls: "display-only" }],
  ["42", { userControls: "enabled" }],
  ["50", { muted: false }],
  ["51", { muted: true }],
  ["70", { validatesSubaudible: false }],
  ["71", { validatesSubaudible: true }],
  ["80", { monitor: false }],
  ["81", { monitor: true }],
]);

const CCDI_3_FUNCTIONS = new Map<string, Partial<TaitSettings>>([
  ["010", { volumeControl: false }],
  ["011", { volumeControl: true }],
  ["030", { selcallRing: false }],
  ["031", { selcallRing: true }],
  ["040", { progress: false }],
  ["041", { progress: true }],
  ["050", { reportChannel: false }],
  ["051", { reportChannel: true }],
  ["100", { pushSdms: false }],
  ["101", { pushSdms: true }],
  ["110", { sendCallerId: false }],
  ["111", { sendCallerId: true }],
  ["120", { reportCallerId: false }],
  ["121", { reportCallerId: true }],
]);

const VERSIONS = [
  "00TMAB12-B100_0201",
  "01QMA1F_std_02.18.00.00",
  "02QMA1D_02.18",
  "03QMA1G_02.01",
];

function isCcdi3(radio: Firmware): boolean {
  return radio.board.programming.ccdi === 3;
}

function answer(ident: string, ...parameters: string[]): Accepted {
  return { replies: parameters.map((each) => frame(ident, each)) };
}

const dial: Handler = (radio, parameters) => {
  if (!/^(0[0-9A-FV-]{1,32}|1[0-9A-D*#-]{1,32})$/.test(parameters)) return "parameter";
  if (radio.transmitter.full) return "not-ready";
  const system = parameters.startsWith("0") ? "selcall" : "dtmf";
  return { effect: () => radio.calls.dial({ system, number: parameters.slice(1) }) };
};

const goToChannel: Handler = (radio, parameters) => {
  if (radio.emergency) return "not-ready";
  const { channels, zones } = radio.board.programming;
  const digits = isCcdi3(radio) ? /^(\d{1,4}|\d{6})$/ : /^\d{1,3}$/;
  const channel = Number(parameters.slice(-4));
  const zone = parameters.length === 6 ? Number(parameters.slice(0, 2)) : undefined;
  const hasZone = zone === undefined || zones.includes(zone);
  const exists = digits.test(parameters) && channels.includes(channel) && hasZone;
  return exists ? { effect: () => radio.selectChannel(channel, zone) } : "parameter";
};

const cancel: Handler = (radio, parameters) => {
  if (parameters === "2") return {};
  if (parameters === "1") {
    radio.sdms.buffer = undefined;
    return {};
  }
  if (parameters !== "" && parameters !== "0") return "parameter";
  return {
    effect() {
      radio.calls.cancel();
      if (!radio.emergency) return;
      radio.setEmergency(false);
      radio.board.restart();
    },
  };
};

const ccdi3Function: Handler = (radio, parameters) => {
  if (parameters === "052") return answer("p", radio.channelReport);
  const { loudestVolume } = radio.board.programming;
  const volume = Number((loudestVolume > 9 ? /^02(\d{1,2})$/ : /^02(\d)$/).exec(parameters)?.[1]);
  if (volume <= loudestVolume && !radio.settings.volumeControl) return "command";
  const change = volume <= loudestVolume ? { volume } : CCDI_3_FUNCTIONS.get(parameters);
  return change ? { effect: () => Object.assign(radio.settings, change) } : "parameter";
};

const runFunction: Handler = (radio, parameters) => {
  const { transmitter, settings } = radio;
  const change = FUNCTIONS.get(parameters);
  if (change) return { effect: () => Object.assign(settings, change) };
  if (parameters === "90") return { effect: () => transmitter.hold("command", false) };
  // The radio stays keyed until it is told otherwise: its transmit timer does not cover this
  // command.
  if (parameters === "91") {
    return { effect: () => transmitter.hold("command", transmitter.request()) };
  }
  return isCcdi3(radio) ? ccdi3Function(radio, parameters) : "parameter";
};

function measure({ board, transmitter }: Firmware, quantity: string): number[] {
  const { signalDbm, noiseDbm, paTemperatureC, forwardMv, reverseMv } = board.conditions;
  switch (quantity) {
    case "063":
    case "064":
      return [10 * (board.channelBusy() ? signalDbm : noiseDbm)];
    case "047": {
      // The sensor's real curve is not published; this one is a silicon diode's.
      const sensorMv = 530 - 2 * paTemperatureC;
      return board.programming.reportsCelsius ? [paTemperatureC, sensorMv] : [sensorMv];
    }
    case "318":
      return [transmitter.on ? forwardMv : 0];
    case "319":
      return [transmitter.on ? reverseMv : 0];
    default:
      return [];
  }
}

const query: Handler = (radio, parameters) => {
  if (parameters === "" || parameters === "0") {
    if (!isCcdi3(radio)) return answer("m", "13102.03");
    return answer("m", radio.settings.zone === undefined ? "13203.02" : "12103.02");
  }
  if (parameters === "1") return answer("s", radio.sdms.read());
  if (!isCcdi3(radio)) return "parameter";
  if (parameters === "3") return answer("v", ...VERSIONS);
  if (parameters === "4") return answer("n", radio.board.programming.serialNumber);
  const quantity = parameters.slice(1);
  const values = parameters.startsWith("5") ? measure(radio, quantity) : [];
  if (values.length === 0) return "parameter";
  return answer("j", ...values.map((value) => `${quantity}${Math.round(value)}`));
};

const transparent: Handler = (radio, parameters) => {
  if (!(isCcdi3(radio) ? /^.0?$/s : /^.$/s).test(parameters)) return "parameter";
  if (!radio.board.programming.transparentEnabled) return "command";
  return { effect: () => radio.modem.enter(parameters.charAt(0)) };
};

/** `size` is undefined for the plain `s` command. */
function pollIn(radio: Firmware, size: string | undefined, text: string): TaitAirPoll | undefined {
  const { identity } = radio.board.programming;
  if (size === NMEA_REQUEST) {
    const [sentence, replyTo = identity] = text.split(",");
    return { replyTo, sentence };
  }
  // CCDI 2 has only the plain command, so there the byte may just as well be a flow's own data.
  const isPoll = size === undefined && text === "\0";
  return isPoll ? { replyTo: identity, isAlsoSdm: !isCcdi3(radio) } : undefined;
}

function sendSdm(radio: Firmware, layout: RegExp, parameters: string): Outcome {
  const { leadIn, format, size, to, text } = layout.exec(parameters)?.groups ?? {};
  if (leadIn === undefined || to === undefined || text === undefined) return "parameter";
  if (text.length > (size === "04" ? LONG_SDM_BYTES : SHORT_SDM_BYTES)) return "parameter";
  if (size === NMEA_REQUEST && format !== "2") return "parameter";
  if (!radio.board.programming.sdmEnabled) return "command";
  if (radio.transmitter.full) return "not-ready";
  return {
    effect: () =>
      radio.sdms.send(
        {
          to,
          data: Buffer.from(text, "latin1"),
          format: format === "1" ? "binary" : "text",
          leadInMs: Math.max(parseInt(leadIn, 16), SHORTEST_LEAD_IN_STEPS) * LEAD_IN_STEP_MS,
        },
        pollIn(radio, size, text),
      ),
  };
}

const SDM = /^(?<leadIn>[0-9A-F]{2})(?<to>[A-Za-z0-9*]{8})(?<text>.*)$/s;
const ADAPTABLE_SDM =
  /^(?<leadIn>[0-9A-F]{2})(?<format>[12])(?<size>0[046])(?<to>[A-Za-z0-9*]{8})(?<text>.*)$/s;

const HANDLERS: Partial<Record<string, Handler>> = {
  d: dial,
  g: goToChannel,
  c: cancel,
  f: runFunction,
  q: query,
  t: transparent,
  s: (radio, parameters) => sendSdm(radio, SDM, parameters),
  a: (radio, parameters) =>
    isCcdi3(radio) ? sendSdm(radio, ADAPTABLE_SDM, parameters) : "unsupported-command",
};

export function execute(radio: Firmware, { ident, parameters }: Command): Outcome {
  return HANDLERS[ident]?.(radio, parameters) ?? "unsupported-command";
}
