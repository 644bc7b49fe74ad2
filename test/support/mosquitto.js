module.exports = require("../../dist/dev/harness/mosquitto");
