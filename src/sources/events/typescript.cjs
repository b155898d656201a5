// Imported directly, the compiler's 9 MB are first scanned twice, for their format and for the names that they export.
const ts = require('typescript');
module.exports = ts;
