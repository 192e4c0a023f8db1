package dev.horde.simulation.engine.agents;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.engine.AgentObserver;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.random.RandomStream;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;

/** Samples and applies the state transitions of agents that flows and meetings cause. */
final class TransitionExecutor {
    /** Round-off error may make a hazard negative by this much. */
    static final double ROUND_OFF = 1e-9;

    private static final long ATTRIBUTION_PURPOSE = RandomStream.purpose("blame");
    private static final int MIN_SAMPLES = 256;

    private record PendingTransition(Transition transition, int group, int index, int contactId) {}

    private final AgentPopulation population;
    private final PositionSampler positionSampler;
    private final PairSampler pairSampler;
    private final RandomStream random;
    /**
     * Picks the neighbour to which a transition is attributed. Only an observer needs this, so it must not draw from
     * the member's own stream.
     */
    private final RandomStream attributionRandom = new RandomStream().start(0, 0, ATTRIBUTION_PURPOSE);

    private final List<PendingTransition> pendingTransitions = new ArrayList<>();
    private final BitSet[] leaving;

    /** The groups that agents leave after a duration. */
    private final BitSet hasDuration;

    TransitionExecutor(AgentPopulation population, PositionSampler positionSampler) {
        this.population = population;
        this.positionSampler = positionSampler;
        pairSampler = new PairSampler(
                population,
                (transition, index, partnerId) -> pendingTransitions.add(
                        new PendingTransition(transition, transition.actor(), index, partnerId)));
        random = population.random;
        hasDuration = population.kernels.stateLayout.model().compartmentsWithDuration();
        leaving = Stream.generate(BitSet::new).limit(population.groups.length).toArray(BitSet[]::new);
    }

    /** Discards the pending transitions of a member that failed in the middle of a step. */
    void clear() {
        pendingTransitions.clear();
        Stream.of(leaving).forEach(BitSet::clear);
    }

    /** Adds a transition of one agent to those that {@link #applyPending} applies. */
    void add(Transition transition, int index) {
        pendingTransitions.add(new PendingTransition(transition, transition.actor(), index, AgentObserver.NONE));
    }

    void runFlows(List<AgentKernels.CompetingTransitions> allCompeting, double dt) {
        for (AgentKernels.CompetingTransitions competing : allCompeting) {
            if (competing.actor() == Transition.NO_GROUP) {
                sampleInflows(competing, dt);
            } else if (population.groups[competing.actor()].size > 0 && !trySamplePairs(competing, dt)) {
                sampleTransitions(competing, dt);
            }
        }
        applyPending();
    }

    private boolean trySamplePairs(AgentKernels.CompetingTransitions competing, double dt) {
        return !competing.hazards().isUniform()
                && !hasDuration.get(competing.actor())
                && competing.linear().isPresent()
                && pairSampler.trySample(competing.actor(), competing.linear().get(), dt);
    }

    /**
     * Selects the agents that make a transition. Each agent's hazard is subtracted in turn from one exponential clock,
     * and the agent at which the clock runs out is selected. Each agent thus independently has the probability 1 -
     * exp(-hazard * step), at the cost of one random number for each transition.
     */
    private void sampleTransitions(AgentKernels.CompetingTransitions competing, double dt) {
        int group = competing.actor();
        int size = population.groups[group].size;
        double[][] hazards = population.evaluate(competing.hazards(), group);
        double[] sums = hazards[hazards.length - 1];
        if (competing.hazards().isUniform()) {
            requireValidHazards(competing, hazards, 0);
            for (double i = geometricSkip(sums[0] * dt); i < size; i += 1 + geometricSkip(sums[0] * dt)) {
                if (comesBeforeExit(group, (int) i, sums[0], dt)) {
                    chooseTransition(competing, hazards, 0, (int) i);
                }
            }
            return;
        }
        double clock = random.exponential() / dt;
        for (int i = 0; i < size; i++) {
            clock -= sums[i];
            if (!(clock > 0)) {
                requireValidHazards(competing, hazards, i);
                if (comesBeforeExit(group, i, sums[i], dt)) {
                    chooseTransition(competing, hazards, i, i);
                }
                clock = random.exponential() / dt;
            }
        }
    }

