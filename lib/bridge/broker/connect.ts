import { RadioError, systemCode } from "../../core/errors";
import { MqttConnection, type MqttVersion, type Session } from "./connection";
import { explainFailure } from "./failures";
import { type BrokerOptions, type BrokerSetup, parseBrokerOptions } from "./options";

const TEST_MS = 15_000;
/** "Unacceptable protocol version", as MQTT 3.1.1 and 5 number it. */
const WRONG_VERSION = ["1", "132"];
/** Some old brokers just close the connection when they are asked for MQTT 5. */
const CLOSED = ["", "ECONNRESET", "EPIPE"];

export const WHAT_3_1_1_HIDES =
  "It speaks only MQTT 3.1.1, under which a broker may acknowledge a message that it denies, " +
  "and a request that is retained cannot be told from others until the next connection.";

/** Connects with MQTT 5 if the broker has it. A failure is `NOT_CONNECTED`, and says what to try. */
export async function connectToBroker(
  setup: BrokerSetup,
  session: Session,
  signal: AbortSignal,
): Promise<MqttConnection> {
  const open = (version: MqttVersion, as: Session = session): Promise<MqttConnection> =>
    MqttConnection.open(setup, as, version, signal);
  const fallBack = (error: unknown): Promise<MqttConnection> => {
    if ([...WRONG_VERSION, ...CLOSED].includes(systemCode(error))) return open("3.1.1");
    throw error;
  };
  try {
    return await open("5").catch(async (error: unknown) => {
      if (!CLOSED.includes(systemCode(error))) return fallBack(error);
      // A broker that is restarting closes connections too. So MQTT 5 gets a second try, once the
      // broker is known to be up.
      await (await open("3.1.1", {})).end();
      return open("5").catch(fallBack);
    });
  } catch (error) {
    throw new RadioError("NOT_CONNECTED", explainFailure(setup, error));
  }
}

/** Logs in and leaves again, and tells how that went in a sentence. It publishes nothing. */
export async function testBroker(broker: BrokerOptions): Promise<string> {
  const setup = parseBrokerOptions(broker);
  const connection = await connectToBroker(setup, {}, AbortSignal.timeout(TEST_MS));
  await connection.end();
  const answered = `The broker at ${setup.address.name} answered`;
  return connection.version === "5"
    ? `${answered} with MQTT 5.`
    : `${answered}. ${WHAT_3_1_1_HIDES}`;
}
