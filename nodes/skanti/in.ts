import { formatFrequency } from "../../lib/core/frequency";
import { eventNode } from "../framework";
import { connection } from "./connection";
import { describeMeters } from "./status";

export const events = eventNode({
  type: "skanti-in",
  connection,
  topics: {
    swr: { help: "`{highSwr}`, when the SWR rises above 4 or falls again." },
    power: { help: "`{reducedPower}`, when the amplifier reduces its power or restores it." },
    tuner: { help: "`{tunerFailed}`, when a tuning of the antenna fails, or works again." },
    meters: {
      help:
        "`{rxSignal, txSignal, highSwr, reducedPower, tunerFailed}` at each change, while the " +
        "`monitor` command of `skanti-control` is on.",
    },
    keyed: {
      help: "`{transmitter}`: `ptt`, `alarm`, `alarm-test`, `tuner` or `self-test` has begun.",
    },
    released: {
      help:
        "`{transmitter, reason}`. The reason is `requested`, `time-limit`, `closed`, `reconnect` " +
        "or `failure`.",
    },
    reset: {
      help: "`{requested}`: the control unit restarts, and is deaf for 3 s. It does after each scan.",
    },
    step: { help: "`{frequency, txFrequency, index}` for each channel of a scan.", optional: true },
  },
  subscribe({ driver, onClose }, emit) {
    const stops = [
      driver.on("swr", (swr) => emit("swr", swr, swr.highSwr ? "high SWR" : "SWR normal")),
      driver.on("power", (power) =>
        emit("power", power, power.reducedPower ? "reduced power" : "power normal"),
      ),
      driver.on("tuner", (tuner) =>
        emit("tuner", tuner, tuner.tunerFailed ? "tuner failed" : "tuner normal"),
      ),
      driver.on("meters", (meters) => emit("meters", meters, describeMeters(meters))),
      driver.on("keyed", (keyed) => emit("keyed", keyed, `keyed (${keyed.transmitter})`)),
      driver.on("released", (released) => emit("released", released)),
      driver.on("reset", (reset) => emit("reset", reset)),
      driver.on("step", (step) => emit("step", step, formatFrequency(step.frequency))),
    ];
    stops.forEach(onClose);
  },
});
