import { messageOf, systemCode } from "../../core/errors";
import type { BrokerSetup } from "./options";

/** The reason of a denial that is about one message, and not about its topic. */
export const TOO_LARGE = "Too large";

const FIRST_FAILURE_CODE = 0x80;
/** "Bad user name or password" and "Not authorized", as MQTT 3.1.1 and 5 number them. */
const LOGIN_REFUSED = ["4", "5", "134", "135"];
const SCHEME = "Check the port, and whether it is for mqtt, mqtts, ws or wss.";
const CERTIFICATE = "Choose TLS settings with the broker's CA certificate, and check the clock.";

/** By the error's code. */
const ADVICE: readonly (readonly [RegExp, string])[] = [
  [/^ECONNREFUSED$/, "Check that the broker runs, and its port."],
  [/^(TIMEOUT|ETIMEDOUT|EHOSTUNREACH|ENETUNREACH)$/, "Check the address and the network."],
  [/^(ENOTFOUND|EAI_AGAIN)$/, "Check the host's name."],
  [/^ERR_TLS_CERT_ALTNAME_INVALID$/, "Use the name that is in the broker's certificate."],
  [/CERT|SIGNATURE/, CERTIFICATE],
  [/^(ERR_SSL|EPROTO|ECONNRESET|HPE_|$)/, SCHEME],
];

/** What MQTT.js says of a failure, without its own prefixes, and on one line. */
export function reasonOf(error: unknown): string {
  const [line = ""] = messageOf(error).split("\n");
  const reason = line.replace(
    /^(Connection refused|Publish error|Publish refused|Subscribe error): /,
    "",
  );
  return reason.replace(/\.$/, "") || systemCode(error);
}

/** The reason, if the error is the broker's "no", or that of MQTT.js for a limit of the broker. */
export function denialIn(error: Error): string | undefined {
  if (/exceeds the server Maximum Packet Size/.test(error.message)) return TOO_LARGE;
  const isAnswer = Number(systemCode(error)) >= FIRST_FAILURE_CODE || "packet" in error;
  return isAnswer || error.message.startsWith("Publish refused") ? reasonOf(error) : undefined;
}

/**
 * Mosquitto answers a message over its `message_size_limit` with a code that no PUBACK may have, at
 * which MQTT.js closes the connection.
 */
export function isTooLargeForMosquitto(cause: Error): boolean {
  return cause.message.includes("Invalid puback reason code");
}

/** Why a connection could not be made, and what to try. */
export function explainFailure({ address }: BrokerSetup, error: unknown): string {
  if (LOGIN_REFUSED.includes(systemCode(error))) {
    return `The broker refused the login: ${reasonOf(error)}. Check the user and the password for ${address.name}.`;
  }
  const [, advice = ""] = ADVICE.find(([code]) => code.test(systemCode(error))) ?? [];
  return `No broker: ${reasonOf(error)}. Its address is ${address.name}. ${advice}`.trim();
}
