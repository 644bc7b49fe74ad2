import { messageOf } from "../../core/errors";
import { systemCode } from "../../outbox/folder";
import type { BrokerSetup } from "./options";

const LOGIN = "Check the user and the password.";
const SCHEME = "Check the port, and whether it is for mqtt, mqtts, ws or wss.";
const CERTIFICATE = "Choose TLS settings with the broker's CA certificate, and check the clock.";

/** By the system's error code, or the reason code of MQTT 3.1.1 or 5. */
const ADVICE: readonly (readonly [RegExp, string])[] = [
  [/^(4|5|134|135)$/, LOGIN],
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
  const reason = line.replace(/^(Connection refused|Publish error|Subscribe error): /, "");
  return reason.replace(/\.$/, "") || systemCode(error);
}

/** Why a connection could not be made, and what to try. */
export function explainFailure({ address }: BrokerSetup, error: unknown): string {
  const [, advice = ""] = ADVICE.find(([code]) => code.test(systemCode(error))) ?? [];
  return `No broker: ${reasonOf(error)}. It was sought at ${address.name}. ${advice}`.trim();
}
