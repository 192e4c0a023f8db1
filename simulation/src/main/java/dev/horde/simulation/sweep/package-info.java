/** Internal. The sweep file: read, checked, made to stand alone, and counted out into scenarios. */
package dev.horde.simulation.sweep;
