const assert = require("node:assert/strict");
const { execFile } = require("node:child_process");
const { chmodSync } = require("node:fs");
const { dirname } = require("node:path");
const { promisify } = require("node:util");
const { NodeRed } = require("../../dist/dev/harness/node-red");
const { useCleanUp } = require("../support/protocols");
const { startStation, startStations } = require("../support/stations");

describe("access to ports", () => {
  const closeLater = useCleanUp();

  async function pressTest(nodeRed, form, headers) {
    return fetch(`${nodeRed.url}serial-radio/${form.type}/test`, {
      method: "POST",
      headers: { "Content-Type": "application/json", ...headers },
      body: JSON.stringify(form),
    });
  }

  it("names the group dialout to a user who may not open the port", async () => {
    const { pty } = closeLater(await startStation("HAL"));
    chmodSync(dirname(pty.path), 0o755);
    chmodSync(pty.path, 0o000);
    const program = `
      const { HalDriver } = require(${JSON.stringify(require.resolve("../../dist/lib"))});
      // Root may open anything.
      if (process.getuid() === 0) process.setuid(65534);
      const driver = new HalDriver({ port: process.argv[1] });
      driver.on("state", ({ reason }) => reason && driver.close(console.log(reason)));`;
    const { stdout } = await promisify(execFile)(process.execPath, ["-e", program, pty.path]);
    assert.match(stdout, /No permission to open.*usermod -aG dialout/);
  });

  it("Test names each device or the cause, transmits nothing, and leaves the port free", async () => {
    const stations = (await startStations()).map(closeLater);
    const nodeRed = closeLater(await NodeRed.start({ flows: [] }));
    const verdict = async (form) => (await pressTest(nodeRed, form)).json();
    const testAll = () =>
      Promise.all(
        stations.map(async ({ name, connection }) => {
          const { ok, message } = await verdict(connection);
          assert.ok(ok && message.includes(name.split(" ")[0]), message);
        }),
      );
    await testAll();
    await nodeRed.deploy(stations.map(({ connection }) => connection));
    await testAll();
    await nodeRed.deploy(stations.flatMap(({ connection, action }) => [connection, action]));
    await testAll();

    const [cu, tu, , tait, hal] = stations.map(({ simulator }) => simulator);
    assert.deepEqual([cu.transmissions, tu.transmissions, tait.sentSdms], [[], [], []]);
    assert.deepEqual([tait.airBytes.length, hal.unit(1).sendingTones], [0, false]);

    const { connection, simulator } = closeLater(await startStation("Tait", "other"));
    simulator.powerOff();
    assert.match((await verdict(connection)).message, /does not answer.*power/);
    assert.match(
      (await verdict({ ...connection, port: `${connection.port}x` })).message,
      /no port/,
    );
    assert.match((await verdict({ ...connection, baud: 7 })).message, /baud must be/);
  });

  it("the searches for ports and cards need the editor's read permission, and Test and acknowledging its write permission", async () => {
    const hash = require("bcryptjs").hashSync("secret", 4);
    const users = [
      { username: "reader", password: hash, permissions: "read" },
      { username: "writer", password: hash, permissions: "*" },
    ];
    const settings = { adminAuth: { type: "credentials", users } };
    // Without a PATH, the search for cards finds no recorder that could ask this computer's own.
    const env = { PATH: "/nonexistent" };
    const nodeRed = closeLater(await NodeRed.start({ flows: [], settings, env }));
    const logIn = async ({ username, permissions: scope }) => {
      const form = { client_id: "node-red-admin", grant_type: "password", password: "secret" };
      const body = new URLSearchParams({ ...form, username, scope });
      const answer = await fetch(`${nodeRed.url}auth/token`, { method: "POST", body });
      return { Authorization: `Bearer ${(await answer.json()).access_token}` };
    };

    const statuses = [];
    for (const headers of [{}, await logIn(users[0]), await logIn(users[1])]) {
      const search = await fetch(`${nodeRed.url}serial-radio/tait-connection/ports`, { headers });
      const test = await pressTest(nodeRed, { type: "tait-connection", port: "sim" }, headers);
      const ask = `${nodeRed.url}serial-radio/radio-alarm/ask`;
      const acknowledge = await fetch(ask, { method: "POST", headers });
      const cards = await fetch(`${nodeRed.url}serial-radio/radio-audio/search`, { headers });
      statuses.push([search.status, cards.status, test.status, acknowledge.status]);
    }
    assert.deepEqual(statuses, [
      [401, 401, 401, 401],
      [200, 200, 401, 401],
      [200, 200, 200, 200],
    ]);
  });
});
