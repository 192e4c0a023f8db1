package dev.horde.simulation.statistics;

/** The members that come back with a scenario's statistics: draws with metrics, and trajectories. */
public record RetainedMembers(RankedMembers members, RankedMembers trajectories) {
    public static final RetainedMembers NONE = new RetainedMembers(RankedMembers.NONE, RankedMembers.NONE);

    RetainedMembers merge(RetainedMembers next) {
        return new RetainedMembers(members.merge(next.members), trajectories.merge(next.trajectories));
    }
}
