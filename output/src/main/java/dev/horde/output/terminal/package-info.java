/** Internal. What the commands print: messages, progress and aligned columns. */
package dev.horde.output.terminal;