    /** For an agent whose duration ends within the step, draws whether a transition in the step comes before that. */
    private boolean comesBeforeExit(int group, int index, double hazard, double dt) {
        AgentArrays agents = population.groups[group];
        if (!hasDuration.get(group)
                || agents.exitFlow()[index] == AgentArrays.NO_EXIT
                || agents.exitTime()[index] >= population.time) {
            return true;
        }
        double exposed = agents.exitTime()[index] - (population.time - dt);
        return random.uniform() * StrictMath.expm1(-hazard * dt) > StrictMath.expm1(-hazard * exposed);
    }

    private double geometricSkip(double exposure) {
        return exposure > 0 ? Math.floor(random.exponential() / exposure) : Double.POSITIVE_INFINITY;
    }

    private void chooseTransition(AgentKernels.CompetingTransitions competing, double[][] hazards, int at, int index) {
        int last = competing.transitions().size() - 1;
        int flow = 0;
        for (double remaining = last == 0 ? 0 : random.uniform() * hazards[last + 1][at];
                flow < last && remaining > hazards[flow][at];
                flow++) {
            remaining -= hazards[flow][at];
        }
        pendingTransitions.add(new PendingTransition(
                competing.transitions().get(flow),
                competing.actor(),
                index,
                population.agentObserver == null ? AgentObserver.NONE : pickContact(competing, flow, index)));
    }

    /** Returns the id of a random neighbour among those that contribute to the hazard. */
    private int pickContact(AgentKernels.CompetingTransitions competing, int flow, int index) {
        AgentArrays agents = population.groups[competing.actor()];
        List<Integer> candidates = new ArrayList<>();
        for (int group : competing.contactGroups().get(flow)) {
            for (int k = population.neighbours.find(group, agents.x()[index], agents.y()[index]) - 1; k >= 0; k--) {
                candidates.add(population.groups[group].ids[population.neighbours.found[k]]);
            }
        }
        candidates.remove(Integer.valueOf(agents.ids[index]));
        return candidates.isEmpty()
                ? AgentObserver.NONE
                : candidates.get(attributionRandom.uniformInt(candidates.size()));
    }

    /**
     * Samples inflows from outside the model. A rate that varies with position is evaluated at random points, and the
     * new agents appear at those points.
     */
    private void sampleInflows(AgentKernels.CompetingTransitions competing, double dt) {
        boolean uniform = competing.hazards().isUniform();
        AgentArrays samples = population.groups[population.sampleGroup()];
        samples.size = 0;
        int points = uniform
                ? 1
                : MIN_SAMPLES
                        + competing.hazards().contactGroups().stream()
                                .mapToInt(group -> population.groups[group].size)
                                .sum();
        for (int i = 0; !uniform && i < points; i++) {
            positionSampler.addSamplePoint(population.sampleGroup());
        }
        population.spatialIndex.invalidate();
        double[][] rates = population.evaluate(competing.hazards(), population.sampleGroup());
        for (int flow = 0; flow < competing.transitions().size(); flow++) {
            double clock = random.exponential();
            for (int i = 0; i < points; i++) {
                requireValidHazards(competing, rates, i);
                double expected = rates[flow][i] * dt / points;
                if (expected > 1) {
                    population.checkAgentLimit(pendingTransitions.size() + expected);
                }
                for (clock -= expected; clock <= 0; clock += random.exponential()) {
                    Transition transition = competing.transitions().get(flow);
                    int index = uniform
                            ? positionSampler.addSamplePoint(
                                    transition.offspring().isEmpty()
                                            ? population.sampleGroup()
                                            : transition.offspring().get(0))
                            : i;
                    pendingTransitions.add(
                            new PendingTransition(transition, population.sampleGroup(), index, AgentObserver.NONE));
                }
            }
        }
    }

