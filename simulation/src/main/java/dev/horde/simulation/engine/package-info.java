/** Internal. The interface behind which every engine sits. */
package dev.horde.simulation.engine;
