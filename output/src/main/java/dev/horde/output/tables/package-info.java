/** Internal. A sweep's results as files. */
package dev.horde.output.tables;
