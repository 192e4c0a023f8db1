/** Internal. Turns SBML into a model of the sweep file. */
package dev.horde.sbml;
