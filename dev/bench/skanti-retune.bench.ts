// How long a retune of receiver and transmitter takes on the `cu` protocol, from call to result.
import { wireTimeMs } from "../../lib/core/line";
import { SkantiCuSimulator, SkantiDriver } from "../../lib/skanti";
import { lineAt } from "../../lib/skanti/dialect";
import { quantile, rounded } from "./statistics";

const RUNS = [
  { baud: 300, retunes: 10 },
  { baud: 2400, retunes: 60 },
];
const PAIRS = [
  { band: "below 10 MHz", frequencies: [4_125_000, 8_291_000] },
  { band: "from 10 MHz", frequencies: [12_290_000, 16_420_000] },
];

async function measure(baud: number, frequencies: number[], retunes: number): Promise<object> {
  const radio = new SkantiCuSimulator({ baud });
  const driver = new SkantiDriver({ port: radio, baud });
  await driver.tune({ frequency: "2182 kHz" });
  const characters = { "to-device": 0, "to-host": 0 };
  radio.noise = (_, direction) => void characters[direction]++;

  const times: number[] = [];
  for (let done = 0; done < retunes; done++) {
    const frequency = frequencies[done % frequencies.length];
    const start = performance.now();
    await driver.tune({ frequency });
    times.push(performance.now() - start);
    const isTuned = radio.rxFrequency === frequency && radio.txFrequency === frequency;
    if (!isTuned || radio.priority !== "local") throw new Error("The retune has not happened");
  }
  const wireMs =
    wireTimeMs(lineAt(baud), characters["to-device"] + characters["to-host"]) / retunes;
  const sent = characters["to-device"] / retunes;
  await driver.close();
  radio.close();
  return {
    "characters sent": sent,
    "wire ms": rounded(wireMs),
    "median ms": rounded(quantile(times, 0.5)),
    "slowest ms": rounded(quantile(times, 1)),
    "median over wire %": rounded((quantile(times, 0.5) / wireMs - 1) * 100),
  };
}

export async function run(): Promise<void> {
  const rows: object[] = [];
  for (const { baud, retunes } of RUNS) {
    for (const { band, frequencies } of PAIRS) {
      rows.push({ baud, band, ...(await measure(baud, frequencies, retunes)) });
    }
  }
  console.table(rows);
}
