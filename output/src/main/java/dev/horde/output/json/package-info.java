/** Internal. JSON for the report, the live page and the command line, with every field named by its writer. */
package dev.horde.output.json;
