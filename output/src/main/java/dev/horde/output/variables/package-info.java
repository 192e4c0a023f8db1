/** Internal. Describes outputs, metrics and inputs for tables, charts and summaries. */
package dev.horde.output.variables;
