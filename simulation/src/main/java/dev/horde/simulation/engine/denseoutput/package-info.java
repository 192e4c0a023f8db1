/**
 * Internal. Dense output and event location: interpolates within a step of a smooth trajectory, and finds where
 * conditions change and peaks occur.
 */
package dev.horde.simulation.engine.denseoutput;
