import { eventNode, words } from "../framework";
import { connection } from "./connection";
import { describeChannel } from "./summary";

export const events = eventNode({
  type: "tait-in",
  connection,
  topics: {
    emergency: {
      help:
        "`{source, active, from}`. The source is `call` for an emergency call or SDM, and `mode` " +
        "for this radio's own emergency mode, whose end has `active` false. A position report with " +
        "the emergency bit has the source `position`, and also its `position`.",
    },
    call: {
      help:
        "`{type, category, emergency, group, status, from, code}` for each incoming call. The " +
        "type is `voice`, `status`, `interrogation`, `sdm`, `data`, `remote-monitor` or `trunked-data`. " +
        "The category is `selcall`, `undefined`, `type-99`, `dmr` or `trunked`. A call that is not to " +
        "the radio itself may have `to`, and `superGroup`.",
    },
    progress: {
      help:
        "`{type, code, parameters}` for each PROGRESS message. The type is `selcall-answered`, " +
        "`deferred-calling`, `selcall-retry`, `tx-inhibited`, `emergency-started`, " +
        "`emergency-ended`, `receiver-busy`, `receiver-clear`, `ptt-pressed`, `ptt-released`, " +
        "`stunned`, `revived`, `data-received`, `position-sdm`, `restarted` (with `restartMode`), " +
        "`channel-changed` (with `channelKind`, `channel` and `zone`), `selcall-receipt` or `sdm-receipt` (with `acknowledged`).",
    },
    busy: { help: "`{busy}`, when a carrier comes or goes." },
    channel: {
      help: "`{channel}`, with `zone` if the radio has zones, when it changes. CCDI 2 does not report the operator's changes.",
    },
    mode: { help: "`{mode}`: `command` or `transparent`." },
    keyed: { help: "`{transmitter}`: `tait-ptt` is keying the radio." },
    released: {
      help:
        "`{transmitter, reason}`. The reason is `requested`, `time-limit`, `closed`, `reconnect` " +
        "or `failure`.",
    },
    error: { help: "`{type, code}` for an ERROR message that answers no command." },
    unknown: { help: "`{identifier, parameters}` for a message that this package does not know." },
  },
  subscribe({ driver, onClose }, emit) {
    const stops = [
      driver.on("emergency", (emergency) =>
        emit("emergency", emergency, emergency.active ? "EMERGENCY" : "emergency ended"),
      ),
      driver.on("call", (call) =>
        emit("call", call, words(`${call.type} call`, call.from !== null && `from ${call.from}`)),
      ),
      driver.on("progress", (progress) => emit("progress", progress, progress.type)),
      driver.on("busy", (busy) => emit("busy", busy, busy.busy ? "busy" : "clear")),
      driver.on("channel", (channel) => emit("channel", channel, describeChannel(channel))),
      driver.on("mode", (mode) => emit("mode", mode, `${mode.mode} mode`)),
      driver.on("keyed", (keyed) => emit("keyed", keyed)),
      driver.on("released", (released) => emit("released", released)),
      driver.on("radio-error", (error) => emit("error", error, error.type)),
      driver.on("unknown", (message) => emit("unknown", message)),
    ];
    stops.forEach(onClose);
  },
});
