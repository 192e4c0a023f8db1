package dev.horde.simulation.stats;

/** The members that come back with a scenario's statistics: draws with metrics, and trajectories. */
public record Kept(Rows members, Rows trajectories) {
    public static final Kept NONE = new Kept(Rows.NONE, Rows.NONE);

    Kept merge(Kept next) {
        return new Kept(members.merge(next.members), trajectories.merge(next.trajectories));
    }
}
