package dev.horde.jobs;

/**
 * A change in how far a sweep is. Each carries the sweep's size, since any may be the first to arrive.
 *
 * @param dropped scenarios that will have no result
 * @param parts the encoded parts of a scenario's result; none if it has not finished
 */
public record Report(
        String sweep,
        int scenarios,
        long sweepMembers,
        int members,
        int failed,
        int dropped,
        int index,
        byte[][] parts) {
    static final byte[][] NO_PARTS = {};

    static Report dropping(String sweep, int scenarios, long sweepMembers, int dropped) {
        return new Report(sweep, scenarios, sweepMembers, 0, 0, dropped, 0, NO_PARTS);
    }

    /** The first of a sweep, which shows it as running before any batch is done. */
    static Report announcing(String sweep, int scenarios, long sweepMembers) {
        return dropping(sweep, scenarios, sweepMembers, 0);
    }

    boolean isAnnouncement() {
        return members == 0 && dropped == 0;
    }
}
