/** The {@code horde} command. Its commands, options and exit statuses are stable; its classes are internal. */
package dev.horde.cli;
