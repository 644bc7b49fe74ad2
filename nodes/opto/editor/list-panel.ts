import { messageOf } from "../../../lib/core/errors";
import type { OptoColumnChoices } from "../../../lib/opto/channel-list";
import type { Stepping } from "../../../lib/opto/channel-list/steps";
import { ChannelTable } from "./channel-table";
import { withChoice } from "./column-choices";
import { ColumnPicker } from "./column-picker";
import { button } from "./controls";
import { ImportReport } from "./import-report";
import { ListImport } from "./list-import";

const FILE_TYPES = ".csv,.tsv,.txt,.xlsx,.xml,.json,text/*";

/** The table, with the buttons that fill it and the report of the last import. */
export class ListPanel {
  readonly element = $('<div class="opto-panel opto-list">');
  readonly table: ChannelTable;

  private readonly report = new ImportReport();
  private readonly picker = $("<div>");
  /** Readings take turns, so that a slow one cannot undo what the user asked for after it. */
  private reading: Promise<void> = Promise.resolve();

  constructor(stepping: Stepping) {
    this.table = new ChannelTable(stepping);
    const chooser = $<HTMLInputElement>('<input type="file">').attr("accept", FILE_TYPES).hide();
    chooser.on("change", () => {
      const file = chooser[0]?.files?.[0];
      if (file) this.load(file, file.name);
      // Clearing the chooser lets the same file be chosen again.
      chooser.val("");
    });
    const importTip = "Add a CSV file, an Excel workbook, bookmarks or a plain list";
    const tools = $('<div class="opto-bar">').append(
      this.table.addChannelButton(),
      this.table.addRangeButton(),
      button("import", "upload", importTip, "Import a file…").on("click", () =>
        chooser.trigger("click"),
      ),
      button("clear", "trash", "Remove every row", "Remove all").on("click", () =>
        this.inTurn(() => this.clear()),
      ),
      chooser,
    );
    this.element.append(tools, this.report.element, this.picker, this.table.element);
  }

  /** Adds the channels of a file, or of the text that the node holds. */
  load(source: File | string, name: string): void {
    const imported = new ListImport(source, this.table);
    const read = async (choices?: OptoColumnChoices): Promise<void> => {
      const isChange = choices !== undefined;
      // During a change the report stays, so that the drop-downs below it do not jump.
      if (!isChange) this.report.say(`Reading ${name}…`);
      try {
        const list = await imported.read(choices ?? {});
        this.table.isChanged ||= typeof source !== "string" || isChange;
        this.report.show(name, list, imported.drafts);
      } catch (error) {
        const outcome = isChange ? "The column was not changed." : `Nothing was read from ${name}.`;
        this.report.refuse(`${outcome} ${messageOf(error)}`);
      }
      picker.show(await imported.columnsToOffer(), imported.drafts.length === 0);
    };
    const picker = new ColumnPicker((headings, column, use) =>
      this.inTurn(() => read(withChoice(imported.choices, headings, column, use))),
    );
    this.inTurn(() => {
      this.picker.empty().append(picker.element);
      return read();
    });
  }

  private inTurn(work: () => void | Promise<void>): void {
    this.reading = this.reading.then(work);
  }

  private clear(): void {
    this.table.clear();
    this.report.say("");
    this.picker.empty();
  }
}
