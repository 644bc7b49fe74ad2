// Which column of a table is taken for what, and how a user chooses otherwise.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { readChannels } = require("../../../dist/lib/opto/channel-list");
const { choicesOf, summarize } = require("./list-summary");

const fixture = (name) => fs.readFileSync(path.join(__dirname, "fixtures", name));
const usesOf = ({ columns }) => columns.map(({ use }) => use).join(" ");

/** Reads a list, and checks that its reported uses give the same list when they are chosen. */
async function read(input) {
  const list = await readChannels(input);
  assert.deepEqual(await readChannels(input, { columns: choicesOf(list.columns) }), list);
  return list;
}

function itReads(cases) {
  for (const [what, text, expected] of cases) {
    it(what, async () => assert.deepEqual(summarize(await read(text)), expected));
  }
}

describe("channel lists: files that were once misread", () => {
  for (const [name, expected] of Object.entries(JSON.parse(fixture("misread/expected.json")))) {
    it(`reads ${name}`, async () => {
      const { channels, skipped } = await read(fixture(`misread/${name}`));
      assert.deepEqual(
        channels.map((channel) => ({ ...channel, listedFrequency: 0 })),
        expected.channels.map((channel) => ({ priority: false, ...channel, listedFrequency: 0 })),
      );
      assert.deepEqual(
        skipped.map(({ row }) => row),
        expected.skippedRows,
      );
    });
  }
});

