/**
 * Internal. The expression language: its parser, its built-in functions, and the resolution of names and their indices.
 */
package dev.horde.simulation.language;
