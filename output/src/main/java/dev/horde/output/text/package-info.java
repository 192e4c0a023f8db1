/** Internal. Summaries of results and analyses as text for people. */
package dev.horde.output.text;
