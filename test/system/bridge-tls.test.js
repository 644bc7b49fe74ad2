const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const { readFileSync } = require("node:fs");
const { join } = require("node:path");
const { freePort } = require("../../dist/dev/harness/free-port");
const { onTab, useRig } = require("../support/bridge-rig");
const { startMosquitto } = require("../support/mosquitto");
const { requireProgram } = require("../support/programs");

const USER = "harbour";
const PASSWORD = "correct-horse-7391";
const WRONG_PASSWORD = "wrong-horse-2846";
/** What the editor sends in place of a password that it has not been given. */
const UNCHANGED = "__PWRD__";

describe("radio-broker with TLS and a password", () => {
  const rig = useRig();
  const pathOf = (name) => join(rig.userDir, name);
  const urls = {};

  before(() => {
    const run = (program, args) => execFileSync(program, args, { cwd: rig.userDir, stdio: "pipe" });
    const certify = (name, more = "") =>
      run(
        requireProgram("openssl"),
        (
          "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 " +
          `-subj /CN=${name} -keyout ${name}.key -out ${name}.crt${more}`
        ).split(" "),
      );
    certify("ca");
    certify("other-ca");
    certify(
      "server",
      " -CA ca.crt -CAkey ca.key -addext subjectAltName=IP:127.0.0.1 " +
        "-addext basicConstraints=CA:FALSE",
    );
    const passwd = requireProgram("mosquitto_passwd", "mosquitto");
    run(passwd, ["-c", "-b", "passwords", USER, PASSWORD]);
    run(passwd, ["-b", "passwords", "consumer", "consumer"]);
  });

  beforeEach(async () => {
    const settings = [`password_file ${pathOf("passwords")}`, "allow_anonymous false"];
    for (const scheme of ["mqtts", "wss", "ws"]) {
      const port = await freePort();
      urls[scheme] = `${scheme}://127.0.0.1:${port}`;
      settings.push(`listener ${port} 127.0.0.1`, "socket_domain ipv4");
      if (scheme !== "mqtts") settings.push("protocol websockets");
      if (scheme === "ws") continue;
      settings.push(`certfile ${pathOf("server.crt")}`, `keyfile ${pathOf("server.key")}`);
    }
    await rig.useBroker(await startMosquitto(settings), { password: "consumer" });
  });

  /** The editor sends an uploaded certificate as a credential, as it does the password. */
  function tlsNode(authority) {
    const credentials = { cadata: readFileSync(pathOf(`${authority}.crt`), "utf8") };
    const paths = { cert: "", key: "", ca: "" };
    return { id: authority, type: "tls-config", ...paths, verifyservercert: true, credentials };
  }

  function deploy(site, broker) {
    const credentials = { user: USER, password: PASSWORD };
    Object.assign(rig.brokerNode, { url: urls.mqtts, tls: "ca", credentials, ...broker });
    return rig.deploy(onTab("tab", [tlsNode("ca"), tlsNode("other-ca"), ...site.nodes()]));
  }

  async function test(form) {
    const response = await fetch(`${rig.nodeRed.url}serial-radio/radio-broker/test`, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify({ id: "broker", url: urls.mqtts, tls: "ca", user: USER, ...form }),
    });
    return response.json();
  }

  async function assertPasswordsAreSecret(more = "") {
    const get = async (path) => (await fetch(rig.nodeRed.url + path)).text();
    const places = {
      log: rig.log,
      "statuses and messages": JSON.stringify(rig.nodeRed.events),
      "GET /flows": await get("flows"),
      "the editor's credentials": await get("credentials/radio-broker/broker"),
      "flows.json": readFileSync(pathOf("flows.json"), "utf8"),
      broker: JSON.stringify([...rig.messages]),
      answers: more,
    };
    assert.match(places["GET /flows"], /radio-broker/);
    assert.match(places["the editor's credentials"], /"has_password":true/);
    for (const password of [PASSWORD, WRONG_PASSWORD]) {
      for (const [place, text] of Object.entries(places)) {
        assert.ok(!text.includes(password), `A password is in: ${place}`);
      }
      assert.ok(!rig.hasStored(password), "A password is in the nodes' folders");
    }
  }

  async function assertBothDirections(site) {
    await site.untilIdle();
    await site.sendLast();
    await site.receive("Report");
    await site.untilReceived("Report");
    assert.deepEqual([site.transmitted, site.outcomes], [["Last"], ["Last: sent"]]);
  }

  it("carries SDMs over mqtts, and still has the password after a restart", async () => {
    const site = await rig.addSite();
    await deploy(site);
    await site.untilIdle();
    await assertPasswordsAreSecret();
    await deploy(site, { credentials: { user: USER, password: UNCHANGED } });
    await rig.stop();
    await rig.start();
    await assertBothDirections(site);
    await assertPasswordsAreSecret();
  });

  for (const [scheme, tls] of [
    ["wss", "ca"],
    ["ws", ""],
  ]) {
    it(`carries SDMs over ${scheme}`, async () => {
      const site = await rig.addSite();
      await deploy(site, { url: urls[scheme], tls });
      await assertBothDirections(site);
      await assertPasswordsAreSecret();
    });
  }

  it("names a wrong password or an unknown authority, and keeps the SDMs meanwhile", async () => {
    const site = await rig.addSite();
    const cases = [
      [{ credentials: { user: USER, password: WRONG_PASSWORD } }, /Not authorized/, /password/],
      [{ tls: "other-ca" }, /certificate/, /CA certificate/],
      [{ tls: "" }, /certificate/, /CA certificate/],
      [{ url: urls.wss, tls: "other-ca" }, /certificate/, /CA certificate/],
    ];
    for (const [index, [broker, status, advice]] of cases.entries()) {
      rig.nodeRed.events = [];
      await deploy(site, broker);
      assert.equal((await site.status(status)).fill, "red");
      assert.match(rig.nodeRed.complaints().join("\n"), advice);
      await site.receive(`Report ${index}`);
      await assertPasswordsAreSecret();
    }
    assert.deepEqual([...rig.messages], []);
    await deploy(site);
    await site.untilReceived("Report 3");
    assert.deepEqual(site.received, ["Report 0", "Report 1", "Report 2", "Report 3"]);
  });

  it("answers Test with what it found, and publishes nothing", async () => {
    await deploy({ nodes: () => [] });
    const cases = [
      [{ password: PASSWORD }, true, /MQTT 5/],
      [{ password: UNCHANGED }, true, /MQTT 5/],
      [{ password: PASSWORD, url: urls.wss }, true, /MQTT 5/],
      [{ password: WRONG_PASSWORD }, false, /Check the user and the password/],
      [{ user: "" }, false, /Check the user and the password/],
      [{ password: PASSWORD, tls: "other-ca" }, false, /CA certificate/],
      [{ password: PASSWORD, url: urls.mqtts.replace("mqtts", "mqtt"), tls: "" }, false, /mqtts/],
      [{ password: UNCHANGED, url: urls.wss }, false, /password again/],
      [{ url: urls.mqtts.replace("//", `//${USER}:${PASSWORD}@`) }, false, /must not hold/],
    ];
    const answers = [];
    for (const [form, ok, message] of cases) {
      const answer = await test(form);
      assert.match(answer.message, message);
      assert.equal(answer.ok, ok, answer.message);
      answers.push(answer);
    }
    await rig.client.publishAsync("last", "", { qos: 1 });
    await rig.until("the test's own message", () => rig.messages.has("last"));
    assert.deepEqual([...rig.messages.keys()], ["last"]);
    await assertPasswordsAreSecret(JSON.stringify(answers));
  });
});
