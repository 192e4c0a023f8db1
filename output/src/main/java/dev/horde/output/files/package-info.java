/** Internal. Utilities for directories and file locks. */
package dev.horde.output.files;