describe("channel lists: programs' exports", () => {
  for (const [name, expected] of Object.entries({
    "repeaterbook.csv": ["146.61 nfm N0AAA", "147.03 nfm N0BBB 065", "444.075 nfm Yew 131.8", 4],
    "repeaterbook-keys.csv": [
      "146.61 nfm N0AAA",
      "147.03 nfm N0BBB 131.8 skip",
      "444.075 nfm N0DDD",
      4,
    ],
    "icom-memories.csv": [
      "145.5 nfm Calling [Home]",
      "145.625 nfm Ridge 94.8 skip [Home]",
      "430.825 nfm Vale 047 [Home]",
      "118.1 am Tower [Away]",
      6,
    ],
    "icom-repeaters.csv": ["145.725 nfm Elm [North]", "433.15 nfm Fir 118.8 [South]", 3],
    "uniden-numbers.csv": [
      "156.8 nfm Harbour 88.5 priority",
      "121.5 am Guard skip",
      "462.55 nfm Yard 031",
    ],
    "uniden-words.csv": [
      "156.8 nfm Harbour priority",
      "462.55 nfm Yard 155 skip",
      "453.2125 nfm Mill 114.8",
      "156.45 nfm Ferry",
    ],
    "uniden-sentinel.tsv": [
      "154.25 nfm Dispatch 156.7 [Fire]",
      "153.83 nfm Ground skip [Fire]",
      "155.1 nfm Roads 143 [Works]",
      8,
      9,
    ],
    "uniden-bc125at.tsv": [
      "156.8 nfm Harbour 110.9 priority [Sea]",
      "156.7 nfm Pilots 023 skip [Sea]",
    ],
  })) {
    it(`reads ${name}`, async () => {
      assert.deepEqual(summarize(await read(fixture(`exports/${name}`))), expected);
    });
  }

  itReads([
    [
      "reads Uniden's numbers after a spreadsheet has rewritten them",
      "Name,Frequency,CTCSS,Delay,Lockout\nA,1568000,72.0,2.0,0.0\nB,1215000,0.0,2.0,1.0",
      ["156.8 nfm A 88.5", "121.5 am B skip"],
    ],
    [
      "takes no shortwave list in Hz for Uniden's",
      "Name,Frequency\nA,3650000\nB,145500000",
      ["145.5 nfm B", 2],
    ],
    [
      "reads Anytone's layout",
      "No.,Channel Name,Receive Frequency,Transmit Frequency,Channel Type,Band Width,CTCSS/DCS Decode,CTCSS/DCS Encode,Squelch Mode,Scan List,Custom CTCSS,2TONE Decode,APRS Report Type,Correct Frequency[Hz]\n" +
        "1,A,145.6,145.0,A-Analog,12.5K,94.8,77.0,Carrier,None,251.1,0,Digital,0\n" +
        "2,B,439.5,430.5,D-Digital,12.5K,Off,Off,Carrier,None,251.1,0,Off,0\n" +
        "3,C,433.5,433.5,A+D TX A,25K,D023I,Off,CTCSS/DCS,None,251.1,0,Off,0",
      ["145.6 nfm A 94.8", "433.5 nfm C 047", 3],
    ],
    [
      "reads TYT's layout, whose modes are numbers",
      "Channel Mode,Channel Name,RX Frequency(MHz),TX Frequency(MHz),RX Ref Frequency,Contact Name,Group List,CTCSS/DCS Dec,CTCSS/DCS Enc,Decode 1\n" +
        "1,A,145.60000,145.00000,0,1,1,88.5,None,0\n2,B,439.60000,432.00000,0,1,1,None,None,0",
      ["145.6 nfm A 88.5", 3],
    ],
    [
      "reads Kenwood's layout",
      "// Memory Channels\n!!Ch,Rx Freq.,Rx Step,T/CT/DCS,TO Freq.,CT Freq.,DCS Code,L.Out,Mode,Tx Freq.,M.Name\n" +
        "0000,00145.500000,012.50,CT,88.5,94.8,023,On,FM,145.500000,A\n0001,00145.600000,012.50,T,88.5,94.8,023,Off,NFM,145.000000,B",
      ["145.5 nfm A 94.8 skip", "145.6 nfm B"],
    ],
    [
      "reads Yaesu's layout, which has no header",
      "1,146.94000,146.34000,0.60000,-RPT,FM,CLUB,TONE SQL,100.0 Hz,023,HIGH,0\n" +
        "2,146.97000,146.37000,0.60000,-RPT,FM,HILL,DCS,100.0 Hz,025,HIGH,0\n" +
        "3,146.52000,146.52000,0.60000,OFF,FM,CALL,OFF,100.0 Hz,023,HIGH,0\n4,,,,,,,,,,,0",
      ["146.94 nfm CLUB 100", "146.97 nfm HILL 025", "146.52 nfm CALL"],
    ],
    [
      "reads the emergency services' form ICS 205",
      'Zone Grp.,Ch #,Channel Name/Trunked Radio System Talkgroup,RX Freq N or W,RX Tone/NAC,TX Freq N or W,TX Tone/NAC,"Mode (A, D, or M)"\n' +
        "Fire,1,Command,154.2800 N,CSQ,159.0 N,100.0,A\nFire,2,Tac,146.94 W,D023,146.34 W,D023,M\nLaw,3,Car,460.1 N,$293,465.1 N,$293,D",
      ["154.28 nfm Command [Fire]", "146.94 nfm Tac 023 [Fire]", 4],
    ],
    [
      "reads a header that explains its values",
      "title,tx_freq,rx_freq,rx_sub_audio(CTCSS=freq/DCS=number),scan(0=OFF/1=ON),rx_modulation(0=FM/1=AM)\n" +
        "A,146180000,146780000,13180,1,0\nB,0,143100000,0,0,1",
      ["146.78 nfm A 131.8", "143.1 am B skip"],
    ],
    [
      "reads RadioReference's sites, whose frequencies go on past the header",
      "Site Dec,Description,County Name,Lat,Frequencies\n023,Elm,Ash,44.125,856.2375,858.2375c,857.2375\n025,Oak,Ash,44.5,851.0125a",
      ["856.2375 nfm Elm", "857.2375 nfm Elm", 2, 3],
    ],
  ]);
});

