package dev.horde.simulation.engine;

import dev.horde.simulation.diagnostics.Diagnostic;
import dev.horde.simulation.diagnostics.NumberText;

/** The reason why a member failed. Failures are counted by cause, and the first of each cause supplies the detail. */
public record MemberFailure(Cause cause, String detail) {
    /** Summaries store these constants by name. */
    public enum Cause {
        BLEW_UP("blew up"),
        UNDEFINED("undefined value"),
        STALLED("stalled"),
        OUT_OF_STEPS("out of steps"),
        BAD_COUNT("bad count"),
        BAD_RATE("bad rate"),
        BAD_SETTING("bad setting"),
        EVENT_LOOP("event loop"),
        COULD_NOT_RUN("could not run");

        private final String label;

        Cause(String label) {
            this.label = label;
        }

        public String label() {
            return label;
        }
    }

    public static MemberFailure at(double time, Cause cause, String detail) {
        return new MemberFailure(cause, "at t = " + NumberText.rounded(time, 6) + ", " + Diagnostic.sanitize(detail));
    }

    /** Describes a rate that is negative, infinite or undefined. */
    public static String badRate(String flow, double rate) {
        return "the rate of " + flow + " is "
                + (Double.isNaN(rate)
                        ? "not a number"
                        : rate > 0
                                ? "infinite"
                                : NumberText.rounded(rate, 6) + "; write max(0, ...) if it should stop there");
    }
}
