/**
 * Internal. Compiles assignments between rows of numbers to bytecode, once plain and once with the Vector API. Both forms
 * do the same IEEE operations in the same order in each lane, so they give the same bits. Only row numbers and constants
 * reach the generated code, never a user's text.
 */
package dev.horde.simulation.codegen;
