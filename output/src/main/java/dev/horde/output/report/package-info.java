/** Internal. The report: what it shows of a result, and the page that draws it. */
package dev.horde.output.report;