describe("channel lists: headers in other languages", () => {
  for (const [header, analog, digital, yes] of [
    [
      "Kanalname;Sendefrequenz;Empfangsfrequenz;Betriebsart;Subton;Gruppe;Priorität",
      "Analog",
      "Digital",
      "ja",
    ],
    [
      "Nom du canal;Fréquence d'entrée;Fréquence de sortie;Type;CTCSS;Catégorie;Priorité",
      "analogique",
      "numérique",
      "oui",
    ],
    [
      "Nombre;Frecuencia de entrada;Frecuencia;Modo;Subtono;Grupo;Prioridad",
      "analógico",
      "digital",
      "sí",
    ],
    [
      "Nome;Frequenza ingresso;Frequenza uscita;Tipo;Tono;Gruppo;Priorità",
      "analogico",
      "digitale",
      "sì",
    ],
    [
      "Naam;Zendfrequentie;Ontvangstfrequentie;Modulatie;Toon;Groep;Prioriteit",
      "analoog",
      "digitaal",
      "ja",
    ],
    [
      "Nazwa;Częstotliwość nadawania;Częstotliwość odbioru;Tryb;Ton;Strefa;Priorytet",
      "analogowy",
      "cyfrowy",
      "tak",
    ],
    ["Název;Vstup;Kmitočet;Režim;Tón;Skupina;Priorita", "analogový", "digitální", "ano"],
    ["Namn;Infrekvens;Utfrekvens;Läge;Subton;Grupp;Prioritet", "analog", "digital", "ja"],
    [
      "Nimi;Lähetystaajuus;Vastaanottotaajuus;Tyyppi;Aliääni;Ryhmä;Prioriteetti",
      "analoginen",
      "digitaalinen",
      "kyllä",
    ],
    [
      "Név;Adási frekvencia;Vételi frekvencia;Üzemmód;CTCSS;Csoport;Prioritás",
      "analóg",
      "digitális",
      "igen",
    ],
    [
      "Название;Частота передачи;Частота приёма, МГц;Режим;Субтон;Группа;Приоритет",
      "аналог",
      "цифра",
      "да",
    ],
    [
      "ΟΝΟΜΑ;ΣΥΧΝΟΤΗΤΑ ΕΚΠΟΜΠΗΣ;ΣΥΧΝΟΤΗΤΑ ΛΗΨΗΣ;ΤΥΠΟΣ;ΤΟΝΟΣ;ΟΜΑΔΑ;ΠΡΟΤΕΡΑΙΟΤΗΤΑ",
      "αναλογικό",
      "ψηφιακό",
      "ναι",
    ],
    ["Kanal Adı;Giriş Frekansı;Çıkış Frekansı;Tür;Ton;Grup;Öncelik", "analog", "dijital", "evet"],
  ]) {
    it(`reads ${header}`, async () => {
      const rows = [`A;144,1;145,6;${analog};88,5;X1;${yes}`, `B;431,2;439,5;${digital};;X1;`];
      const list = await read([header, ...rows].join("\n"));
      assert.equal(usesOf(list), "name ignored frequency mode tone bank priority");
      assert.deepEqual(summarize(list), ["145.6 nfm A 88.5 priority [X1]", 3]);
    });
  }
});

