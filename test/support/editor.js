const { chromium } = require("playwright-core");
const { requireProgram } = require("./programs");

const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

/** A page in Chromium. `errors` fills with its uncaught errors and those in its console. */
async function openPage(url, viewport = { width: 1500, height: 1000 }) {
  const executablePath = requireProgram("chromium", "chromium");
  const browser = await chromium.launch({ executablePath, args: FLAGS });
  const page = await browser.newPage({ viewport });
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.stack));
  page.on("console", (line) => line.type() === "error" && errors.push(line.text()));
  await page.goto(url);
  return { page, errors, close: () => browser.close() };
}

/** The editor of a running Node-RED, and the things that a user does in it. */
async function openEditor(nodeRed, viewport) {
  const { page, errors, close } = await openPage(nodeRed.url, viewport);
  await page.waitForSelector("#red-ui-palette .red-ui-palette-node");
  await page.waitForSelector("#red-ui-loading-progress", { state: "hidden" });

  async function closeForm(button) {
    const tray = await page.locator(".red-ui-tray").last().elementHandle();
    await (await tray.$(`button[id$="dialog-${button}"]`)).click();
    await tray.waitForElementState("hidden");
  }

  async function drag(from, to) {
    await page.mouse.move(from.x, from.y);
    await page.mouse.down();
    await page.mouse.move(to.x, to.y, { steps: 8 });
    await page.mouse.up();
  }

  async function centreOf(locator) {
    await locator.scrollIntoViewIfNeeded();
    const { x, y, width, height } = await locator.boundingBox();
    return { x: x + width / 2, y: y + height / 2 };
  }

  return {
    page,
    errors,
    close,
    drag,
    centreOf,
    /** Drags a node from the palette, and returns its id. */
    async dropNode(type, x, y = 200) {
      await drag(await centreOf(page.locator(`[data-palette-type="${type}"]`)), { x, y });
      return page.evaluate((type) => RED.nodes.filterNodes({ type }).at(-1).id, type);
    },
    async openForm(id) {
      const type = await page.evaluate((id) => {
        const node = RED.nodes.node(id);
        if (node._def.category === "config") RED.editor.editConfig("", node.type, id);
        else RED.editor.edit(node);
        return node.type;
      }, id);
      const form = page.locator(`#serial-radio-form-${type}`);
      await page.waitForFunction((type) => $(`#serial-radio-form-${type}`).data("node"), type);
      await page.waitForFunction(() => $(".red-ui-tray").last().css("right") === "0px");
      return form;
    },
    saveForm: () => closeForm("ok"),
    cancelForm: () => closeForm("cancel"),
    /** The nodes that the editor marks as wrong or does not know, each with its reasons. */
    invalidNodes: () =>
      page.evaluate(() => {
        const invalid = [];
        const look = ({ id, type, valid, validationErrors }) => {
          if (valid === false || type === "unknown") invalid.push({ id, type, validationErrors });
        };
        RED.nodes.eachNode(look);
        RED.nodes.eachConfig(look);
        return invalid;
      }),
    /** A node's properties as they would be deployed. */
    exported: (id) =>
      page.evaluate((id) => RED.nodes.createCompleteNodeSet().find((node) => node.id === id), id),
  };
}

module.exports = { openEditor, openPage };
