/** Internal. The expression language: its grammar, its built-in functions, and names with their groups. */
package dev.horde.simulation.language;
