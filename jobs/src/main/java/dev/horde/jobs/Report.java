package dev.horde.jobs;

/**
 * A progress update for a sweep, which is sent to the {@link Publisher}. Each update includes the sweep's size, because
 * any of them may arrive first.
 *
 * @param dropped the number of scenarios that will have no result
 * @param parts the encoded parts of a scenario's result; empty if the scenario has not finished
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

    /** Returns the first report of a sweep, which marks it as running before any batch has finished. */
    static Report announcing(String sweep, int scenarios, long sweepMembers) {
        return dropping(sweep, scenarios, sweepMembers, 0);
    }

    boolean isAnnouncement() {
        return members == 0 && dropped == 0;
    }
}
