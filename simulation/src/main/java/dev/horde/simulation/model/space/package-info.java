/** Internal. The area, its regions, where people start in it, and which fields are wanted. Both engines in space share it. */
package dev.horde.simulation.model.space;
