/** Internal. The topics and what is written to and read from them, for the API, the commands and the job. */
package dev.horde.client.internal;
