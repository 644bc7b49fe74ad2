// A program as a user of the package would write it. It is compiled against the built declarations,
// by the package's own name, and never run.
import { on, once } from "node:events";
import {
  type CallOptions,
  type ConnectionOptions,
  Driver,
  type Frame,
  HalDriver,
  type HalSimulatedModem,
  type Link,
  OptoDriver,
  type OptoHit,
  type Protocol,
  type Simulate,
  SkantiDriver,
  TaitDriver,
  type TaitSdmResult,
} from "node-red-contrib-serial-radio";

export async function useTait(): Promise<TaitSdmResult> {
  const radio = new TaitDriver({ port: "sim", stateFile: "tait.json" });
  await once(radio, "state");
  radio.simulator?.receiveSdm("Hello");
  radio.once("sdm", ({ text }) => text.toUpperCase());
  for await (const [call] of on(radio, "call")) if (call) break;
  // @ts-expect-error A Tait's simulator is not a HAL's.
  void radio.simulator?.units;
  // @ts-expect-error There is no such event.
  radio.on("sms", () => undefined);
  // @ts-expect-error An SDM needs an addressee.
  await radio.sendSdm({ text: "Hello" });
  return radio.sendSdm({ to: "BASE0001", text: "Hello" });
}

export async function useScanner(onHit: (hit: OptoHit) => void): Promise<void> {
  const receiver = new OptoDriver({ port: "sim" });
  receiver.simulator?.addSignal({ frequency: "156.8 MHz" });
  const scanner = receiver.createScanner();
  scanner.on("hit", onHit);
  await scanner.start(["156.8 MHz", 156_300_000, { frequency: "162.55 MHz", ctcss: 88.5 }]);
  await scanner.start({ from: "144 MHz", to: "146 MHz", step: "12.5 kHz" }, { hangMs: 500 });
  const { channels } = await scanner.start(Buffer.from("Name,Frequency\nCalling,156.8"));
  await scanner.start(channels);
  // @ts-expect-error A number is no list.
  await scanner.start(42);
}

export function useSimulators(): [boolean | undefined, HalSimulatedModem | undefined] {
  const hf = new SkantiDriver({ port: "sim" });
  const modems = new HalDriver({ port: "sim" });
  return [hf.simulator?.keyed, modems.simulator?.unit(2)];
}

export class OwnDriver extends Driver {
  protected readonly link: Link<Frame>;

  constructor(protocol: Protocol<Frame>, options: ConnectionOptions, simulate: Simulate) {
    super();
    this.link = this.createLink(protocol, options, simulate);
  }

  identify(options?: CallOptions): Promise<string> {
    return this.link.run(
      "the identification",
      async (exchange) => (await exchange.next(500)).kind,
      options,
    );
  }
}
