import type { CallOptions } from "../../lib/link/options";
import type { TaitDriver, TaitSwitch } from "../../lib/tait";
import { parseRawCommand, parseVolume, TAIT_USER_CONTROLS } from "../../lib/tait/values";
import { type Command, commandFor, controlNode, oneOf, TRUE_OR_FALSE } from "../framework";
import { connection } from "./connection";

const command = commandFor<TaitDriver, CallOptions>();

function switchOf(
  name: TaitSwitch,
  help: string,
): Record<string, Command<TaitDriver, CallOptions>> {
  return {
    [name]: command({
      help,
      value: { ...TRUE_OR_FALSE, required: true },
      run: (driver, on, call) => driver.setSwitch(name, on, call),
    }),
  };
}

export const control = controlNode({
  type: "tait-control",
  connection,
  commands: {
    "cancel-call": command({
      help: "Ends a Selcall call with its retries, or a deferred call. In emergency mode it resets the radio.",
      run: (driver, _, call) => driver.cancelCall(call),
    }),
    "read-sdm": command({
      help: "Takes what waits in the SDM buffer: `{sdms: [{id, text, data, from, position, …}]}`. A `tait-sdm-in` gets it too.",
      run: async (driver, _, call) => ({ sdms: await driver.readSdms(call) }),
    }),
    "delete-sdm": command({
      help: "Empties the SDM buffer. With a `tait-sdm-in` deployed, what waits goes there.",
      run: (driver, _, call) => driver.deleteSdm(call),
    }),
    "reset-menu": command({
      help: "Returns the radio's menu to its first item.",
      run: (driver, _, call) => driver.resetMenu(call),
    }),
    "user-controls": command({
      help: "Locks the panel and its display, locks only its keys, or gives it back.",
      value: { ...oneOf(TAIT_USER_CONTROLS), required: true },
      run: (driver, controls, call) => driver.setUserControls(controls, call),
    }),
    ...switchOf("mute", "Mutes the received audio."),
    ...switchOf("subaudible-validation", "Takes data only with the channel's CTCSS or DCS."),
    ...switchOf("monitor", "Turns the monitor function on or off."),
    "read-model": command({
      help: "Gives `{model, type, tier, ccdiVersion, code}`.",
      run: (driver, _, call) => driver.readModel(call),
    }),
    "enter-transparent": command({
      help: "Changes to Transparent mode, for `tait-data`.",
      run: (driver, _, call) => driver.enterTransparent(call),
    }),
    "leave-transparent": command({
      help: "Returns to Command mode, and checks it. This takes up to 4.5 s.",
      run: (driver, _, call) => driver.leaveTransparent(call),
    }),
    "leave-ccr": command({
      help: "Restarts a radio that another program has left in CCR mode. It works while disconnected, and takes about 8 s.",
      run: (driver, _, call) => driver.leaveCcr(call),
    }),
    volume: command({
      help: "CCDI 3. Sets the volume, from 0 to 25. Firmware before 2.06 takes 0 to 9.",
      value: { parse: parseVolume, typeName: "number", required: true },
      run: (driver, volume, call) => driver.setVolume(volume, call),
    }),
    ...switchOf("volume-control", "CCDI 3. `false` gives the volume back to the radio's own knob."),
    ...switchOf(
      "progress-reports",
      "CCDI 3. On from the start: receipts, the busy channel and emergency mode depend on it.",
    ),
    ...switchOf("selcall-reports", "CCDI 3. Reports of incoming Selcalls. On from the start."),
    ...switchOf("channel-reports", "CCDI 3. Reports of channel changes. On from the start."),
    ...switchOf("sdm-push", "CCDI 3. The radio hands each SDM over unasked."),
    ...switchOf("send-caller-id", "CCDI 3. The radio names itself in the SDMs that it sends."),
    ...switchOf("report-caller-id", "CCDI 3. The radio reports the sender that an SDM names."),
    "read-channel": command({
      help: "CCDI 3. Gives `{channel}`, with `zone` on a radio that has zones.",
      run: (driver, _, call) => driver.readChannelAndZone(call),
    }),
    "read-serial-number": command({
      help: "CCDI 3. Gives `{serialNumber}`.",
      run: async (driver, _, call) => ({ serialNumber: await driver.readSerialNumber(call) }),
    }),
    "read-versions": command({
      help: "CCDI 3. Gives `{versions}`: texts by their two-digit record numbers.",
      run: async (driver, _, call) => ({ versions: await driver.readVersions(call) }),
    }),
    "read-rssi": command({
      help: "CCDI 3. Gives `{rssiDbm}`, averaged.",
      run: async (driver, _, call) => ({ rssiDbm: await driver.readRssi(call) }),
    }),
    "read-raw-rssi": command({
      help: "CCDI 3. Gives `{rssiDbm}`, of this moment.",
      run: async (driver, _, call) => ({ rssiDbm: await driver.readRawRssi(call) }),
    }),
    "read-pa-temperature": command({
      help: "CCDI 3. Gives `{temperatureC, sensorMv}`. On a TM8200 the first is `null`.",
      run: (driver, _, call) => driver.readPaTemperature(call),
    }),
    "read-detectors": command({
      help: "CCDI 3. Gives `{forwardMv, reverseMv}`: raw voltages, which are no basis for watts or SWR.",
      run: (driver, _, call) => driver.readDetectors(call),
    }),
    raw: command({
      help:
        "Sends a query, a channel change or a setting without size and checksum, and gives " +
        "`{messages}` in the same form. Whatever could transmit is refused.",
      value: { parse: parseRawCommand, required: true, placeholder: "q5064" },
      run: async (driver, text, call) => ({ messages: await driver.raw(text, call) }),
    }),
  },
});
