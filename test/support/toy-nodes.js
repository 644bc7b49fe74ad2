const { parseText } = require("../../dist/lib/core/values");
const common = require("../../dist/nodes/framework");
const { registerGroup } = require("../../dist/nodes/framework/runtime/register");
const { ToyDriver } = require("./toy-device");

const connection = common.defineConnection({
  type: "toy-connection",
  device: "toy",
  bauds: [1200, 9600],
  defaultBaud: 9600,
  simulations: {},
  open: (options) => new ToyDriver(options),
});

const definitions = [
  connection,
  common.actionNode({
    type: "toy-ask",
    connection,
    main: "line",
    fields: {
      line: { parse: parseText, required: true },
      times: { ...common.numberIn({ min: 1, max: 9, step: 1 }), default: 1 },
    },
    input: "line",
    run: async ({ line, times }, { driver, signal }) => ({
      line: await driver.ask(line, { signal }),
      times,
    }),
    summary: ({ line }) => line,
  }),
  common.pttNode("toy-ptt", connection, 60),
  common.controlNode({
    type: "toy-control",
    connection,
    commands: {
      beep: { run: async (driver) => void (await driver.ask("beep")) },
      "set-volume": {
        value: { ...common.numberIn({ min: 0, max: 9 }), required: true },
        run: async (driver, value) => void (await driver.ask(`volume ${value}`)),
      },
    },
  }),
  common.statusNode({
    type: "toy-status",
    connection,
    async read(_input, { driver, signal }) {
      await driver.ask("status", { signal });
      return { keyed: driver.simulator.keyed };
    },
    summary: ({ keyed }) => `keyed ${keyed}`,
  }),
  common.eventNode({
    type: "toy-in",
    connection,
    topics: { news: {} },
    subscribe: ({ driver, onClose }, emit) =>
      onClose(driver.on("news", (news) => emit("news", news))),
  }),
];

module.exports = (RED) => registerGroup(RED, { definitions });