    private void requireValidHazards(AgentKernels.CompetingTransitions competing, double[][] hazards, int at) {
        for (int flow = 0;
                Double.isNaN(hazards[hazards.length - 1][at])
                        && flow < competing.transitions().size();
                flow++) {
            if (!(hazards[flow][at] >= -ROUND_OFF)) {
                Flow faulty = competing.transitions().get(flow).flow();
                throw new InvalidInputException(
                        ErrorCode.BAD_VALUE,
                        faulty.span(),
                        "the rate of " + faulty.name() + " is " + (hazards[flow][at] < 0 ? "negative" : "not a number")
                                + " for an agent",
                        "write max(0, ...)");
            }
        }
    }

    void runMeetings(ScheduleStage.Meet meet, AgentKernels.Meeting meeting) {
        AgentArrays first = population.groups[meet.first()];
        AgentArrays second = population.groups[meet.second()];
        if (first.size == 0 || second.size == 0) {
            return;
        }
        double[][] probabilities = population.evaluate(meeting.probabilities(), meet.first());
        for (int i = 0; i < first.size; i++) {
            int near = population.neighbours.find(meet.second(), first.x()[i], first.y()[i]);
            for (int k = 0; k < near && !leaving[meet.first()].get(i); k++) {
                int j = population.neighbours.found[k];
                if (!leaving[meet.second()].get(j) && (first != second || i < j)) {
                    sampleOutcome(meet, meeting, probabilities, i, j);
                }
            }
        }
        applyPending();
    }

    private void sampleOutcome(
            ScheduleStage.Meet meet, AgentKernels.Meeting meeting, double[][] probabilities, int i, int j) {
        int at = meeting.probabilities().isUniform() ? 0 : i;
        double total = 0;
        for (double[] probability : probabilities) {
            total += probability[at] >= 0 ? probability[at] : Double.POSITIVE_INFINITY;
        }
        if (total > 1 + ROUND_OFF) {
            throw new InvalidInputException(
                    ErrorCode.BAD_VALUE,
                    meet.span(),
                    "the chances of a meeting's outcomes must be at least 0, and add up to at most 1",
                    "scale them down");
        }
        double remaining = random.uniform();
        for (int outcome = 0; outcome < probabilities.length && remaining >= 0; outcome++) {
            remaining -= probabilities[outcome][at];
            if (remaining < 0) {
                Transition transition = meeting.outcomes().get(outcome);
                boolean actorIsFirst = transition.actor() == meet.first();
                pendingTransitions.add(new PendingTransition(
                        transition,
                        transition.actor(),
                        actorIsFirst ? i : j,
                        actorIsFirst
                                ? population.groups[meet.second()].ids[j]
                                : population.groups[meet.first()].ids[i]));
                leaving[transition.actor()].set(actorIsFirst ? i : j, transition.destination() != transition.actor());
            }
        }
    }

    /**
     * Applies the pending transitions. Agents are appended to their new groups before any agent is removed, so each
     * index stays valid until it is used.
     */
    void applyPending() {
        if (pendingTransitions.isEmpty()) {
            return;
        }
        for (PendingTransition pending : pendingTransitions) {
            Transition transition = pending.transition;
            AgentArrays agents = population.groups[pending.group];
            String cause = transition.flow().name();
            if (transition.destination() != transition.actor()) {
                population.reportChange(
                        cause, agents, pending.index, transition.actor(), transition.destination(), pending.contactId);
                leaving[pending.group].set(pending.index);
                if (transition.destination() != Transition.NO_GROUP) {
                    population.groups[transition.destination()].addCopy(agents, pending.index);
                }
            }
            for (int group : transition.offspring()) {
                int child = population.create(group, agents.x()[pending.index], agents.y()[pending.index]);
                population.reportChange(
                        cause, population.groups[group], child, AgentObserver.NONE, group, agents.ids[pending.index]);
            }
            transition.counters().forEach(counter -> population.cumulativeFlows[counter]++);
        }
        for (int group = 0; group < leaving.length; group++) {
            for (int i = leaving[group].length() - 1; i >= 0; i = leaving[group].previousSetBit(i - 1)) {
                population.groups[group].remove(i);
            }
            leaving[group].clear();
        }
        pendingTransitions.clear();
        population.spatialIndex.invalidate();
    }
}
