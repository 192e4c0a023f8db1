/** Internal. The live page's server, which knows of a cluster only what its topics hold. */
package dev.horde.server;
