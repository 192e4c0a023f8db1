/** Internal. Small jobs on folders and locks. */
package dev.horde.output.files;