describe("channel lists: columns by their cells", () => {
  itReads([
    [
      "reads under headers that it does not know",
      "周波数,名前,型式\n156.8,十六,FM\n143.1,山,AM",
      ["156.8 nfm 十六", "143.1 am 山"],
    ],
    [
      "passes over a Frequency that holds none",
      "Net,Frequency,Where\nClub,Weekly,145.525",
      ["145.525 nfm Club"],
    ],
    ["passes over a Mode that holds none", "Frequency,Mode,Audio\n143.1,Attended,AM", ["143.1 am"]],
    [
      "takes no coordinates for frequencies",
      "Who,North,Carrier\nA,47.62384,145.5\nB,48.00741,146.5",
      ["145.5 nfm A", "146.5 nfm B"],
    ],
    [
      "takes a transmit frequency where there is no other",
      "Name,Tx Frequency\nA,145.5",
      ["145.5 nfm A"],
    ],
    [
      "takes none beside an empty receive frequency",
      "Name,Rx Frequency,Tx Frequency\nA,,145.5",
      [2],
    ],
    ["takes neither end of a band for a channel", "Name,Start,End\nA,144.5,145.5", [2]],
    [
      "drops no headerless frequency for a column with more decimals",
      "145.6,A,433.125\n145.7,B,433.275",
      ["145.6 nfm A", "433.125 nfm A", "145.7 nfm B", "433.275 nfm B"],
    ],
    ["takes no whole megahertz for the frequency", "Name;MHz;kHz\nA;145;500", [2]],
    [
      "takes the unit from a column of units",
      "Name,Frequency,Unit\nA,518,kHz\nB,156.8,MHz",
      ["156.8 nfm B", 2],
    ],
    [
      "follows a list that changes its unit",
      "MHz\n156.8\nkHz\n518\n145500",
      ["156.8 nfm", "145.5 nfm", 4],
    ],
    [
      "reads a header of two rows",
      "Name,Frequency,,Tone,\n,TX,RX,TX,RX\nA,145.0,145.6,77.0,88.5",
      ["145.6 nfm A 88.5"],
    ],
    [
      "reads or reports each of a row's frequencies",
      "Driver,Primary,Backup\nA,464.925,469.6\nB,466.825,n/a\nC,,461.1\nD,463.5,ask\nE,464.5,464.5",
      [
        "464.925 nfm A",
        "469.6 nfm A",
        "466.825 nfm B",
        "461.1 nfm C",
        "463.5 nfm D",
        "464.5 nfm E",
        5,
      ],
    ],
    [
      "reads a repeater's frequency with the sign of its offset",
      "Call,Freq\nN0AAA,146.940-",
      ["146.94 nfm N0AAA"],
    ],
    [
      "reports a spreadsheet's total, but no channel of that name",
      "Name,Frequency\nA,145.5\nTotal,156.8\nTotal,302.3",
      ["145.5 nfm A", "156.8 nfm Total", 4],
    ],
    [
      "takes a bandwidth for no mode",
      "Frequency,Mode,Width\n121.5,Narrow,Wide\n145.5,12.5K,Wide\n146,FM,Wide",
      ["121.5 am", "145.5 nfm", "146 nfm"],
    ],
    [
      "skips a row that any column calls digital",
      "Frequency,Modulation,Type\n121.5,,Analog\n145.5,FM,DMR repeater\n162.55,FM,Weather broadcast",
      ["121.5 am", "162.55 nfm", 3],
    ],
    [
      "reads emission designators",
      "Frequency,Emission\n143.1,6K00A3E\n145.5,11K2F3E\n146,7K60FXE",
      ["143.1 am", "145.5 nfm", 4],
    ],
    [
      "reads a column of yes and no for each mode",
      "Freq,FM_WIDE,FM_NARROW,DMR,P25_PHASE_1\n145.1,Y,N,Y,N\n145.2,N,Y,N,N\n145.3,N,N,N,Y",
      ["145.1 nfm", "145.2 nfm", 4],
    ],
    [
      "skips a row that is marked as digital",
      "Freq,Mode,Digital\n145.1,FM,no\n145.2,FM,yes",
      ["145.1 nfm", 3],
    ],
    [
      "skips a row that has only a digital access code",
      "Freq,Tone\n460.1,293 NAC\n460.2,100.0/CC7",
      ["460.2 nfm 100", 2],
    ],
    [
      "takes the tag for the bank before the agency",
      "Frequency,Agency/Category,Alpha Tag,Tag\n154.25,Town,FD,Fire",
      ["154.25 nfm FD [Fire]"],
    ],
    [
      "takes a bank column that is filled",
      "Frequency,Name,Bank,Category,RX Group List\n154.25,FD,,Fire,All",
      ["154.25 nfm FD [Fire]"],
    ],
    [
      "takes the tag for the name where there is no other",
      "Frequency,Tag\n154.25,FD\n155.1,PD",
      ["154.25 nfm FD", "155.1 nfm PD"],
    ],
  ]);

  it("reads and reports frequencies that first appear far below the header", async () => {
    const list = await read(`Name,Frequencies\n${"A,145.5\n".repeat(900)}B,146.5,147.525`);
    assert.deepEqual(summarize(list).slice(-2), ["146.5 nfm B", "147.525 nfm B"]);
    assert.equal(usesOf(list), "name frequency frequency");
  });

  it("gives a row's real reason", async () => {
    const { skipped } = await read(
      "Name,Frequency,Type,Tone\nA,7.1,,\nB,439.5,DMR,bad\nC,851.0125c,,\nD,145.5,,88.6",
    );
    const reasons = [/outside the range/, /mode "DMR"/, /control channel/, /nearest is 88.5/];
    reasons.forEach((reason, index) => assert.match(skipped[index].reason, reason));
  });
});

