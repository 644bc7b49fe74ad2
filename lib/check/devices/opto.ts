import { RadioError } from "../../core/errors";
import { OptoDriver } from "../../opto";
import { OPTO_BAUD_RATES, OPTO_DEFAULT_BAUD, RECEIVER_ADDRESSES } from "../../opto/values";
import { type DeviceCheck, nearestFirst } from "../device-check";
import { answersWithin, type Findings, isWithin, judge, valueOf } from "../inferred";
import { type Mask, maskUnknown } from "../masking";
import { isSent, textOf } from "../trace";

const MESSAGE = /^(\xfe{2,}[^][^])([^]*)\xfd$/;
/** A frame between us and a receiver, in either direction. */
const OURS = /^\xfe{2,}(\xe0[\x80-\x8f]|[\x80-\x8f]\xe0)[^]*\xfd$/;
/** A receiver's answer to READ DTMF DIGIT, unless it says that its buffer is empty. */
const DTMF_DIGIT = /\x7f\x08[^\x99]\xfd$/;
const FROM_RECEIVER = /^\xfe{2,}\xe0[\x80-\x8f]/;
const STATUS = /^\xfe+\xe0([\x80-\x8f])\x7f\x05([^]*)\xfd$/;
const FRAMING = [0xfc, 0xfd, 0xfe];

/** Other stations on the bus may send call signs and positions, so only their addresses stay. */
const mask: Mask = (frame) => {
  const text = textOf(frame);
  if (DTMF_DIGIT.test(text)) {
    const bytes = Buffer.from(`${text.slice(0, -2)}\0\xfd`, "latin1");
    return { bytes, meaning: "a DTMF digit, masked" };
  }
  if (OURS.test(text)) return undefined;
  const [, head, body] = MESSAGE.exec(text) ?? [];
  if (body === undefined) return maskUnknown(frame, (byte) => FRAMING.includes(byte));
  const bytes = Buffer.from(`${head}${"X".repeat(body.length)}\xfd`, "latin1");
  return { bytes, meaning: "another station's frame, masked" };
};

async function firstAddress(driver: OptoDriver): Promise<string> {
  const identity = await driver.identify();
  const address = /address (8[\dA-F])/.exec(identity)?.[1];
  if (address === undefined) throw new RadioError("PROTOCOL", `${identity} names no address.`);
  return address;
}

function addressesIn({ readings }: Findings): string[] {
  return readings.flatMap(({ name }) => /^identity of (..)$/.exec(name)?.[1] ?? []);
}

export const opto: DeviceCheck<OptoDriver> = {
  title: "OptoScan",
  rates: nearestFirst(OPTO_BAUD_RATES, OPTO_DEFAULT_BAUD),
  isReceiver: true,
  bitsPerCharacter: 10,
  effects: ["Reading the status clears its three flags of commands received. Nothing is set."],

  open(options) {
    const driver = new OptoDriver(options);
    // The greeting asks first at the addresses that a call is waiting for.
    for (const address of options.addresses ?? []) {
      driver.readIdentity({ address }).catch(() => undefined);
    }
    return driver;
  },

  // On a slow line one greeting does not get through all addresses.
  hasMoreToAsk(frames, { addresses }) {
    if (frames.some((frame) => FROM_RECEIVER.test(textOf(frame)))) return true;
    return (
      !addresses && new Set(frames.filter(isSent).map(textOf)).size < RECEIVER_ADDRESSES.length
    );
  },

  // The frequency and the mode would take REMOTE control, and a DTMF digit can be read only once.
  async read(driver, take, { addresses }) {
    for (const address of addresses ?? [await take("address", () => firstAddress(driver))]) {
      if (address === undefined) continue;
      const at = { address };
      await take(`identity of ${address}`, () => driver.readIdentity(at));
      await take(`edges of ${address}`, () => driver.readEdges(at));
      await take(`status of ${address}`, () => driver.readStatus(at));
      await take(`squelch of ${address}`, () => driver.readSquelch(at));
      await take(`signal of ${address}`, () => driver.readSignalDbm(at));
      await take(`last CTCSS tone of ${address}`, () => driver.readLastCtcss(at));
      await take(`last DCS code of ${address}`, () => driver.readLastDcs(at));
    }
  },

  firmware: (findings) =>
    Object.fromEntries(
      addressesIn(findings).map((each) => [each, valueOf(findings, `identity of ${each}`)]),
    ),

  inferred(findings) {
    const of456 = addressesIn(findings).filter(
      (address) => valueOf(findings, `identity of ${address}`, "model") === "456",
    );
    const statusLengths = findings.turns
      .flatMap(({ answers }) => answers.map((frame) => STATUS.exec(textOf(frame)) ?? []))
      .filter(([, from]) => of456.includes(from?.charCodeAt(0).toString(16).toUpperCase() ?? ""))
      .map(([, , data]) => data?.length);
    return [
      answersWithin(findings, 200),
      judge('An OptoScan456 gives its name as "456".', ...of456.map(() => true)),
      judge("An OptoScan456 has two status bytes.", ...statusLengths.map((each) => each === 2)),
      judge(
        "An OptoScan456 covers 25 to 1300 MHz, or to one step below.",
        ...of456.flatMap((address) => [
          isWithin(valueOf(findings, `edges of ${address}`, "lower"), 25e6, 25e6),
          isWithin(valueOf(findings, `edges of ${address}`, "upper"), 1299.995e6, 1300e6),
        ]),
      ),
    ];
  },

  mask,
};
