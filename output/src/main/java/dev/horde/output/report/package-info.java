/** Internal. The HTML report: the selection of the data that it shows, and the page that draws it. */
package dev.horde.output.report;
