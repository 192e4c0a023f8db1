/** Internal. The results of analyses, in a form that the terminal, CSV files and the report can each show. */
package dev.horde.simulation.analysis;
