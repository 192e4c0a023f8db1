/** Internal. Imports an SBML model as the model of a sweep file. */
package dev.horde.sbml;
