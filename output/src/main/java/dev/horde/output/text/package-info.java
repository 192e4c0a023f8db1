/** Internal. Human-readable summaries of results and analyses. */
package dev.horde.output.text;
