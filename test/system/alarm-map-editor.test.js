const assert = require("node:assert/strict");
const { NodeRed } = require("../../dist/dev/harness/node-red");
const { openPage } = require("../support/editor");
const { readExample } = require("../support/examples");
const { useCleanUp } = require("../support/protocols");

describe("radio-alarm wired straight to worldmap, in Chromium", function () {
  this.timeout(120_000);
  const closeLater = useCleanUp();

  it("draws, moves and removes a marker, whose text stays text", async () => {
    const map = readExample("mqtt-bridge/fleet-map").find(({ type }) => type === "worldmap");
    const flows = [
      { id: "alarm", type: "radio-alarm", wires: [[], [], ["map"]] },
      { ...map, id: "map", z: "tab" },
    ];
    const nodeRed = closeLater(await NodeRed.start({ flows, worldmap: true }));
    const { page, errors } = closeLater(await openPage("about:blank"));
    // The map's tiles and scripts from the internet are not needed, and are never fetched.
    await page.route(
      ({ hostname }) => hostname !== "127.0.0.1",
      (route) => route.abort(),
    );

    const id = "<b>buoy</b>";
    const text = '<img src="x" onerror="window.ran = true">';
    const raise = (payload) => nodeRed.send("alarm", { payload });
    const markers = () =>
      page.evaluate(() => Object.values(window.markers).map((marker) => marker.getLatLng().lat));
    const untilAt = (...expected) =>
      nodeRed.until(`markers at ${expected}`, async () => `${await markers()}` === `${expected}`);

    // A quarter of a second after a page connects, worldmap sends it the markers as they were when
    // it connected, which undoes any move since. The first marker shows that this has happened.
    await raise({ id, text, position: "-43.5, 172.6" });
    await nodeRed.nextReceived("map");
    await page.goto(`${nodeRed.url}worldmap`);
    await untilAt(-43.5);

    await raise({ id: "nowhere", text: "No position" });
    await raise({ id, text, position: "-43.53, 172.6" });
    await untilAt(-43.53);

    await page.evaluate(() => void Object.values(window.markers)[0].openPopup());
    assert.ok((await page.locator(".leaflet-popup-content").innerText()).includes(text));
    assert.equal(await page.evaluate(() => window.ran), undefined);
    await raise("clear");
    await untilAt();
    assert.deepEqual(
      errors.filter((error) => !/Failed to load resource/.test(error)),
      [],
    );
  });
});