describe("channel lists: reported and chosen columns", () => {
  const sheet = "Club list\nName,Output,Input,Tone,Owner\nA,145.6,145.0,88.5,Ann";
  const withColumns = async (text, columns) => summarize(await readChannels(text, { columns }));

  it("reports every column under each header", async () => {
    const { columns } = await read("Title\nFreq,Owner,Name\n145.5,Ann,A\nName,Frequency\nB,146.5");
    assert.deepEqual(columns, [
      { column: 1, header: "Freq", row: 2, use: "frequency" },
      { column: 2, header: "Owner", row: 2, use: "ignored" },
      { column: 3, header: "Name", row: 2, use: "name" },
      { column: 1, header: "Name", row: 4, use: "name" },
      { column: 2, header: "Frequency", row: 4, use: "frequency" },
    ]);
  });

  it("reports a table without a header as row 0, and no columns of a plain list", async () => {
    assert.deepEqual((await read("156.8,Harbour\n121.5,Guard")).columns, [
      { column: 1, header: "", row: 0, use: "frequency" },
      { column: 2, header: "", row: 0, use: "name" },
    ]);
    assert.deepEqual((await read("156.8 Harbour\n121.5, 145.5")).columns, []);
  });

  for (const [columns, expected] of [
    [{ frequency: "input" }, ["145 nfm A 88.5"]],
    [{ frequency: [2, 3], tone: null }, ["145.6 nfm A", "145 nfm A"]],
    [{ name: "Owner", bank: 1 }, ["145.6 nfm Ann 88.5 [A]"]],
    [{ ignored: "Name" }, ["145.6 nfm Ann 88.5"]],
    [{ frequency: "Owner" }, [3]],
  ]) {
    it(`follows ${JSON.stringify(columns)}`, async () => {
      assert.deepEqual(await withColumns(sheet, columns), expected);
    });
  }

  it("lets numbers settle what a file without a header leaves open", async () => {
    const text = "146.94,100.0,Club\n147.06,88.5,Hill";
    assert.deepEqual(await withColumns(text), [1, 2]);
    assert.deepEqual(await withColumns(text, { tone: 2 }), [
      "146.94 nfm Club 100",
      "147.06 nfm Hill 88.5",
    ]);
    assert.deepEqual(await withColumns(text, { frequency: 3 }), [1, 2]);
  });

  it("finds a header that only the choice makes known", async () => {
    const columns = { frequency: "Bar", name: "Foo" };
    assert.deepEqual(await withColumns("Foo,Bar\n30,145\n31,146", columns), [
      "145 nfm 30",
      "146 nfm 31",
    ]);
  });

  it("needs a named column in only one of several joined lists", async () => {
    const text = "Frequency,Name\n145.5,A\nFrequency,Name,Owner\n146.5,B,Ann";
    assert.deepEqual(await withColumns(text, { name: "Owner" }), ["145.5 nfm A", "146.5 nfm Ann"]);
  });

  for (const [columns, message] of [
    [
      { name: "Label" },
      /columns.name names "Label".* 1 "Name", 2 "Output", 3 "Input", 4 "Tone", 5 "Owner"\.$/,
    ],
    [{ tone: 6 }, /columns.tone names 6, but the list has no such column/],
    [{ name: 5, bank: "Owner" }, /column 5 for both name and bank/],
  ]) {
    it(`refuses ${JSON.stringify(columns)}`, () =>
      assert.rejects(readChannels(sheet, { columns }), { code: "INVALID_INPUT", message }));
  }
});
