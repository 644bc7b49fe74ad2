import type { FlowNode } from "../harness/watched-flow";
import type { Step } from "./tab";

const WIDTH = 4;

const GROUPS = {
  scanner: "OptoScan535 scanner",
  messages: "Tait TM8100: SDMs through MQTT",
  hf: "Skanti TRP8000",
  activity: "Scanner activity",
  distress: "Distress call",
  modem: "HAL ST-8000A modem",
} as const;

export const DASHBOARD_PATH = "dashboard/station";

export const dashboardConfig: FlowNode[] = [
  {
    id: "demo-ui",
    type: "ui-base",
    name: "Demo",
    path: "/dashboard",
    headerContent: "page",
    navigationStyle: "none",
    titleBarStyle: "default",
    acceptsClientConfig: [],
  },
  {
    id: "demo-theme",
    type: "ui-theme",
    name: "Demo",
    colors: {
      surface: "#ffffff",
      primary: "#0d74ce",
      bgPage: "#eef1f4",
      groupBg: "#ffffff",
      groupOutline: "#d0d5db",
    },
    sizes: {
      density: "compact",
      pagePadding: "12px",
      groupGap: "12px",
      groupBorderRadius: "6px",
      widgetGap: "8px",
    },
  },
  {
    id: "demo-page",
    type: "ui-page",
    name: "Radio station",
    ui: "demo-ui",
    theme: "demo-theme",
    path: "/station",
    layout: "grid",
    breakpoints: [
      { name: "Phone", px: 0, cols: WIDTH },
      { name: "Tablet", px: 768, cols: 2 * WIDTH },
      { name: "Desktop", px: 1200, cols: 3 * WIDTH },
    ],
    order: 1,
    visible: true,
    disabled: false,
  },
  ...Object.entries(GROUPS).map(([id, name], index) => {
    const looks = { width: WIDTH, height: 1, order: index + 1, showTitle: true };
    const state = { visible: true, disabled: false, groupType: "default" };
    return {
      id: `demo-group-${id}`,
      type: "ui-group",
      name,
      page: "demo-page",
      ...looks,
      ...state,
    };
  }),
];

/** Makes the widgets of one card. They stand in the order in which they are made. */
export class Card {
  private order = 0;

  constructor(private readonly group: keyof typeof GROUPS) {}

  /** This widget renders HTML, so show text from the air or from a file in a table instead. */
  text(label: string, jsonata: string): Step {
    const value = { value: jsonata, valueType: "jsonata" };
    return this.widget("text", label, { label, layout: "row-spread", ...value });
  }

  table(name: string, height: number): Step {
    const looks = { autocols: true, showSearch: false, selectionType: "none", maxrows: 0 };
    const narrow = { mobileBreakpoint: "0", mobileBreakpointType: "px" };
    return this.widget("table", name, { ...looks, ...narrow, action: "replace", height });
  }

  gauge(title: string, property: string, min: number, max: number, units: string): Step {
    return this.widget("gauge", title, {
      ...{ title, min, max, units, value: property, valueType: "msg", width: 2, height: 3 },
      ...{ gtype: "gauge-half", gstyle: "rounded", segments: [{ from: min, color: "#0d74ce" }] },
      ...{ sizeThickness: 14, sizeGap: 3, sizeKeyThickness: 4 },
    });
  }

  /** Plots `payload.signalDbm` over time, a series for each `payload.name`. */
  signalPlot(name: string): Step {
    return this.widget("chart", name, {
      ...{ chartType: "scatter", category: "name", categoryType: "property", showLegend: true },
      ...{ xAxisType: "time", xAxisPropertyType: "timestamp", xAxisFormatType: "HH:mm:ss" },
      ...{ yAxisProperty: "signalDbm", yAxisPropertyType: "property", yAxisLabel: "dBm" },
      ...{ ymin: "-120", ymax: "-40", pointShape: "circle", pointRadius: 8, bins: 10 },
      ...{ action: "append", removeOlder: 5, removeOlderUnit: "60", removeOlderPoints: "200" },
      ...{
        xmin: "",
        xmax: "",
        label: "",
        height: 7,
        textColorDefault: true,
        gridColorDefault: true,
      },
      colors: ["#0d74ce", "#e5484d", "#f76b15", "#30a46c", "#8e4ec6", "#ad7f58"],
    });
  }

  button(label: string, color: string): Step {
    const sends = {
      payload: "",
      payloadType: "str",
      topic: "",
      topicType: "str",
      enableClick: true,
    };
    return this.widget("button", label, { label, icon: "", buttonColor: color, ...sends });
  }

  entry(label: string): Step {
    const sends = { sendOnEnter: true, passthru: false, topic: "", topicType: "str", delay: 0 };
    return this.widget("text-input", label, { label, mode: "text", ...sends });
  }

  choice(label: string, values: readonly string[]): Step {
    const options = values.map((value) => ({ value, label: value, type: "str" }));
    return this.widget("dropdown", label, { label, options, topic: "", topicType: "str" });
  }

  private widget(kind: string, name: string, properties: object): Step {
    const place = { group: `demo-group-${this.group}`, order: ++this.order, width: 0, height: 1 };
    return { type: `ui-${kind}`, name, ...place, ...properties };
  }
}
