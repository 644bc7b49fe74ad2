/** Each channel on one line, and then each skipped row as its number. */
function summarize({ channels, skipped }) {
  const describe = ({ frequency, mode, name, ctcss, dcs, priority, skip, bank }) =>
    [
      frequency / 1e6,
      mode,
      name,
      ctcss,
      dcs,
      priority && "priority",
      skip && "skip",
      bank && `[${bank}]`,
    ]
      .filter(Boolean)
      .join(" ");
  return [...channels.map(describe), ...skipped.map(({ row }) => row)];
}

/** The option `columns` that names each reported column by its number, for the use that it has. */
function choicesOf(columns) {
  const choices = {};
  for (const { column, use } of columns) (choices[use] ??= []).push(column);
  return choices;
}

module.exports = { choicesOf, summarize };
