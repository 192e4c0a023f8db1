package dev.horde.simulation.statistics;

/**
 * The individual members that are returned with a scenario's statistics: one list has their drawn parameters and
 * metrics, and the other has their trajectories.
 */
public record RetainedMembers(RankedMembers members, RankedMembers trajectories) {
    public static final RetainedMembers NONE = new RetainedMembers(RankedMembers.NONE, RankedMembers.NONE);

    RetainedMembers merge(RetainedMembers next) {
        return new RetainedMembers(members.merge(next.members), trajectories.merge(next.trajectories));
    }
}
