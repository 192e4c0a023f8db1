/** Internal. Terminal output for the commands: messages, progress bars and aligned tables. */
package dev.horde.output.terminal;
