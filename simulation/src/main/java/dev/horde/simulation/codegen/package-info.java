/**
 * Internal. Code generation. It compiles assignments between registers to JVM bytecode, once as scalar code and once
 * with the Vector API. Both forms do the same IEEE operations in the same order in each lane, so they produce the same
 * bits. Only register numbers and constants reach the generated code, never a user's text.
 */
package dev.horde.simulation.codegen;
