/**
 * The Java client for a cluster. This package, its {@code error} package and {@code dev.horde.schemas} are kept stable
 * between releases.
 */
package dev.horde.client;
