/** Internal. Scores the files of a forecast hub against the data that were reported later. */
package dev.horde.output.score;
