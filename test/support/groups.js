const { NODE_SETS } = require("../../dist/dev/node-sets");

/** Every node that the package declares, connections too. */
const definitions = NODE_SETS.flatMap(
  ({ folder }) => require(`../../dist/nodes/${folder}`).group.definitions,
);

module.exports = { definitions };
