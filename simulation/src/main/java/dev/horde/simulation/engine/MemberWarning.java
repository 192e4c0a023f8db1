package dev.horde.simulation.engine;

import java.util.function.Supplier;

/**
 * A warning about a member that does not stop it. Warnings are counted by kind, and the first of each kind supplies the
 * detail.
 *
 * @param detail whole sentences, which are built only if they are shown, since every member of a sweep may warn
 */
public record MemberWarning(Kind kind, Supplier<String> detail) {
    /** Summaries, records and tables store the labels. */
    public enum Kind {
        BELOW_ZERO("below zero"),
        DEEP_TROUGH("deep trough"),
        UNDERFLOW("underflow"),
        EVENTS_PILE_UP("events pile up"),
        ADJUSTED_OBSERVATION("adjusted observation"),
        UNEXPLAINED_OBSERVATION("unexplained observation"),
        FEW_PARTICLES("few effective particles"),
        FAILED_PARTICLES("failed particles");

        private final String label;

        Kind(String label) {
            this.label = label;
        }

        public String label() {
            return label;
        }
    }
}
