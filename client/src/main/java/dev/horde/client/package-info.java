/** The Java API. This package, its {@code error} package and {@code dev.horde.schemas} are kept stable between releases. */
package dev.horde.client;
