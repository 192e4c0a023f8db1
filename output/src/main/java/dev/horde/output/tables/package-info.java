/** Internal. Writes a sweep's results as CSV and Parquet tables. */
package dev.horde.output.tables;
